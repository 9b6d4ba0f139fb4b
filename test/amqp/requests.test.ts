import type { GetMessage, Options } from 'amqplib';
import { openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver } from '../support/receiver.ts';
import { download, inline, NOTE } from '../support/rest.ts';

const shared = stoppedIn(afterAll);
const headers = { filename: NOTE.name };
let broker: Broker;
let gateway: Gateway;

beforeAll(async () => {
  broker = await shared(openBroker());
  gateway = await shared(startGateway({ ...broker.env, DOCGATE_WORKERS: '1' }));
});

const bodyOf = (message: GetMessage) => JSON.parse(message.content.toString());

async function ask(body: Buffer | string | object, options: Options.Publish = {}): Promise<GetMessage> {
  const replyTo = await broker.replyQueue();
  await broker.request(body, { replyTo, ...options });
  return broker.take(replyTo);
}

test('a document with options in headers is answered on its reply queue', async () => {
  const reply = await ask(NOTE.content, {
    correlationId: 'order-7',
    headers: { ...headers, template: 'x2pdf', param_merge: 'false', reference: 'parcel', private: 'mine' },
  });
  const { type, data } = bodyOf(reply);
  expect(type).toBe('job.succeeded');
  expect(data).toMatchObject({ reference: 'parcel', inputs: [{ name: 'note.txt' }] });
  expect(String(data.parameters.merge)).toBe('false');
  expect(reply.properties).toMatchObject({ correlationId: 'order-7', deliveryMode: 2 });
  expect(reply.properties.headers).toEqual({ job_id: data.id, state: 'succeeded', JMSType: 'TextMessage' });
  expect(pdfText(await download(data.results[0].url))).toContain('The parcel arrived');
  await gateway.logged('job started', { jobId: data.id });
});

test('a JSON request is read whatever its content type, and correlated by its message id', async () => {
  const reply = await ask({ inputs: [inline(NOTE)] }, { contentType: 'application/octet-stream', messageId: 'm-1' });
  expect(reply.properties.correlationId).toBe('m-1');
  expect(pdfText(await download(bodyOf(reply).data.results[0].url))).toContain('The parcel arrived');
});

test('a failed conversion is reported with its code and file name', async () => {
  const reply = await ask('', { headers: { filename: 'empty.pdf' } });
  expect(reply.properties.headers).toMatchObject({ state: 'failed' });
  expect(bodyOf(reply)).toMatchObject({
    type: 'job.failed',
    data: { error: { code: 'CORRUPT_INPUT', message: expect.stringContaining('empty.pdf') } },
  });
});

test('one request can ask for both a reply and a callback', async () => {
  const receiver = await shared(startReceiver());
  const reply = await ask(NOTE.content, { headers: { ...headers, callback_url: receiver.url } });
  const [call] = await receiver.received();
  expect(JSON.parse(call!.body).data.id).toBe(bodyOf(reply).data.id);
});

test.each([
  ['broken JSON', '{"inputs": [', {}, 'INVALID_REQUEST'],
  ['a document without a file name', '%PDF-1.7', {}, 'INVALID_REQUEST'],
  ['an unknown template', 'Some text', { ...headers, template: 'x2clay' }, 'UNKNOWN_TEMPLATE'],
])('%s is answered, kept in the rejected queue, and blocks nothing', async (_case, body, headers, code) => {
  const reply = await ask(body, { headers, correlationId: 'bad-1' });
  const { type, error } = bodyOf(reply);
  expect([type, error.code, reply.properties.correlationId]).toEqual(['request.rejected', code, 'bad-1']);

  const rejected = await broker.take(`${broker.prefix}.rejected`);
  expect(rejected.content.toString()).toBe(body);
  expect(Object.values(rejected.properties.headers!)).toContainEqual(expect.stringContaining(error.message));
  expect(bodyOf(await ask({ inputs: [inline(NOTE)] })).type).toBe('job.succeeded');
});
