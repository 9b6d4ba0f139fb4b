import { randomUUID } from 'node:crypto';
import { addClient } from '../access/clients.ts';
import { jobsOf, numbered, openDataDir, referencesOf } from '../amqp/door.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver } from '../support/receiver.ts';
import { download, inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { ask, jsonOf, type QueueClient } from './client.ts';

interface Door {
  name: 'amqp' | 'jms';
  /** A client, and the gateway that serves it, which all cases may share. */
  shared(): { client: QueueClient; gateway: Gateway };
  openClient(): Promise<QueueClient>;
}

const headers = { filename: NOTE.name };

/** What every queue door does, whatever its broker. */
export function queueDoorContract(door: Door): void {
  const own = stoppedIn(afterEach);
  let client: QueueClient;
  let gateway: Gateway;
  const takeRejected = () => client.take(`${client.prefix}.rejected`);

  beforeAll(() => {
    ({ client, gateway } = door.shared());
  });

  test('a document with options in headers is answered on its reply queue', async () => {
    const reference = ' C:\\new\\case: 7 ';
    const options = { template: 'x2pdf', param_merge: false, reference, priority: 'high', private: 'mine' };
    const reply = await ask(client, NOTE.content, { correlationId: 'order:7', headers: { ...headers, ...options } });
    const { type, data } = jsonOf(reply);
    expect(type).toBe('job.succeeded');
    expect(data).toMatchObject({ door: door.name, reference, priority: 'high', inputs: [{ name: 'note.txt' }] });
    expect(String(data.parameters.merge)).toBe('false');
    expect(reply).toMatchObject({ correlationId: 'order:7', persistent: true, isText: true });
    expect(reply.headers).toEqual({ job_id: data.id, state: 'succeeded' });
    expect(pdfText(await download(data.results[0].url))).toContain('The parcel arrived');

    const { deliveries } = JSON.parse((await download(`${gateway.url}/v1/jobs/${data.id}/deliveries`)).toString());
    expect(deliveries).toMatchObject([{ kind: 'reply', id: reply.messageId }]);
  });

  test('a JSON request is read, and correlated by its message id', async () => {
    const replyTo = await client.replyQueue();
    const id = await client.request({ inputs: [inline(NOTE)] }, { replyTo, messageId: 'm-1' });
    const reply = await client.take(replyTo);
    expect(reply.correlationId).toBe(id);
    expect(pdfText(await download(jsonOf(reply).data.results[0].url))).toContain('The parcel arrived');
  });

  test('the audit trail has a request, its result and a rejection, and the reply has the traceparent', async () => {
    const traceparent = `00-${randomUUID().replaceAll('-', '')}-${'2e'.repeat(8)}-01`;
    const reply = await ask(client, NOTE.content, { headers: { ...headers, reply: 'document', traceparent } });
    expect(reply.headers.traceparent).toBe(traceparent);
    const about = { door: door.name, client: 'anonymous', traceparent };
    const done = { ...about, outcome: 'ok', jobId: reply.headers.job_id };
    expect((await gateway.logged('audit', { ...done, action: 'job.submit' })).from).toMatch(/^[\w.:-]+$/);
    await gateway.logged('audit', { ...done, action: 'download' });

    await client.request(NOTE.content, { headers: { ...headers, template: 'none', traceparent } });
    await takeRejected();
    await gateway.logged('audit', { ...about, action: 'job.submit', outcome: 'failed', code: 'UNKNOWN_TEMPLATE' });
  });

  test('a failed conversion is reported with its code and file name', async () => {
    const reply = await ask(client, Buffer.alloc(0), { headers: { filename: 'empty.pdf', reply: 'document' } });
    expect(reply.headers).toMatchObject({ state: 'failed' });
    expect(jsonOf(reply)).toMatchObject({
      type: 'job.failed',
      data: { error: { code: 'CORRUPT_INPUT', message: expect.stringContaining('empty.pdf') } },
    });
  });

  test('reply: document makes the result the body', async () => {
    const options = { correlationId: 'c', headers: { filename: 'Grüße.txt', reply: 'document' } };
    const reply = await ask(client, Buffer.from(NOTE.content), options);
    expect(pdfText(reply.body)).toContain('The parcel arrived');
    expect(reply).toMatchObject({
      contentType: 'application/pdf',
      correlationId: 'c',
      persistent: true,
      isText: false,
    });
    expect(reply.headers).toEqual({ job_id: expect.any(String), state: 'succeeded', filename: 'Grüße.pdf' });
  });

  test('one request can ask for both a reply and a callback with headers', async () => {
    const receiver = await own(startReceiver());
    const callback = {
      callback_url: receiver.url,
      callback_header_Authorization: 'Bearer secret-1',
      callback_header_X_Api_Key: 'secret-2',
      'callback_header_X-Odd_Name': 'secret-3',
    };
    const reply = await ask(client, NOTE.content, { headers: { ...headers, ...callback } });
    const [call] = await receiver.received();
    expect(JSON.parse(call!.body).data.id).toBe(jsonOf(reply).data.id);
    const sent = { authorization: 'Bearer secret-1', 'x-api-key': 'secret-2', 'x-odd_name': 'secret-3' };
    expect(call!.headers).toMatchObject(sent);
    expect(reply.body.toString() + JSON.stringify(gateway.logs)).not.toContain('secret-');
  });

  test.each([
    ['broken JSON', '{"inputs": [', {}, 'INVALID_REQUEST'],
    ['a document without a file name', '%PDF-1.7', {}, 'INVALID_REQUEST'],
    ['an unknown template', 'Some text', { ...headers, template: 'x2clay' }, 'UNKNOWN_TEMPLATE'],
    ['a misspelt kind of reply', 'Some text', { ...headers, reply: 'pdf' }, 'INVALID_REQUEST'],
  ])('%s is answered, kept in the rejected queue, and blocks nothing', async (_case, body, headers, code) => {
    const reply = await ask(client, body, { headers, correlationId: 'bad-1' });
    const { type, error } = jsonOf(reply);
    expect([type, error.code, reply.correlationId, reply.isText]).toEqual(['request.rejected', code, 'bad-1', true]);

    const rejected = await takeRejected();
    expect(rejected.body.toString()).toBe(body);
    expect(rejected.headers).toEqual({ ...headers, error_code: code, error_message: error.message });
    expect(jsonOf(await ask(client, { inputs: [inline(NOTE)] })).type).toBe('job.succeeded');
  });

  test('a rejected request is kept without its secrets', async () => {
    const secrets = { api_key: 'secret-1', param_password: 'secret-2', callback_header_Authorization: 'secret-3' };
    await ask(client, NOTE.content, { headers: { ...headers, ...secrets, template: 'x2clay' } });
    const rejected = await takeRejected();
    expect(rejected.headers).toMatchObject({ callback_header_Authorization: '***' });
    expect(JSON.stringify(rejected.headers)).not.toContain('secret-');
  });

  test("a reply address among docgate's own queues is refused", async () => {
    await client.request(NOTE.content, { headers, replyTo: `${client.prefix}.requests` });
    expect((await takeRejected()).headers.error_code).toBe('FORBIDDEN');
  });

  test('a repeat tells its own reply queue of the first job, and another request under its id is refused', async () => {
    const options = { headers, messageId: randomUUID() };
    const first = jsonOf(await ask(client, NOTE.content, options));
    expect(jsonOf(await ask(client, NOTE.content, options)).data.id).toBe(first.data.id);
    expect(jsonOf(await ask(client, 'Another text', options)).error.code).toBe('CONFLICT');
    expect((await takeRejected()).messageId).toBe(options.messageId);
  });

  test('with clients, a request needs a key, and those over the rate limit wait and all become jobs', async () => {
    const busy = await own(door.openClient());
    const store = { DOCGATE_DATA_DIR: (await own(openDataDir())).path };
    const key = (await addClient(store, 'busy')).apiKey!;
    const limited = await own(startGateway({ ...busy.env, ...store, DOCGATE_WORKERS: '0', DOCGATE_RATE_LIMIT: '10' }));
    for (const claim of [{ api_key: 'wrong' }, { JMSXUserID: 'busy' }] as Record<string, string>[]) {
      const refusal = await ask(busy, NOTE.content, { headers: { ...headers, ...claim } });
      expect(jsonOf(refusal).error.code).toBe('UNAUTHORIZED');
    }

    for (const reference of numbered('a', 40)) {
      await busy.request({ reference, inputs: [inline(NOTE)] }, { headers: { api_key: key } });
    }
    await until(async () => (await jobsOf(limited, key)).length >= 40);
    expect(await referencesOf(limited, key)).toEqual(numbered('a', 40));
    await limited.logged('request waits', { client: 'busy' });
  });
}
