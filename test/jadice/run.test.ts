import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import { XmlDocument } from 'libxml2-wasm';
import { include, MTOM, multipart, smallPdf } from '../soap/client.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { download, ended, post, type JobView } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { JADICE, NOTE_STREAM, runRequest, sendRun, stream, X2PDF } from './client.ts';

const shared = stoppedIn(afterAll);
let gateway: Gateway;
/** Without converters, so that its jobs stay queued. It serves a customer's WSDL. */
let idle: Gateway;
let scratch: string;

const WSDL = `<?xml version='1.0' encoding='ISO-8859-1'?>
<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/">
  <types><schema xmlns="http://www.w3.org/2001/XMLSchema"><import schemaLocation="types.xsd"/></schema></types>
  <service name="Prüfung"><port name="Own"><s:address
    location='http://old.example:9000/jadiceServer'/></port></service>
</definitions>`;

beforeAll(async () => {
  scratch = await mkdtemp(join(tmpdir(), 'docgate-jadice-'));
  await writeFile(join(scratch, 'own.wsdl'), WSDL, 'latin1');
  await writeFile(join(scratch, 'types.xsd'), '\ufeff<schema id="imported"/>', 'utf16le');
  const idleSettings = {
    DOCGATE_WORKERS: '0',
    DOCGATE_IDLE_TIMEOUT: '200ms',
    DOCGATE_CONVERT_WAIT: '10ms',
    DOCGATE_MAX_UPLOAD: '1MiB',
    DOCGATE_JADICE_WSDL: join(scratch, 'own.wsdl'),
  };
  [gateway, idle] = await Promise.all([shared(startGateway()), shared(startGateway(idleSettings))]);
});
afterAll(() => rm(scratch, { recursive: true }));

function select(xml: string, path: string): string[] {
  const document = XmlDocument.fromString(xml);
  const found = document.find(path, { ws: JADICE }).map((node) => node.content);
  document.dispose();
  return found;
}

/** Reads an answer in the form of 5.0. */
async function resultOf(answer: Promise<Response>) {
  const response = await answer;
  const xml = await response.text();
  expect([response.status, xml]).toEqual([200, xml]);
  const all = (path: string) => select(xml, `/*/*/ws:runResponse/return/${path}`);
  const [ids, messages] = [all('log-entry/id'), all('log-entry/message')];
  return {
    all,
    status: all('status')[0],
    log: all('log-entry/level').map((level, index) => `${level} ${ids[index]} ${messages[index]}`),
    documents: all('stream/documentData').map((text) => Buffer.from(text, 'base64')),
  };
}

const run = (...request: Parameters<typeof runRequest>) => resultOf(sendRun(gateway, runRequest(...request)));
const property = (name: string, value: string) => `<property name="${name}">${value}</property>`;

function jobWith(server: Gateway, reference: string) {
  return until(async () => {
    const { jobs } = JSON.parse(String(await download(`${server.url}/v1/jobs?q=${reference}`))) as { jobs: JobView[] };
    return jobs[0];
  });
}

test('a request with the properties that jadice clients send gets its PDF, and is an ordinary job', async () => {
  const properties =
    property('dp.rulesetName', 'default') +
    property('dp.targetMimeType', 'application/pdf') +
    property('dp.timeout', '8000');
  const result = await run(properties + NOTE_STREAM, `${X2PDF} messageID="claim-7 &lt;&amp;&quot;"`);
  expect(result).toMatchObject({ status: 'COMPLETED', log: [] });
  expect(pdfText(result.documents[0]!)).toContain('The parcel arrived');
  expect([...result.all('@messageID'), ...result.all('stream/@mimeType'), ...result.all('stream/@nodeId')]).toEqual([
    'claim-7 <&"',
    'application/pdf',
    'node2',
  ]);
  expect(await jobWith(gateway, 'claim-7')).toMatchObject({ door: 'jadice', state: 'succeeded' });
});

test('a request in the form of 5.8 is answered with the namespace on every element', async () => {
  const xml = await (await sendRun(gateway, runRequest(NOTE_STREAM, `${X2PDF} xmlns="${JADICE}"`))).text();
  expect(select(xml, '//ws:runResponse/ws:return[ws:stream/ws:documentData]/ws:status')).toEqual(['COMPLETED']);
});

test('properties set parameters, a mimeType settles the format, and a messageID may be used again', async () => {
  const table = Buffer.from('name;sum\nMeier;12\n');
  const streams = stream(table, 'mimeType="text/CSV; charset=UTF-8"') + stream(table, 'mimeType="unknown/*"');
  const attributes = 'templateLocation="x2pdf.xml" messageID="1"';
  const { documents } = await run(property('merge', 'false') + streams, attributes);
  expect(documents.map((pdf) => pdfText(pdf).includes('Meier;12'))).toEqual([false, true]);
  expect(pdfText(documents[0]!)).toContain('Meier');
  expect((await run(NOTE_STREAM, attributes)).documents).toHaveLength(1);
});

test('a document larger than any envelope may be comes back byte for byte, inline and with MTOM', async () => {
  const document = await PDFDocument.load(await smallPdf());
  document.context.register(document.context.stream(Uint8Array.from({ length: 5_000_000 }, (_, at) => at % 251)));
  const pdf = Buffer.from(await document.save());
  expect((await run(stream(pdf))).documents[0]!.equals(pdf)).toBe(true);

  const body = multipart({ root: runRequest(stream(include('file'))), file: pdf });
  const response = await sendRun(gateway, body, { 'content-type': MTOM });
  expect(response.headers.get('content-type')).toMatch(/^multipart\/related; type="application\/xop\+xml"/);
  expect(Buffer.from(await response.arrayBuffer()).includes(pdf)).toBe(true);
});

test('warnings are log entries of a COMPLETED job', async () => {
  const mail = [
    'From: a@example.com\r\nSubject: Odd\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=b\r\n',
    '--b\r\n\r\nSee the attachment.',
    '--b\r\nContent-Type: application/octet-stream; name="odd.bin"\r\nContent-Transfer-Encoding: base64\r\n',
    'AAECAwQFBgcAAQID\r\n--b--\r\n',
  ].join('\r\n');
  const result = await run(stream(Buffer.from(mail)), 'templateLocation="resource:/jobtemplates/mail2pdf.xml"');
  expect(result).toMatchObject({ status: 'COMPLETED', log: [expect.stringMatching(/^WARNING [A-Z_]+ .*odd\.bin/)] });
  expect(result.all('log-entry/@timeStamp')[0]).toMatch(/^\d\d\.\d\d\.\d{4} \d\d:\d\d:\d\d$/);
});

test('a failed conversion is FAILED, with its code', async () => {
  expect(await run(stream(Buffer.from('%PDF-1.7\nand no more')))).toMatchObject({
    status: 'FAILED',
    log: [expect.stringMatching(/^ERROR CORRUPT_INPUT /)],
    documents: [],
  });
});

test.each([
  ['an unknown template', NOTE_STREAM, 'templateLocation="file:/etc/x2clay.xml"', 'x2clay'],
  ['a workflow of its own', `<nodes/>${NOTE_STREAM}`, '', 'workflow inside the request'],
  ['an unknown element', `<limits/>${NOTE_STREAM}`, X2PDF, '"limits"'],
  ['a foreign namespace', `<stream xmlns="urn:other"/>`, X2PDF, 'urn:other'],
  ['an unknown property', property('colour', 'red') + NOTE_STREAM, X2PDF, 'colour'],
  ['a property twice', property('merge', 'true').repeat(2) + NOTE_STREAM, X2PDF, 'twice'],
  ['a stream without data', '<stream/>', X2PDF, 'documentData'],
  ['no stream', '', X2PDF, 'no input'],
])('a job with %s is FAILED, and no fault', async (_case, content, attributes, named) => {
  const result = await run(content, `${attributes} messageID="12"`);
  expect(result).toMatchObject({ status: 'FAILED', log: [expect.stringMatching(/^ERROR JS\.WEBSERVICE-EXCEPTION /)] });
  expect([result.log[0], ...result.all('@messageID')]).toEqual([expect.stringContaining(named), '12']);
});

test.each([
  ['damaged XML', runRequest().slice(0, -20), 'not well-formed'],
  ['a wrong namespace', runRequest().replace(JADICE, 'urn:other'), 'urn:other'],
  ['data that is no base64', runRequest(stream('not base64!')), 'base64'],
  ['too much data', runRequest(stream(Buffer.alloc(1_100_000))), 'DOCGATE_MAX_UPLOAD'],
])('%s is a fault', async (_case, body, named) => {
  const response = await sendRun(idle, body);
  expect([response.status, ...select(await response.text(), '//faultstring')]).toEqual([
    500,
    expect.stringContaining(named),
  ]);
});

test('run waits past the idle time-out, until its job ends', async () => {
  const answer = resultOf(sendRun(idle, runRequest(NOTE_STREAM, `${X2PDF} messageID="patient"`)));
  const { id } = await jobWith(idle, 'patient');
  // An upload that stands still shows when the time-out has passed.
  const body = new ReadableStream({ start: (controller) => controller.enqueue(Buffer.from('<')) });
  const stalled = { method: 'POST', body, duplex: 'half', headers: { 'content-type': 'text/xml' } } as const;
  expect((await fetch(`${idle.url}/jadiceServer`, stalled)).status).toBe(408);
  await post(idle, `/v1/jobs/${id}/cancel`);
  expect(await answer).toMatchObject({ status: 'FAILED', log: [expect.stringContaining('was cancelled')] });
});

test("a customer's WSDL is served with our address, and so is what it imports", async () => {
  const wsdl = String(await download(`${idle.url}/jadiceServer?WSDL`));
  expect(select(wsdl, '//@name | //@location')).toEqual(['Prüfung', 'Own', `${idle.url}/jadiceServer`]);
  const [imported] = select(wsdl, '//@schemaLocation');
  expect(select(String(await download(imported!)), '/schema/@id')).toEqual(['imported']);
  expect((await fetch(`${idle.url}/jadiceServer?xsd=own.wsdl`)).status).toBe(404);
});

test('a WSDL that imports from the old server stops the start', async () => {
  const path = join(scratch, 'remote.wsdl');
  await writeFile(path, WSDL.replace('types.xsd', 'http://old.example:9000/jadiceServer?xsd=1'), 'latin1');
  const env = { DOCGATE_JADICE_WSDL: path, DOCGATE_PORT: '0', DOCGATE_DATA_DIR: join(scratch, 'data') };
  const { code, stderr } = await docgate(['serve'], env);
  expect([code, stderr]).toEqual([expect.any(Number), expect.stringMatching(/DOCGATE_JADICE_WSDL.*old\.example/)]);
  expect(code).toBeGreaterThan(0);
});

test('a gateway that stops says which job goes on', async () => {
  const answer = sendRun(idle, runRequest(NOTE_STREAM, `${X2PDF} messageID="interrupted"`));
  const { id } = await jobWith(idle, 'interrupted');
  const restarted = idle.restart({ DOCGATE_WORKERS: '1' });
  const response = await answer;
  expect([response.status, await response.text()]).toEqual([503, expect.stringContaining(id)]);
  await restarted;
  expect((await ended(idle, id)).state).toBe('succeeded');
});
