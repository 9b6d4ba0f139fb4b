import { randomBytes, randomUUID } from 'node:crypto';
import type { Message, Options } from 'amqplib';
import sharp from 'sharp';
import { parse } from 'yaml';
import { SIGNED } from '../queue/signature.ts';
import { openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { download, inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { asyncApiFaults, schemaFaults } from './schemas.ts';

const shared = stoppedIn(afterAll);
const headers = { filename: NOTE.name };
let broker: Broker;
let gateway: Gateway;

beforeAll(async () => {
  broker = await shared(openBroker());
  gateway = await shared(startGateway({ ...broker.env, DOCGATE_WORKERS: '1' }));
});

const bodyOf = (message: Message) => JSON.parse(message.content.toString());
const get = async (path: string) => JSON.parse((await download(gateway.url + path)).toString());

async function ask(body: Buffer | string | object, options: Options.Publish): Promise<Message> {
  const replyTo = await broker.replyQueue();
  await broker.request(body, { replyTo, ...options });
  return broker.take(replyTo);
}

function deliveryWhen(jobId: string, state: string) {
  return until(async () => {
    const [delivery] = (await get(`/v1/jobs/${jobId}/deliveries`)).deliveries;
    return delivery?.state === state && delivery.attempts.length > 0 && delivery;
  }, `a ${state} delivery`);
}

describe('reply: document', () => {
  test('gives the notification for several results', async () => {
    const request = { inputs: [inline(NOTE), inline(NOTE)], parameters: { merge: false } };
    expect(bodyOf(await ask(request, { headers: { reply: 'document' } })).data.results).toHaveLength(2);
  });

  test('gives the notification for a result above 8 MiB', async () => {
    const raw = { width: 1800, height: 1700, channels: 3 } as const;
    const noise = await sharp(randomBytes(1800 * 1700 * 3), { raw })
      .png({ compressionLevel: 0 })
      .toBuffer();
    const reply = await ask(noise, { headers: { filename: 'noise.png', reply: 'document' } });
    expect(bodyOf(reply).data.results[0].size).toBeGreaterThan(8 * 2 ** 20);
  });
});

test('a direct reply is sent once, and counts as delivered', async () => {
  const replyTo = 'amq.rabbitmq.reply-to';
  const replies: Message[] = [];
  await broker.channel.consume(replyTo, (reply) => replies.push(reply!), { noAck: true });
  await broker.request(NOTE.content, { replyTo, headers });
  const delivery = await deliveryWhen(bodyOf(await until(() => replies[0])).data.id, 'delivered');
  expect([delivery.attempts.length, replies.length]).toEqual([1, 1]);
});

test('a reply whose queue is missing shows as a failed attempt, and arrives once the queue exists', async () => {
  const replyTo = await broker.replyQueue();
  await broker.channel.deleteQueue(replyTo);
  await broker.request(NOTE.content, { replyTo, headers: { ...headers, reference: 'no-queue' } });
  const jobId = String((await gateway.logged('notification failed')).jobId);
  expect((await deliveryWhen(jobId, 'pending')).attempts[0].error).toBe(`The queue "${replyTo}" does not exist.`);

  await broker.channel.assertQueue(replyTo, { durable: true });
  expect(bodyOf(await broker.take(replyTo)).data).toMatchObject({ id: jobId, reference: 'no-queue' });
  await deliveryWhen(jobId, 'delivered');
});

describe("a message shaped as RabbitMQ's JMS client sends it", () => {
  const jms = (more: object = {}) => ({
    contentType: 'application/octet-stream',
    priority: 4,
    headers: {
      JMSMessageID: `ID:${randomUUID()}`,
      JMSDeliveryMode: 'PERSISTENT',
      JMSPriority: 4,
      JMSTimestamp: { '!': 'long', value: Date.now() },
      ...more,
    },
  });

  test('is answered as a TextMessage under its message id, with none of its own headers', async () => {
    const { name, contentBase64 } = inline(NOTE);
    const options = jms({ JMSType: 'TextMessage' });
    const input = `<input><name>${name}</name><contentBase64>${contentBase64}</contentBase64></input>`;
    const { properties } = await ask(`<request><inputs>${input}</inputs></request>`, options);
    expect(properties.correlationId).toBe(options.headers.JMSMessageID);
    expect(properties.headers).toEqual({
      ...SIGNED,
      job_id: expect.any(String),
      state: 'succeeded',
      JMSType: 'TextMessage',
    });
  });

  test('is answered under its JMSCorrelationID, unless no reply could carry that', async () => {
    const reply = await ask(NOTE.content, jms({ ...headers, JMSCorrelationID: 'order-9' }));
    expect(reply.properties.correlationId).toBe('order-9');
    const refusal = await ask(NOTE.content, jms({ ...headers, JMSCorrelationID: 'x'.repeat(256) }));
    expect(bodyOf(refusal).error.message).toContain('JMSCorrelationID');
  });

  test('makes no second job when it is repeated under its JMSMessageID', async () => {
    const options = jms(headers);
    const first = bodyOf(await ask(NOTE.content, options));
    expect(bodyOf(await ask(NOTE.content, options)).data.id).toBe(first.data.id);
  });

  test('is refused with the way out when its body is serialised', async () => {
    const body = Buffer.from(
      '\xac\xed\x00\x05\x77\x31\x00\x2fcom.rabbitmq.jms.client.message.RMQBytesMessage',
      'latin1',
    );
    const { error } = bodyOf(await ask(body, jms(headers)));
    expect(error).toEqual({ code: 'INVALID_REQUEST', message: expect.stringContaining('amqp=true') });
  });
});

describe('the AsyncAPI document', () => {
  test('fits the official schema, and names the queues', async () => {
    const document = await get('/asyncapi.json');
    expect(asyncApiFaults(document)).toEqual([]);
    expect(document.channels.requests.address).toBe(`${broker.prefix}.requests`);
    expect(parse((await download(`${gateway.url}/asyncapi.yaml`)).toString())).toEqual(document);
  });

  test('describes the messages that really pass', async () => {
    const { components } = await get('/asyncapi.json');
    const { messages } = components;
    const faults = (schema: object, value: unknown) => schemaFaults({ ...schema, components }, value);
    const request = { inputs: [inline(NOTE)] };
    expect(faults(messages.request.payload, request)).toEqual([]);
    for (const [name, reply] of [
      ['notification', await ask(request, {})],
      ['rejection', await ask('{', {})],
    ] as const) {
      expect(faults(messages[name].payload, bodyOf(reply))).toEqual([]);
      expect(faults(messages[name].headers, reply.properties.headers)).toEqual([]);
      expect(faults(messages[name].payload, request)).not.toEqual([]);
    }
  });
});
