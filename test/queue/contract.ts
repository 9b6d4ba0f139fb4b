import { randomUUID } from 'node:crypto';
import { addClient, bearer, clientsCommand, type Client } from '../access/clients.ts';
import { jobsOf, numbered, openDataDir, referencesOf } from '../amqp/door.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startReceiver } from '../support/receiver.ts';
import { download, inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { ask, jsonOf, type QueueClient } from './client.ts';
import { SIGNED, verify } from './signature.ts';

interface Door {
  name: 'amqp' | 'jms';
  /** A client, and the gateway that serves it, which all cases may share. */
  shared(): { client: QueueClient; gateway: Gateway };
  openClient(): Promise<QueueClient>;
}

interface Deliveries {
  deliveries: { id: string; state: string; attempts: { error?: string }[] }[];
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
    expect(reply.headers).toEqual({ ...SIGNED, job_id: data.id, state: 'succeeded' });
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
    expect(reply.headers).toEqual({ ...SIGNED, job_id: expect.any(String), state: 'succeeded', filename: 'Grüße.pdf' });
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

  describe('with clients', () => withClients(door));
}

function withClients(door: Door): void {
  const shared = stoppedIn(afterAll);
  let client: QueueClient;
  let gateway: Gateway;
  let store: Record<string, string>;
  let busy: Client;
  let bound: Client;
  let allowed: string;
  const as = ({ apiKey }: Client, more: object = {}) => ({ ...headers, api_key: apiKey, ...more });
  const limit = (patterns: string) => docgate(['clients', 'set', 'bound', '--reply-queues', patterns], store);

  beforeAll(async () => {
    client = await shared(door.openClient());
    store = { DOCGATE_DATA_DIR: (await shared(openDataDir())).path };
    allowed = await client.replyQueue();
    busy = await addClient(store, 'busy');
    bound = await addClient(store, 'bound', '--reply-queues', `${allowed}*,@temporary`);
    gateway = await shared(startGateway({ ...client.env, ...store, DOCGATE_RATE_LIMIT: '2' }));
  });

  test.each([
    ['a notification', { reference: 'Grüße' }],
    ['a document', { reply: 'document' }],
    ['a rejection', { template: 'x2clay' }],
  ])('%s names its client, and its signature binds client, correlation id and body', async (_kind, more) => {
    const reply = await ask(client, NOTE.content, { correlationId: 'order:ä', headers: as(busy, more) });
    expect(reply.headers.client).toBe('busy');
    verify(reply, busy.webhookSecret);
    expect(() => verify(reply, bound.webhookSecret)).toThrow('No matching signature');
    const changes = [
      { correlationId: 'other' },
      { body: reply.body.subarray(1) },
      { headers: { ...reply.headers, client: 'bound' } },
    ];
    for (const change of changes) {
      expect(() => verify({ ...reply, ...change }, busy.webhookSecret)).toThrow('No matching signature');
    }
    if ('template' in more) await client.take(`${client.prefix}.rejected`);
  });

  test('a limited client is answered on its own and on temporary queues, and an emoji keeps the signature', async () => {
    for (const replyTo of [allowed, await client.temporaryQueue()]) {
      await client.request(
        { reference: '😀', inputs: [inline(NOTE)] },
        { replyTo, headers: { api_key: bound.apiKey } },
      );
      const reply = await client.take(replyTo);
      expect(jsonOf(reply).data.reference).toBe('😀');
      verify(reply, bound.webhookSecret);
    }
  });

  test('nothing is sent to a forbidden queue, whether or not the request has a key', async () => {
    const replyTo = await client.replyQueue();
    const tries = [
      { replyTo, headers: as(bound), code: 'FORBIDDEN' },
      { replyTo, headers, code: 'UNAUTHORIZED' },
    ];
    // ActiveMQ takes several queues in one address.
    if (door.name === 'jms') tries.push({ replyTo: `${allowed},${replyTo}`, headers: as(bound), code: 'FORBIDDEN' });
    for (const { code, ...options } of tries) {
      await client.request(NOTE.content, options);
      expect((await client.take(`${client.prefix}.rejected`)).headers.error_code).toBe(code);
    }
    await until(() => gateway.logs.filter(({ msg }) => msg === 'rejection not answered').length === tries.length);
    await client.request(NOTE.content, { replyTo, headers: as(busy) });
    expect((await client.take(replyTo)).headers.client).toBe('busy');
    expect(await jobsOf(gateway, bound.apiKey)).toHaveLength(2);
  });

  test('a request without a valid key is told so, unsigned, on a queue that all clients may use', async () => {
    for (const claim of [{ api_key: 'wrong' }, { JMSXUserID: 'busy' }] as Record<string, string>[]) {
      await client.request(NOTE.content, { replyTo: allowed, headers: { ...headers, ...claim } });
      const refusal = await client.take(allowed);
      expect([jsonOf(refusal).error.code, refusal.headers]).toEqual(['UNAUTHORIZED', {}]);
    }
  });

  // Neither the command nor the delivery's check depends on the broker.
  if (door.name === 'amqp') {
    test('a changed limit is listed, and holds for a reply that is sent again', async () => {
      expect(await limit('@temp')).toMatchObject({ stderr: expect.stringContaining('no pattern') });
      expect((await limit('')).code).toBe(0);
      expect(await clientsCommand(store, 'list')).toMatchObject([{ replyQueues: [] }, { replyQueues: null }]);
      const [job] = await jobsOf(gateway, bound.apiKey);
      const url = `${gateway.url}/v1/jobs/${job!.id}/deliveries`;
      const delivery = async () =>
        ((await (await fetch(url, { headers: bearer(bound) })).json()) as Deliveries).deliveries[0]!;
      await fetch(`${url}/${(await delivery()).id}/replay`, { method: 'POST', headers: bearer(bound) });
      await until(async () => (await delivery()).state === 'failed');
      expect((await delivery()).attempts.at(-1)!.error).toContain('no longer among');
    });
  }

  test('requests over the rate limit wait, and all become jobs', async () => {
    const references = numbered('a', 8);
    const options = { headers: { api_key: busy.apiKey } };
    await Promise.all(references.map((reference) => client.request({ reference, inputs: [inline(NOTE)] }, options)));
    const accepted = async () => (await referencesOf(gateway, busy.apiKey)).filter((name) => name.startsWith('a-'));
    await until(async () => (await accepted()).length >= references.length);
    expect(await accepted()).toEqual(references);
    await gateway.logged('request waits', { client: 'busy' });
  });
}
