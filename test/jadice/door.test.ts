import { XmlDocument } from 'libxml2-wasm';
import { parse } from 'yaml';
import { stoppedIn } from '../support/cleanup.ts';
import { ROOT } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { form, NOTE, post, type Upload } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { NOTE_STREAM, runRequest, sendRun } from './client.ts';

const shared = stoppedIn(afterAll);
const JSON_TYPE = 'application/json';
const XML_TYPE = 'application/xml';
let gateway: Gateway;
/** Without converters, so that its jobs stay queued. */
let idle: Gateway;

beforeAll(async () => {
  [gateway, idle] = await Promise.all([
    shared(startGateway({ DOCGATE_WORKERS: '1', DOCGATE_TEMPLATES_DIR: `${ROOT}examples/templates` })),
    shared(startGateway({ DOCGATE_WORKERS: '0' })),
  ]);
});

function call(method: string, path: string, accept = JSON_TYPE, body?: FormData | Blob, server = gateway) {
  return fetch(`${server.url}/jadiceServer${path}`, { method, headers: { accept }, body });
}

async function textOf(answer: Promise<Response>, status = 200): Promise<string> {
  const response = await answer;
  const text = await response.text();
  expect([response.status, text]).toEqual([status, text]);
  return text;
}

function select(xml: string, path: string): string[] {
  const document = XmlDocument.fromString(xml);
  const found = document.find(path).map((node) => node.content);
  document.dispose();
  return found;
}

const json = (value: object) => new Blob([JSON.stringify(value)], { type: JSON_TYPE });
const xml = (text: string | Uint8Array<ArrayBuffer>) => new Blob([text], { type: XML_TYPE });
const upload = (file: Upload, server = gateway) =>
  textOf(call('POST', '/files', 'text/plain', form([file]), server), 201);
const create = (body: Blob, server = gateway) => textOf(call('POST', '/jobs', 'text/plain', body, server), 201);
const getJob = async (id: string, server = gateway) =>
  JSON.parse(await textOf(call('GET', `/jobs/${id}`, JSON_TYPE, undefined, server)));
const jobOf = (fileId: string, more: object = {}) =>
  json({ templateId: 'x2pdf.xml', inputFiles: [{ fileId }], ...more });

function ended(id: string) {
  return until(async () => {
    const job = await getJob(id);
    return !['ACCEPTED', 'STARTED'].includes(job.state) && job;
  });
}

async function expectGoneAfterDelete(...paths: string[]): Promise<void> {
  for (const path of paths) {
    await textOf(call('DELETE', path), 204);
    await textOf(call('GET', path), 404);
  }
}

test('a client in JSON lists, uploads, creates, polls, downloads and deletes', async () => {
  const { templates } = JSON.parse(await textOf(call('GET', '/templates')));
  expect(templates).toEqual(expect.arrayContaining(['mail2pdf.xml', 'x2pdf.xml']));
  const fileId = await upload(NOTE);
  const id = await create(jobOf(fileId, { templateParameters: { pageSize: 'A5', timeout: '6000' } }));
  const job = await ended(id);
  expect(job).toEqual({
    id,
    state: 'FINISHED',
    templateId: 'x2pdf.xml',
    templateParameters: { pageSize: 'A5' },
    inputFiles: [{ fileId }],
    resultFiles: [{ fileId: expect.any(String), nodeId: 'output' }],
  });

  const result = `/files/${job.resultFiles[0].fileId}`;
  const download = await call('GET', result, '*/*');
  expect(Object.fromEntries(download.headers)).toMatchObject({
    'content-type': 'application/pdf',
    'content-disposition': 'attachment; filename="note.pdf"',
    'content-description': 'note.pdf',
  });
  expect(pdfText(await download.bytes())).toContain('The parcel arrived');
  await expectGoneAfterDelete(`/files/${fileId}`, result, `/jobs/${id}`);
});

test('a client in XML does the same', async () => {
  expect(select(await textOf(call('GET', '/templates', XML_TYPE)), '/templates/templates')).toContain('x2pdf.xml');
  const template = await textOf(call('GET', '/templates/x2pdf.xml', '*/*'));
  expect(select(template, '/job/properties/property[@name="merge"]')).toEqual(['true']);
  const [first] = select(await textOf(call('POST', '/files', XML_TYPE, form([NOTE])), 201), '/file/fileId');
  const second = await upload({ name: 'more.txt', content: 'A second parcel.' });
  const request = `<job><templateId>x2pdf.xml</templateId>
    <templateParameters><entry><key>merge</key><value>false</value></entry></templateParameters>
    <inputFiles><fileId>${first}</fileId></inputFiles><inputFiles><fileId>${second}</fileId></inputFiles></job>`;
  const [id] = select(await textOf(call('POST', '/jobs', XML_TYPE, xml(request)), 201), '/job/id');
  const job = await until(async () => {
    const text = await textOf(call('GET', `/jobs/${id}`, 'text/xml'));
    return select(text, '/job/state')[0] === 'FINISHED' && text;
  });
  expect(select(job, '/job/templateParameters/entry[key="merge"]/value')).toEqual(['false']);
  const results = select(job, '/job/resultFiles/fileId').map((fileId) => `/files/${fileId}`);
  expect(pdfText(await (await call('GET', results[1]!)).bytes())).toContain('A second parcel');
  await expectGoneAfterDelete(`/files/${first}`, `/files/${second}`, ...results, `/jobs/${id}`);
});

test('wrapped lists, attributes and UTF-16 are read too', async () => {
  const fileId = await upload(NOTE);
  const request = `\ufeff<job templateId="x2pdf"><templateParameters><pageSize>A3</pageSize></templateParameters>
    <inputFiles><inputFile fileId="${fileId}"/><inputFile><fileId>${fileId}</fileId></inputFile></inputFiles></job>`;
  expect(await getJob(await create(xml(Buffer.from(request, 'utf16le'))))).toMatchObject({
    templateParameters: { pageSize: 'A3' },
    inputFiles: [{ fileId }, { fileId }],
  });
});

test('a name beyond ASCII comes back encoded', async () => {
  const download = await call('GET', `/files/${await upload({ ...NOTE, name: '請求.txt' })}`);
  expect(download.headers.get('content-description')).toBe('=?UTF-8?B?6KuL5rGCLnR4dA==?=');
  expect(await download.text()).toBe(NOTE.content);
});

test('a failed conversion is FAILED, and says why', async () => {
  const job = await ended(await create(jobOf(await upload({ name: 'empty.pdf', content: '' }))));
  expect(job).toMatchObject({ state: 'FAILED', resultFiles: [], error: { code: 'CORRUPT_INPUT' } });
});

test('a cancelled job is ABORTED, and deleting a waiting job frees its file', async () => {
  const fileId = await upload(NOTE, idle);
  const remove = (path: string) => call('DELETE', path, JSON_TYPE, undefined, idle);
  const [cancelled, deleted] = [await create(jobOf(fileId), idle), await create(jobOf(fileId), idle)];
  await post(idle, `/v1/jobs/${cancelled}/cancel`);
  expect([(await getJob(cancelled, idle)).state, (await getJob(deleted, idle)).state]).toEqual(['ABORTED', 'ACCEPTED']);
  await textOf(remove(`/files/${fileId}`), 409);
  await textOf(remove(`/jobs/${deleted}`), 204);
  await textOf(remove(`/files/${fileId}`), 204);
});

test.each([
  ['an unknown template', { templateId: 'x2clay.xml' }, 400, 'x2clay'],
  ['an unknown file', { inputFiles: [{ fileId: 'nowhere' }] }, 404, 'nowhere'],
  ['a wish that would go unmet', { templateParameters: { targetMimeType: 'image/gif' } }, 400, 'targetMimeType'],
  ['no template', { templateId: null }, 400, 'templateId'],
])('a job with %s is refused by name', async (_case, change, status, named) => {
  expect(await textOf(call('POST', '/jobs', JSON_TYPE, jobOf(await upload(NOTE), change)), status)).toContain(named);
});

test('damaged XML and an unknown template are refused', async () => {
  expect(await textOf(call('POST', '/jobs', JSON_TYPE, xml('<job><templateId>')), 400)).toContain('XML');
  expect(await textOf(call('GET', '/templates/x2clay.xml'), 404)).toContain('UNKNOWN_TEMPLATE');
});

test('the Swagger document has every route, in JSON and YAML', async () => {
  const swagger = JSON.parse(await textOf(call('GET', '/swagger.json')));
  expect(parse(await textOf(call('GET', '/swagger.yaml')))).toEqual(swagger);
  expect(`${swagger.schemes[0]}://${swagger.host}${swagger.basePath}`).toBe(`${gateway.url}/jadiceServer`);
  const routes = Object.entries<object>(swagger.paths).map(([path, methods]) => `${Object.keys(methods)} ${path}`);
  expect(routes).toEqual([
    'post /files',
    'get,delete /files/{fileId}',
    'get /templates',
    'get /templates/{templateId}',
    'post /jobs',
    'get,delete /jobs/{jobId}',
  ]);
});

test('a charset in Accept changes nothing', async () => {
  const id = await textOf(
    call('POST', '/files', 'text/plain; charset=UTF-8', form([{ name: 'a.txt', content: 'a' }])),
    201,
  );
  expect(id).toMatch(/^[\da-f-]{36}$/);
  expect(await textOf(call('GET', '/templates', `${XML_TYPE};charset=UTF-8`))).toContain('<templates>x2pdf.xml<');
});

test.each(['/api-docs?url=/jadiceServer/swagger.json', '/api-docs/'])(
  'the page %s loads everything from the gateway',
  async (path) => {
    const page = await call('GET', path, 'text/html');
    const links = [...(await page.text()).matchAll(/(?:href|src)="([^"]+\.(?:js|css))"/g)];
    const files = links.map(([, link]) => new URL(link!, page.url).href);
    expect(files).toHaveLength(3);
    for (const file of files) expect([file, (await fetch(file, { method: 'HEAD' })).status]).toEqual([file, 200]);
  },
);

test('a template shows its node graph', async () => {
  const template = await textOf(call('GET', '/templates/x2pdf.xml', XML_TYPE));
  expect(select(template, '/job/nodes/node[@class]/@id')).toEqual(['node0', 'node1', 'node2']);
  expect(select(template, '/job/connections/connect[@from="node1"]/@to')).toEqual(['node2']);
});

test('results name the output node of a template in XML, over REST and SOAP', async () => {
  const { nodes } = JSON.parse(await textOf(call('GET', '/templates/claim2pdfa.xml')));
  const nodeId = nodes.at(-1).id;
  const job = await ended(await create(jobOf(await upload(NOTE), { templateId: 'claim2pdfa.xml' })));
  expect(job.resultFiles).toEqual([{ fileId: expect.any(String), nodeId }]);
  const answer = await textOf(sendRun(gateway, runRequest(NOTE_STREAM, 'templateLocation="claim2pdfa.xml"')));
  expect(select(answer, '//stream/@nodeId')).toEqual([nodeId]);
});

test.each([
  ['one-node.xml', {}, 'application/pdf'],
  ['mail2pdf.xml', { preferPlainTextBody: false }, 'application/pdf'],
  ['x2pdf.xml', { targetMimeType: 'image/tiff' }, 'image/tiff'],
])('%s with %j gives %s', async (templateId, templateParameters, mediaType) => {
  expect(await textOf(call('GET', '/templates'))).toContain(templateId);
  const job = await ended(await create(jobOf(await upload(NOTE), { templateId, templateParameters })));
  const result = await call('GET', `/files/${job.resultFiles[0].fileId}`, '*/*');
  expect(result.headers.get('content-type')).toBe(mediaType);
});
