import { createHash, randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { jobsOf, numbered, openDataDir, referencesOf } from '../amqp/door.ts';
import { ask, jsonOf } from '../queue/client.ts';
import { queueDoorContract } from '../queue/contract.ts';
import { ACTIVEMQ_PASSWORD, startActiveMq, type ActiveMq } from '../support/activemq.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { docgate, ROOT, run } from '../support/command.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { pdfText } from '../support/pdf.ts';
import { startProxy } from '../support/proxy.ts';
import { download, inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { jmsClient, type JmsClient } from './client.ts';

const shared = stoppedIn(afterAll);
const own = stoppedIn(afterEach);
const headers = { filename: NOTE.name };
let broker: ActiveMq;
let client: JmsClient;
let gateway: Gateway;

beforeAll(async () => {
  broker = await shared(startActiveMq());
  client = jmsClient(broker);
  // The shared gateway speaks TLS, and the others do not.
  const tls = { DOCGATE_STOMP_URL: broker.tlsUrl, NODE_EXTRA_CA_CERTS: broker.certificate };
  gateway = await shared(startGateway({ ...client.env, ...tls }));
});

const sha256 = (content: Buffer | string) => createHash('sha256').update(content).digest('hex');
const readiness = async ({ url }: Gateway) => (await (await fetch(`${url}/readyz`)).json()) as Record<string, unknown>;

describe('as a queue door', () =>
  queueDoorContract({ name: 'jms', shared: () => ({ client, gateway }), openClient: async () => jmsClient(broker) }));

test('the Java example gets the PDF of the sample mail on a temporary queue', async () => {
  const output = join(gateway.dataDir, 'claim.pdf');
  const args = [broker.jmsUrl, `${client.prefix}.requests`, output, `${ROOT}examples/claim.eml`];
  const user = { JMS_USER: 'docgate', JMS_PASSWORD: ACTIVEMQ_PASSWORD };
  expect(await run(`${ROOT}examples/jms/convert.sh`, args, user)).toMatchObject({ code: 0, stderr: '' });
  const subject = /^Subject: ([\w ]+)/m.exec(await readFile(args[3]!, 'utf8'))![1]!;
  expect(pdfText(await readFile(output))).toContain(subject.trim());
});

describe('a message', () => {
  test('of bytes arrives whole, however large, and JMSPriority is no option', async () => {
    const noise = randomBytes(3 * 2 ** 20);
    const { data } = jsonOf(await ask(client, noise, { headers: { filename: 'noise.bin' } }));
    expect(data).toMatchObject({ priority: 'normal', inputs: [{ sha256: sha256(noise) }] });
  });

  test("of text passes Java's own UTF-8 both ways", async () => {
    const text = 'Grüße 😀\0𠮷';
    expect(jsonOf(await ask(client, text, { headers })).data.inputs[0].sha256).toBe(sha256(text));
    const reference = 'Grüße 😀';
    expect(jsonOf(await ask(client, { reference, inputs: [inline(NOTE)] })).data.reference).toBe(reference);
  });

  test('of text is not read by the encoding that its XML declares', async () => {
    const { name, contentBase64 } = inline(NOTE);
    const xml = `<?xml version="1.0" encoding="ISO-8859-1"?><request><reference>Grüße</reference>
      <inputs><input><name>${name}</name><contentBase64>${contentBase64}</contentBase64></input></inputs></request>`;
    expect(jsonOf(await ask(client, xml)).data.reference).toBe('Grüße');
  });

  test('of text with a wrong content-length is rejected, and holds up no other', async () => {
    for (const length of [99_999_999, 2, 'many']) {
      const refusal = await ask(client, 'Some text', { headers: { ...headers, 'content-length': length } });
      expect(jsonOf(refusal).error.message).toContain('content-length');
      expect((await client.take(`${client.prefix}.rejected`)).body.toString()).toBe('Some text');
    }
    const reply = await ask(client, 'Some text', { headers: { ...headers, 'content-length': 9 } });
    expect(jsonOf(reply).data.inputs[0].sha256).toBe(sha256('Some text'));
  });

  test.each(['map', 'object'] as const)('of the kind %s is rejected with the reason', async (kind) => {
    const replyTo = await client.replyQueue();
    await client.request(NOTE.content, { kind, headers, replyTo });
    const error = { code: 'INVALID_REQUEST', message: expect.stringContaining('Send a BytesMessage or TextMessage') };
    expect(jsonOf(await client.take(replyTo)).error).toEqual(error);
    expect((await client.take(`${client.prefix}.rejected`)).headers.error_message).toEqual(error.message);
    // The broker keeps the content that docgate never saw.
    if (kind === 'map') expect((await client.take('ActiveMQ.DLQ')).body.toString()).toBe(NOTE.content.toString());
  });
});

describe('a reply', () => {
  test('to a temporary queue that has gone is given up at once, and harms no other', async () => {
    const queue = await broker.jms<string>({ do: 'openTemporary' });
    await broker.jms({ do: 'deleteTemporary', queue });
    await client.request(NOTE.content, { headers, replyTo: queue });
    const { jobId } = await gateway.logged('notification failed');
    const { deliveries } = JSON.parse((await download(`${gateway.url}/v1/jobs/${jobId}/deliveries`)).toString());
    expect(deliveries).toMatchObject([{ state: 'failed', attempts: [{ error: expect.stringContaining('gone') }] }]);
    expect(jsonOf(await ask(client, NOTE.content, { headers })).type).toBe('job.succeeded');
    expect(gateway.logs.filter(({ msg }) => msg === 'broker unreachable')).toEqual([]);
  });

  test.each(['mine,PREFIX.requests', 'PREFIX.*', 'PREFIX.waiting.other'])('to %s is refused', async (address) => {
    await client.request(NOTE.content, { headers, replyTo: address.replace('PREFIX', client.prefix) });
    expect((await client.take(`${client.prefix}.rejected`)).headers.error_code).toBe('FORBIDDEN');
  });
});

describe('the connection', () => {
  test('fails over to the next URL, and comes back after an outage with no job made twice', async () => {
    const other = jmsClient(broker);
    const [first, second] = [await own(startProxy(broker.url)), await own(startProxy(broker.url))];
    const behind = await own(startGateway({ ...other.env, DOCGATE_STOMP_URL: `${first.url},${second.url}` }));
    const replyTo = await other.replyQueue();
    const send = (reference: string) => other.request(NOTE.content, { replyTo, headers: { ...headers, reference } });
    const references = numbered('a', 4);

    for (const reference of references.slice(0, 2)) await send(reference);
    first.refuse();
    await behind.logged('broker connected', { broker: new URL(second.url).host });
    second.refuse();
    await until(async () => (await readiness(behind)).broker === 'down');
    expect(await readiness(behind)).toMatchObject({ ready: true });
    for (const reference of references.slice(2)) await send(reference);
    first.allow();

    const told = new Set<string>();
    while (told.size < references.length) told.add(jsonOf(await other.take(replyTo)).data.reference);
    expect(await referencesOf(behind)).toEqual(references);
    expect(JSON.stringify(behind.logs) + behind.stdout).not.toMatch(/p(@|%40)ss/);
  });

  test('that may not read the request queue makes the gateway unready', async () => {
    const url = broker.url.replace('docgate:', 'writer:');
    const refused = await own(startGateway({ ...jmsClient(broker).env, DOCGATE_STOMP_URL: url, DOCGATE_WORKERS: '0' }));
    await until(async () => !(await readiness(refused)).ready);
    expect(await readiness(refused)).toMatchObject({ broker: 'up', stalledDoors: ['jms'] });
    expect((await refused.logged('cannot consume')).cause).toMatch(/not authorized/);
  });

  test('is refused for a wrong password or an unknown certificate, and doctor says so', async () => {
    const urls = [broker.url.replace('docgate:', 'docgate:wrong'), broker.tlsUrl];
    const { path } = await own(openDataDir());
    const { code, stdout } = await docgate(['doctor'], { DOCGATE_STOMP_URL: urls.join(), DOCGATE_DATA_DIR: path });
    expect(code).toBe(1);
    expect(stdout).toMatch(/^FAIL +activemq .*password is invalid.*self-signed certificate.*DOCGATE_STOMP_URL/m);
  });
});

test('a request that crashes the gateway is parked until the retention is over, and its neighbours run once', async () => {
  const other = jmsClient(broker);
  const send = (reference: string) => other.request({ reference, inputs: [inline(NOTE)] });
  for (const reference of ['a', 'b', 'CRASH-THE-GATEWAY', 'c']) await send(reference);
  const count = (queue: string) => broker.jms<number>({ do: 'count', queue });
  const deadLetters = await count('ActiveMQ.DLQ');
  const fault = new URL('../amqp/crash-on-marker.mjs', import.meta.url);
  const store = { DOCGATE_DATA_DIR: (await own(openDataDir())).path, DOCGATE_WORKERS: '0', DOCGATE_RETENTION: '1s' };
  const start = () => own(startGateway({ ...other.env, ...store, NODE_OPTIONS: `--import=${fault.href}` }));

  let running: Gateway | undefined;
  await until(async () => {
    const jobs = running && (await jobsOf(running).catch(() => undefined));
    if (!jobs) running = await start().catch(() => undefined);
    return jobs && jobs.length >= 3 && running!.logs.some(({ msg }) => msg === 'request rejected');
  }, 'the jobs and the parked request');
  expect(await referencesOf(running!)).toEqual(['a', 'b', 'c']);
  await running!.logged('request rejected', { code: 'INTERNAL' });
  await until(async () => (await count(`${other.prefix}.rejected`)) === 0);
  expect(await count('ActiveMQ.DLQ')).toBe(deadLetters);
});
