import { mkdtemp, readdir, readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { python, PYTHON } from '../support/python.ts';
import {
  document,
  envelope,
  include,
  MTOM,
  multipart,
  parse,
  post,
  send,
  smallPdf,
  SOAP_11,
  SOAP_12,
} from './client.ts';

const pdf = await smallPdf();
const input = document('a.pdf', pdf);
let gateway: Gateway;
let scratch: string;

beforeAll(async () => {
  gateway = await startGateway({ DOCGATE_WORKERS: '1' });
  scratch = await mkdtemp(join(tmpdir(), 'docgate-soap-'));
  await writeFile(join(scratch, 'a.pdf'), pdf);
});
afterAll(() => Promise.all([gateway.stop(), rm(scratch, { recursive: true })]));

const call = (operation: string, fields: string) => post(gateway.url, envelope(operation, fields));

describe('zeep', () => {
  test.each([
    ['?wsdl', 'ConversionSoap12'],
    ['?WSDL=1.1', 'ConversionSoap11'],
  ])('submits, polls, fetches and gets a typed fault through %s and %s', async (query, port) => {
    const printed = await python(
      `
import json, sys, zeep
service = zeep.Client(sys.argv[1]).bind("ConversionService", sys.argv[2])
sent = open(sys.argv[3], "rb").read()
job = service.submit(document=[{"name": "Größe.pdf", "content": sent}], reference="r-1")
same = service.getResult(jobId=job.id, waitSeconds=30).document[0].content == sent
job = service.getJob(job.id)
try:
    service.getJob("missing")
except zeep.exceptions.Fault as fault:
    code = fault.detail.findtext(".//{urn:docgate:v1}code")
print(json.dumps([same, job.state, job.reference, job.contents[0].name, job.results[0].pages, code]))`,
      `${gateway.url}/soap${query}`,
      port,
      join(scratch, 'a.pdf'),
    );
    expect(JSON.parse(printed)).toEqual([true, 'succeeded', 'r-1', 'Größe.pdf', 1, 'NOT_FOUND']);
  });

  test('the example converts a file', async () => {
    const output = join(scratch, 'out.pdf');
    const ran = await run(PYTHON, ['examples/zeep/convert.py', gateway.url, output, join(scratch, 'a.pdf')]);
    expect(ran).toMatchObject({ code: 0, stderr: '' });
    expect(await readFile(output)).toEqual(pdf);
  });
});

test('the validator of these tests refuses what the schema does not allow', async () => {
  await expect(parse('text/xml', envelope('getJobResponse', '<job/>'))).rejects.toThrow('Missing child');
});

describe('HTTP', () => {
  test('other methods get 405, and other media types 415', async () => {
    const put = await fetch(`${gateway.url}/soap`, { method: 'PUT' });
    expect([put.status, put.headers.get('allow')]).toEqual([405, 'GET, HEAD, POST']);
    const json = await send(gateway.url, envelope('listTemplates', ''), { 'content-type': 'application/json' });
    expect([json.status, await json.text()]).toEqual([415, expect.stringContaining('text/xml')]);
  });

  test.each(['""', '"urn:docgate:v1:submit"', 'unquoted'])(
    'the body outranks the SOAPAction %s',
    async (soapaction) => {
      const answer = await post(gateway.url, envelope('listTemplates', ''), { soapaction });
      expect(answer.element).toBe('listTemplatesResponse');
    },
  );
});

describe('operations', () => {
  const idOf = (answer: Awaited<ReturnType<typeof call>>) => `<jobId>${answer.one('job/id')}</jobId>`;

  test('an open job takes documents one by one until it is completed', async () => {
    const opened = await call('convert', '<open> true </open>');
    expect(opened.one('job/state')).toBe('open');
    const id = idOf(opened);
    await call('addInput', id + input);
    expect((await call('addInput', id + document('b.pdf', pdf))).all('job/inputs/name')).toEqual(['a.pdf', 'b.pdf']);
    expect((await call('complete', id)).element).toBe('completeResponse');
    expect((await call('getResult', `${id}<waitSeconds>30</waitSeconds>`)).one('job/results/pages')).toBe('2');
    expect((await call('addInput', id + input)).one('code')).toBe('CONFLICT');
  });

  test('a job is cancelled, then deleted', async () => {
    const id = idOf(await call('submit', `${input}<open>1</open>`));
    expect((await call('cancel', id)).one('job/state')).toBe('cancelled');
    expect(await call('deleteJob', id)).toMatchObject({ status: 200, element: 'deleteJobResponse' });
    expect((await call('getJob', id)).one('code')).toBe('NOT_FOUND');
  });

  test('listTemplates gives the templates with their parameters', async () => {
    const answer = await call('listTemplates', '\n  ');
    expect(answer.all('template/id')).toEqual(expect.arrayContaining(['mail2pdf', 'x2pdf']));
    expect(answer.all('template/parameters/name')).toContain('merge');
    expect(answer.all('template/parameters/options')).toContain('embed');
  });

  test.each([
    ['gone', rm, 'NOT_FOUND'],
    ['cut short', truncate, 'INTERNAL'],
  ])('a result whose file is %s gives a fault', async (_state, damage, code) => {
    const converted = await call('convert', input);
    const files = await readdir(join(gateway.dataDir, 'files'), { recursive: true });
    await damage(
      join(
        gateway.dataDir,
        'files',
        files.find((file) => file.endsWith(converted.one('job/results/fileId')!))!,
      ),
    );
    expect((await call('getResult', idOf(converted))).one('code')).toBe(code);
  });

  test('convert runs at high priority and answers in the version of the envelope', async () => {
    const answer = await post(gateway.url, envelope('convert', input, SOAP_12));
    expect(answer).toMatchObject({ namespace: SOAP_12, type: 'application/soap+xml; charset=utf-8', documents: [pdf] });
    expect(answer.one('job/priority')).toBe('high');
  });

  test('a failed conversion is a job with an error, not a fault', async () => {
    const answer = await call('convert', document('cut.pdf', pdf.subarray(0, 40)));
    expect(answer).toMatchObject({ status: 200, documents: [] });
    expect(answer.one('job/error/code')).toBe('CORRUPT_INPUT');
    expect(answer.one('job/error/message')).toContain('cut.pdf');
  });

  test('getResult gives one of several results, in pieces', async () => {
    const separate = '<parameter><name>merge</name><value>false</value></parameter>';
    const converted = await call('convert', separate + document('note.txt', Buffer.from('A note')) + input);
    expect(converted.all('document/name')).toEqual(['note.pdf', 'a.pdf']);
    const get = (fields: string) => call('getResult', `<jobId>${converted.one('job/id')}</jobId>${fields}`);
    const whole = converted.documents[1]!;

    expect((await get('<index>1</index><length>100</length>')).documents).toEqual([whole.subarray(0, 100)]);
    expect((await get('<index>1</index><offset>100</offset>')).documents).toEqual([whole.subarray(100)]);
    expect((await get(`<index>1</index><offset>${whole.length}</offset>`)).documents).toEqual([Buffer.alloc(0)]);
    expect((await get('<index>2</index>')).one('reason')).toContain('from 0 to 1');
    expect((await get('<offset>1</offset>')).one('reason')).toContain('Give an index');
  });

  test('a repeated idempotency key makes no second job', async () => {
    const submit = async () => (await call('submit', `${input}<idempotencyKey>once</idempotencyKey>`)).one('job/id');
    const first = await submit();
    expect(first).toHaveLength(36);
    expect(await submit()).toBe(first);
  });

  test.each(['<![CDATA[<b>]]>', '</reference>&amp;"', ' 007 ', '$& a\rb', '<?xml version="1.0"?><a/>'])(
    'the reference %j stays text',
    async (text) => {
      const written = text.replace(/[<>&\r]/g, (character) => `&#${character.charCodeAt(0)};`);
      expect((await call('submit', `${input}<reference>${written}</reference>`)).one('job/reference')).toBe(text);
    },
  );

  test('a control character that came in by another door leaves the XML well-formed', async () => {
    const created = await fetch(`${gateway.url}/v1/jobs`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ inputs: [{ name: 'a.pdf', contentBase64: pdf.toString('base64') }], reference: 'a\x01b' }),
    });
    const { id } = (await created.json()) as { id: string };
    expect((await call('getJob', `<jobId>${id}</jobId>`)).one('job/reference')).toBe('a\uFFFDb');
  });
});

describe('forms of a request', () => {
  const xml = envelope('convert', document('Größe.pdf', pdf));
  const nil = '<template xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>';
  const attached = document('Größe.pdf', '').replace('<content>', '<content href="cid:f">');

  test.each<[string, Buffer | string, Record<string, string>?]>([
    ['gzip', gzipSync(xml), { 'content-encoding': 'gzip' }],
    ['Latin-1 by header', Buffer.from(xml, 'latin1'), { 'content-type': 'text/xml; charset=ISO-8859-1' }],
    ['Latin-1 by declaration', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, 'latin1')],
    ['UTF-16BE', Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16()],
    ['prefixes and indentation', xml.replace(/<(\/?)(\w+[ >])/g, '\n <$1d:$2').replace('xmlns=', 'xmlns:d=')],
    ['nil and empty elements', envelope('convert', `${nil}${document('Größe.pdf', pdf)}<reference/>`)],
    [
      'an attachment by swaRef',
      multipart({ root: envelope('convert', document('Größe.pdf', '\n cid:f%40x ')), 'f@x': pdf }),
      { 'content-type': 'multipart/related; type="text/xml"; boundary=edge' },
    ],
    [
      'an attachment by href',
      multipart({ root: envelope('convert', attached), f: pdf }),
      { 'content-type': 'multipart/related; type="text/xml"; boundary=edge' },
    ],
  ])('%s', async (_form, body, headers = {}) => {
    const answer = await post(gateway.url, body, headers);
    expect(answer.all('job/inputs/name')).toEqual(['Größe.pdf']);
    expect(answer.documents).toEqual([pdf]);
  });

  test('MTOM is answered in MTOM', async () => {
    const body = multipart({ root: envelope('convert', document('a.pdf', include('f'))), f: pdf });
    const answer = await post(gateway.url, body, { 'content-type': MTOM });
    expect(answer).toMatchObject({ type: expect.stringContaining('application/xop+xml'), documents: [pdf] });
  });
});

describe('a gateway with no workers, a public address and low limits', () => {
  let idle: Gateway;
  let url: string;
  beforeAll(async () => {
    idle = await startGateway({
      DOCGATE_WORKERS: '0',
      DOCGATE_CONVERT_WAIT: '50ms',
      DOCGATE_MAX_UPLOAD: '1MiB',
      DOCGATE_MAX_UNPACKED: '1MiB',
      DOCGATE_MAX_PARTS: '3',
    });
    url = idle.url;
    await idle.restart({ DOCGATE_PUBLIC_URL: 'https://gateway.example/a&b' });
  });
  afterAll(() => idle.stop());

  const storedFiles = async () =>
    (await readdir(join(idle.dataDir, 'files'), { recursive: true, withFileTypes: true })).filter((entry) =>
      entry.isFile(),
    );
  const USE_OURS = 'Put it in the namespace "urn:docgate:v1".';
  const submit = (fields: string) => envelope('submit', fields);
  const [mtom, gzip] = [{ 'content-type': MTOM }, { 'content-encoding': 'gzip' }];

  test('the WSDL carries the public address, and its 1.1 form has no trace of SOAP 1.2', async () => {
    const wsdl = async (query: string) => (await fetch(`${url}/soap?${query}`)).text();
    const address = 'location="https://gateway.example/a&amp;b/soap"';
    expect((await wsdl('wsdl')).match(/location="[^"]*"/g)).toEqual([address, address]);
    expect(await wsdl('wsdl=1.1')).toContain(address);
    expect(await wsdl('wsdl=1.1')).not.toMatch(/soap12/i);
  });

  test.each<[string, string, Buffer | string, Record<string, string>?]>([
    ['INVALID_REQUEST', 'holds no XML', ''],
    ['INVALID_REQUEST', 'not well-formed', submit(input).slice(0, -20)],
    ['INVALID_REQUEST', 'DOCTYPE', `<!DOCTYPE a [<!ENTITY e "x">]>${submit(input)}`],
    ['INVALID_REQUEST', 'is no operation', envelope('print', input)],
    ['INVALID_REQUEST', "'colour': This element is not expected", submit(`${input}<colour/>`)],
    ['INVALID_REQUEST', `"jobId" has no namespace. ${USE_OURS}`, envelope('getJob', '<jobId xmlns="">a</jobId>')],
    [
      'INVALID_REQUEST',
      `"submit" has the namespace "urn:docgate:v2". ${USE_OURS}`,
      submit(input).replace(':v1', ':v2'),
    ],
    [
      'INVALID_REQUEST',
      `"Body" has no namespace. Put it in the namespace "${SOAP_11}"`,
      submit(input).replaceAll('s:Body', 'Body'),
    ],
    [
      'INVALID_REQUEST',
      `"content" has no namespace. ${USE_OURS}`,
      multipart({ root: submit(document('a', include('f')).replace('<content', '$& xmlns=""')), f: pdf }),
      mtom,
    ],
    [
      'INVALID_REQUEST',
      'in the namespace "http://www.w3.org/2004/08/xop/include"',
      submit(document('a', '<Include href="cid:f"/>')),
    ],
    ['INVALID_REQUEST', 'has no input', submit('')],
    ['INVALID_REQUEST', 'length: must not be negative', envelope('getResult', '<jobId>a</jobId><length>-1</length>')],
    ['INVALID_REQUEST', '"b.pdf" is not base64: it holds the character "%"', submit(document('b.pdf', '%PDF'))],
    ['INVALID_REQUEST', 'cut short', submit(document('b.pdf', 'QUJDR'))],
    ['INVALID_REQUEST', '"=" before its end', submit(document('b.pdf', 'QQ==QQ=='))],
    ['INVALID_REQUEST', 'not valid utf-8', Buffer.from(submit(document('ö.pdf', pdf)), 'latin1')],
    ['INVALID_REQUEST', 'not valid gzip', gzipSync(submit(input)).subarray(0, -9), gzip],
    ['INVALID_REQUEST', 'Content-ID <f>', multipart({ root: submit(document('a', include('f'))) }), mtom],
    ['INVALID_REQUEST', 'refers to the attachment <f>', multipart({ root: submit(input), f: pdf }), mtom],
    ['UNKNOWN_TEMPLATE', 'x2nothing', submit(`<template>x2nothing</template>${input}`)],
    ['LIMIT_EXCEEDED', 'DOCGATE_MAX_UPLOAD', submit(document('big', Buffer.alloc(8 << 20)))],
    ['LIMIT_EXCEEDED', 'DOCGATE_MAX_UNPACKED', gzipSync(submit(document('big', ' '.repeat(2 << 20)))), gzip],
    ['LIMIT_EXCEEDED', 'DOCGATE_MAX_PARTS', submit(input.repeat(4))],
    ['LIMIT_EXCEEDED', 'nested', submit('<a>'.repeat(40) + '</a>'.repeat(40))],
    ['LIMIT_EXCEEDED', 'envelope is too large', submit('<a/>'.repeat(70_000))],
    [
      'LIMIT_EXCEEDED',
      'tag or comment',
      submit(`<a ${Array.from({ length: 300 }, (_, n) => `b${n}="${'x'.repeat(999)}"`).join(' ')}/>`),
    ],
  ])('refuses with %s, "%s", and keeps no file', async (code, reason, body, headers = {}) => {
    const before = await storedFiles();
    const answer = await post(url, body, headers);
    expect(answer).toMatchObject({ status: 500, faultCode: 'soap:Client' });
    expect([answer.one('code'), answer.one('reason')]).toEqual([code, expect.stringContaining(reason)]);
    expect(await storedFiles()).toHaveLength(before.length);
  });

  test('a chunked body is refused once it is longer than any upload could be', async () => {
    async function* body() {
      yield multipart({ root: envelope('listTemplates', '') });
      for (let count = 0; count < 24; count++) yield Buffer.alloc(1 << 20, ' ');
    }
    const response = await fetch(`${url}/soap`, { method: 'POST', body: body(), duplex: 'half', headers: mtom });
    expect(await response.text()).toMatch(/LIMIT_EXCEEDED.*request has more than.*DOCGATE_MAX_UPLOAD/);
  });

  const mandatory = '<s:Header><x:Tx xmlns:x="urn:x" s:mustUnderstand="1"/></s:Header>';
  test.each([
    ['soap:Sender', 400, envelope('submit', '', SOAP_12)],
    ['soap:MustUnderstand', 500, envelope('submit', input, SOAP_11, mandatory)],
    ['soap:VersionMismatch', 500, envelope('submit', input, 'urn:other')],
  ])('sends the fault %s as %d', async (faultCode, status, body) => {
    expect(await post(url, body)).toMatchObject({ faultCode, status });
  });

  test('a SOAP 1.2 fault names the header that was not understood', async () => {
    const answer = await post(url, envelope('submit', input, SOAP_12, mandatory));
    expect([answer.status, answer.header('NotUnderstood')?.attr('qname')?.value]).toEqual([500, 'h:Tx']);
  });

  test('convert returns the job as it stands when the wait is over', async () => {
    const answer = await post(url, envelope('convert', input));
    expect([answer.one('job/state'), answer.documents]).toEqual(['queued', []]);
  });
});
