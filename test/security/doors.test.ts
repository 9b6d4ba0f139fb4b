import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { document, envelope, MTOM, post as soap } from '../soap/client.ts';
import { openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { form, inline, NOTE, post, submit } from '../support/rest.ts';
import { until } from '../support/until.ts';

const FORM = 'multipart/form-data; boundary=edge';
const FILE_PART = '--edge\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n';
const SUBMIT = envelope('submit', document('a.txt', 'CONTENT'));
const [SOAP_START = ''] = SUBMIT.split('CONTENT');
const SOAP_NOTE = SUBMIT.replace('CONTENT', btoa('A note'));
/** Each way to upload: its path, its media type, and what precedes the document. */
const UPLOADS = [
  ['/v1/files', 'application/octet-stream', ''],
  ['/v1/jobs', FORM, FILE_PART],
  ['/jadiceServer/files', FORM, FILE_PART],
  ['/soap', 'text/xml', SOAP_START],
  ['/soap', MTOM, '--edge\r\nContent-ID: <a>\r\n\r\n'],
] as const;

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
let broker: Broker;
let gateway: Gateway;

beforeAll(async () => {
  broker = await shared(openBroker());
  const limits = { DOCGATE_MAX_UPLOAD: '1MiB', DOCGATE_IDLE_TIMEOUT: '1s' };
  gateway = await shared(startGateway({ ...broker.env, DOCGATE_WORKERS: '0', ...limits }));
});

/** Sends the start of a request and never its end, and gives the answer. */
async function unfinished(path: string, headers: Record<string, string>, start: string | Buffer) {
  const upload = request(gateway.url + path, { method: 'POST', headers, agent: false }).on('error', () => undefined);
  upload.write(start);
  upload.flushHeaders();
  const [answer] = (await once(upload, 'response')) as [IncomingMessage];
  const body = await text(answer);
  upload.destroy();
  return { status: answer.statusCode, body };
}

async function storedFiles() {
  const entries = await readdir(`${gateway.dataDir}/files`, { recursive: true, withFileTypes: true });
  return entries.filter((entry) => entry.isFile()).length;
}

async function amqpAnswer(through: Broker, body: Buffer | string) {
  const replyTo = await through.replyQueue();
  await through.request(body, { replyTo, headers: { filename: 'a.txt' } });
  return JSON.parse(String((await through.take(replyTo)).content));
}

describe('an upload that is too large', () => {
  const REFUSAL = /LIMIT_EXCEEDED.*DOCGATE_MAX_UPLOAD/s;

  test.each(UPLOADS)('is refused by its Content-Length at %s as %s', async (path, type) => {
    const headers = { 'content-type': type, 'content-length': String(2 ** 30) };
    expect((await unfinished(path, headers, '')).body).toMatch(REFUSAL);
  });

  test.each(UPLOADS)('is refused while it streams to %s as %s', async (path, type, start) => {
    expect((await unfinished(path, { 'content-type': type }, start + 'A'.repeat(2 << 20))).body).toMatch(REFUSAL);
  });

  test('is refused while it is unpacked', async () => {
    const headers = { 'content-type': 'text/xml', 'content-encoding': 'gzip' };
    expect((await unfinished('/soap', headers, gzipSync(SOAP_START + 'A'.repeat(8 << 20)))).body).toMatch(REFUSAL);
  });

  test('is rejected over AMQP', async () => {
    expect(JSON.stringify(await amqpAnswer(broker, Buffer.alloc(2 << 20)))).toMatch(REFUSAL);
    await broker.take(`${broker.prefix}.rejected`);
  });

  test('is not one of exactly the limit', async () => {
    const body = Buffer.alloc(1 << 20);
    expect((await fetch(`${gateway.url}/v1/files`, { method: 'POST', body })).status).toBe(201);
    expect((await post(gateway, '/v1/files', form([{ name: 'a', content: body }]))).status).toBe(201);
  });
});

test('stalled uploads get 408 and leave nothing behind, while those who wait for us go on', async () => {
  const { id } = await submit(gateway);
  const events = await fetch(`${gateway.url}/v1/jobs/${id}/events`);
  const waiting = fetch(`${gateway.url}/v1/jobs/${id}/result`, { headers: { prefer: 'wait=2' } });
  const before = await storedFiles();
  const answers = Promise.all(
    UPLOADS.map(([path, type, start]) => unfinished(path, { 'content-type': type }, start + 'A'.repeat(100_000))),
  );
  await until(async () => (await storedFiles()) > before, 'a file under way');
  for (const answer of await answers)
    expect(answer).toEqual({ status: 408, body: expect.stringContaining('DOCGATE_IDLE_TIMEOUT') });
  await until(async () => (await storedFiles()) === before, 'the removal of the partial files');
  expect((await waiting).status).toBe(202);
  await post(gateway, `/v1/jobs/${id}/cancel`);
  expect(await events.text()).toContain('"cancelled"');
});

test.each<[string, string | FormData, string]>([
  ['deep JSON', `{"parameters":${'['.repeat(100_000)}`, 'nests deeper'],
  ['deep XML', '<a>'.repeat(100), 'nests deeper'],
  ['a flood of JSON values', `[${'{},'.repeat(300_000)}{}]`, 'values'],
  ['a flood of XML tags', `<job>${'<a/>'.repeat(300_000)}</job>`, 'tags'],
  ['a long reference', JSON.stringify({ reference: 'x'.repeat(2000) }), 'reference'],
  ['a long parameter', JSON.stringify({ parameters: { password: 'x'.repeat(70_000) } }), 'password'],
  ['a long form field', form([NOTE], { reference: 'x'.repeat(70_000) }), 'reference'],
])('%s is over the limit', async (_case, body, cause) => {
  const response = await fetch(`${gateway.url}/v1/jobs`, { method: 'POST', body });
  expect(await response.json()).toMatchObject({ code: 'LIMIT_EXCEEDED', detail: expect.stringContaining(cause) });
});

test('brackets in a JSON string are no nesting', async () => {
  const reference = `\\"${'[{'.repeat(100)}\\`;
  expect((await submit(gateway, { reference, inputs: [inline(NOTE)] })).reference).toBe(reference);
});

test('a form cannot go on for ever outside its files', async () => {
  const { body } = await unfinished('/v1/jobs', { 'content-type': FORM }, Buffer.alloc(22 << 20, 'x'));
  expect(body).toMatch(/LIMIT_EXCEEDED.*outside its files/);
});

test('headers that are too large get a problem document', async () => {
  const response = await fetch(`${gateway.url}/v1/jobs`, { headers: { 'x-long': 'x'.repeat(100_000) } });
  expect(response.headers.get('content-type')).toContain('application/problem+json');
  expect(await response.json()).toMatchObject({ status: 431, code: 'LIMIT_EXCEEDED' });
});

test.each(['requests', 'work', 'rejected', 'waiting.anonymous'])(
  'a reply_to that names our queue "%s" is rejected',
  async (name) => {
    const replyTo = `${broker.prefix}.${name}`;
    await broker.request(NOTE.content, { replyTo, messageId: name, headers: { filename: NOTE.name } });
    const { properties } = await broker.take(`${broker.prefix}.rejected`);
    expect(properties).toMatchObject({
      messageId: name,
      headers: { error_message: expect.stringContaining("docgate's own queues") },
    });
  },
);

describe('a client that sends too much', () => {
  function limited(limit: Record<string, string>) {
    return own(startGateway({ DOCGATE_WORKERS: '0', ...limit }));
  }

  async function expectBusy(response: Response, setting: string) {
    expect([response.status, response.headers.get('retry-after')]).toEqual([429, expect.stringMatching(/^\d+$/)]);
    expect(await response.json()).toMatchObject({ code: 'BUSY', detail: expect.stringContaining(setting) });
  }

  test('is told at every HTTP door that its queue is full, until there is room', async () => {
    const server = await limited({ DOCGATE_MAX_QUEUED: '2' });
    const { id, inputs } = await submit(server);
    await submit(server);
    await expectBusy(await post(server, '/v1/jobs', form([NOTE])), 'DOCGATE_MAX_QUEUED');
    const jadiceJob = { templateId: 'x2pdf.xml', inputFiles: [{ fileId: inputs[0]!.fileId }] };
    await expectBusy(await post(server, '/jadiceServer/jobs', jadiceJob), 'DOCGATE_MAX_QUEUED');
    expect((await soap(server.url, SOAP_NOTE)).one('code')).toBe('BUSY');
    await post(server, `/v1/jobs/${id}/cancel`);
    await until(async () => (await post(server, '/v1/jobs', form([NOTE]))).status === 202, 'room in the queue');
  });

  test('is told at every HTTP door that it is over its rate, until it slows down', async () => {
    const server = await limited({ DOCGATE_RATE_LIMIT: '1' });
    const burst = <T>(send: () => Promise<T>) => Promise.all(Array.from({ length: 8 }, send));
    const responses = await burst(() => post(server, '/v1/jobs', form([NOTE])));
    await expectBusy(
      responses.find(({ status }) => status !== 202)!,
      'DOCGATE_RATE_LIMIT',
    );
    expect((await burst(() => soap(server.url, SOAP_NOTE))).map((answer) => answer.one('code'))).toContain('BUSY');
    await until(async () => (await post(server, '/v1/jobs', form([NOTE]))).status === 202, 'a job within the rate');
  });
});
