import { jadiceRun } from '../jadice/client.ts';
import { document } from '../soap/client.ts';
import { form, inline, NOTE } from '../support/rest.ts';
import { amqp, http, intoOwnJob, soap, type Ask, type Make } from './stage.ts';
import { cancelledJob, collection, delivery, file, openJob, resultFile, succeededJob } from './stage.ts';

export interface Row {
  /** `METHOD /path`, `SOAP operation` or `AMQP request`. A route may have several rows. */
  route: string;
  ask: Ask;
  /** Who is served: anyone, any client, admins, or the owner of what the function makes and an admin. */
  serves: 'anyone' | 'clients' | 'admins' | Make;
  /** It takes an idempotency key. */
  keyed?: boolean;
  /** It shows the caller's jobs: those there are, or also those to come. */
  lists?: 'present' | 'live';
}

type More = Partial<Row> & { body?: object };

function web(route: string, serves: Row['serves'], { body, ...more }: More = {}): Row {
  return { route, serves, ask: http(route, body), ...more };
}

function operation(name: string, serves: Row['serves'], fields?: string, more: More = {}): Row {
  return { route: `SOAP ${name}`, serves, ask: soap(name, fields), ...more };
}

function put(path: string, body: object): Row {
  return web(`PUT ${path}`, collection, { ask: http(`PUT ${path}`, body, { 'if-match': '*' }) });
}

function holding(specification: object): More {
  return { body: { typeId: 'generic', elements: [{ specification }] } };
}

const ELEMENT = { specification: { type: 'embeddedArtifact', content: NOTE.content } };
const WITH_FILE = { inputs: [{ fileId: '{id}' }] };
const JOB_ID = '<jobId>{id}</jobId>';
const FILE_ID = '<fileId>{id}</fileId>';
const DOCUMENT = document(NOTE.name, Buffer.from(NOTE.content));

/** Who may do what. Every route and operation needs a row. */
export const TABLE: Row[] = [
  web('POST /v1/jobs', file, { body: WITH_FILE, keyed: true }),
  web('POST /v1/jobs', resultFile, { body: WITH_FILE }),
  web('POST /v1/convert', file, { body: WITH_FILE, keyed: true }),
  web('GET /v1/jobs', 'clients', { lists: 'present' }),
  web('GET /v1/jobs', 'clients', { lists: 'present', ask: http('GET /v1/jobs?q=note&state=open') }),
  web('GET /v1/jobs', 'clients', { lists: 'present', ask: http('GET /v1/jobs?client=nobody&invert=client') }),
  web('GET /v1/jobs', 'clients', { lists: 'present', ask: http('GET /v1/jobs?q=no.e&match=regex') }),
  web('GET /v1/job-counts', 'clients'),
  web('GET /v1/jobs/{id}', openJob),
  web('GET /v1/jobs/{id}/result', succeededJob),
  web('PATCH /v1/jobs/{id}', openJob, { body: { reference: 'changed' } }),
  web('POST /v1/jobs/{id}/inputs', openJob, { body: inline(NOTE) }),
  web('POST /v1/jobs/{id}/inputs', file, {
    ask: intoOwnJob(http('POST /v1/jobs/{id}/inputs', { fileId: '{fileId}' })),
  }),
  web('POST /v1/jobs/{id}/complete', openJob),
  web('POST /v1/jobs/{id}/cancel', openJob),
  web('POST /v1/jobs/{id}/retry', cancelledJob),
  web('DELETE /v1/jobs/{id}', openJob),
  web('GET /v1/jobs/{id}/events', cancelledJob),
  web('GET /v1/events', 'clients', { lists: 'live' }),
  web('GET /v1/jobs/{id}/deliveries', delivery),
  web('POST /v1/jobs/{id}/deliveries/{deliveryId}/replay', delivery),
  web('POST /v1/files', 'clients', { body: form([NOTE]) }),
  web('GET /v1/files/{id}', file),
  web('GET /v1/files/{id}', resultFile),
  web('DELETE /v1/files/{id}', file),
  web('POST /v1/files/{id}/link', file),
  web('GET /v1/templates', 'clients'),
  web('GET /v1/templates/{id}', 'clients', { ask: http('GET /v1/templates/x2pdf') }),
  web('PUT /v1/templates/{id}', 'admins', {
    ask: http('PUT /v1/templates/own', { source: 'name: Own\nsteps: [{step: render}]' }),
  }),
  web('PATCH /v1/templates/{id}', 'admins', { ask: http('PATCH /v1/templates/own', { enabled: false }) }),
  web('DELETE /v1/templates/{id}', 'admins', { ask: http('DELETE /v1/templates/own') }),
  web('POST /v1/collections', 'clients', { body: { typeId: 'generic' } }),
  web('POST /v1/collections', file, holding({ type: 'artifact', contentURI: '/v1/files/{id}' })),
  web('POST /v1/collections', file, holding({ type: 'compositePaged', pageSequences: [{ contentURI: '{id}' }] })),
  web('POST /v1/collections', collection, holding({ type: 'collectionReference', collectionId: '{id}' })),
  web('GET /v1/collections', 'clients'),
  web('GET /v1/collections/{id}', collection),
  put('/v1/collections/{id}', { typeId: 'reviewed', state: 'sent' }),
  web('DELETE /v1/collections/{id}', collection),
  web('GET /v1/collections/{id}/elements', collection),
  web('POST /v1/collections/{id}/elements', collection, { body: ELEMENT }),
  web('POST /v1/collections/{id}/elements', collection, { body: form([NOTE]) }),
  web('GET /v1/collections/{id}/elements/{elementId}', collection),
  put('/v1/collections/{id}/elements/{elementId}', ELEMENT),
  web('DELETE /v1/collections/{id}/elements/{elementId}', collection),
  web('POST /v1/collections/{id}/elements/{elementId}/events/{name}', collection, {
    ask: http('POST /v1/collections/{id}/elements/{elementId}/events/approve'),
  }),
  web('POST /v1/collections/{id}/elements/{elementId}/confirm-marks', collection),
  web('GET /v1/collections/{id}/views/{name}', collection, { ask: http('GET /v1/collections/{id}/views/default') }),
  web('POST /v1/collections/{id}/export', collection, { keyed: true }),
  web('GET /v1/collection-types', 'clients'),
  web('GET /v1/collection-types/{id}', 'clients', { ask: http('GET /v1/collection-types/generic') }),
  web('GET /v1/me', 'clients'),
  web('GET /v1/statistics', 'clients'),
  web('GET /v1/workers', 'admins'),
  web('GET /', 'anyone'),
  web('GET /console/{name}', 'anyone', { ask: http('GET /console/app.js') }),
  web('GET /healthz', 'anyone'),
  web('GET /readyz', 'anyone'),
  web('GET /metrics', 'anyone'),
  web('GET /openapi.json', 'anyone'),
  web('GET /openapi.yaml', 'anyone'),
  web('GET /docs', 'anyone'),
  web('GET /docs/{name}', 'anyone', { ask: http('GET /docs/swagger-ui.css') }),

  web('POST /jadiceServer/files', 'clients', { body: form([NOTE]) }),
  web('GET /jadiceServer/files/{fileId}', file),
  web('DELETE /jadiceServer/files/{fileId}', file),
  web('GET /jadiceServer/templates', 'clients'),
  web('GET /jadiceServer/templates/{templateId}', 'clients', { ask: http('GET /jadiceServer/templates/x2pdf.xml') }),
  web('POST /jadiceServer/jobs', file, { body: { templateId: 'x2pdf.xml', inputFiles: WITH_FILE.inputs } }),
  web('GET /jadiceServer/jobs/{jobId}', openJob),
  web('DELETE /jadiceServer/jobs/{jobId}', openJob),
  web('GET /jadiceServer/swagger.json', 'anyone'),
  web('GET /jadiceServer/api-docs', 'anyone'),
  web('GET /jadiceServer?wsdl', 'anyone'),
  { route: 'SOAP run', serves: 'clients', ask: jadiceRun },

  operation('submit', file, FILE_ID, { keyed: true }),
  operation('convert', file, FILE_ID, { keyed: true }),
  operation('getJob', openJob, JOB_ID),
  operation('getResult', succeededJob, JOB_ID),
  operation('cancel', openJob, JOB_ID),
  operation('addInput', openJob, JOB_ID + DOCUMENT),
  operation('complete', openJob, JOB_ID),
  operation('deleteJob', openJob, JOB_ID),
  operation('listTemplates', 'clients'),
  web('GET /soap?wsdl', 'anyone'),

  { route: 'AMQP request', serves: file, ask: amqp(WITH_FILE), keyed: true },
  { route: 'AMQP document', serves: 'clients', ask: amqp('A note.', { filename: NOTE.name }) },
  web('GET /asyncapi.json', 'anyone'),
];
