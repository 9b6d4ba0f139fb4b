import { randomUUID } from 'node:crypto';
import type { Options } from 'amqplib';
import fc from 'fast-check';
import { openBroker, type Broker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway, type Gateway } from '../support/gateway.ts';
import { inline, NOTE } from '../support/rest.ts';
import { until } from '../support/until.ts';
import { drain, jobsOf, numbered, referencesOf } from './door.ts';

const own = stoppedIn(afterEach);

async function start(broker?: Broker): Promise<{ broker: Broker; gateway: Gateway }> {
  broker ??= await own(openBroker());
  return { broker, gateway: await own(startGateway({ ...broker.env, DOCGATE_WORKERS: '0' })) };
}

async function readiness({ url }: Gateway) {
  const response = await fetch(`${url}/readyz`);
  return { status: response.status, ...((await response.json()) as object) };
}

/** amqplib writes 64 KiB of headers at most. Bytes that are not UTF-8 take three times their room once they are read. */
const swelling = (bytes: number) => Buffer.alloc(bytes, 0xff);

test('a refused request with long headers that are not ASCII is parked, and its neighbours run once', async () => {
  const { broker, gateway } = await start();
  const long = numbered('param_p', 12).map((name) => [name, swelling(2000)]);
  await broker.request('Text', { headers: { filename: 'a.txt', ...Object.fromEntries(long) } });
  for (const reference of numbered('a', 20)) await broker.request({ reference, inputs: [inline(NOTE)] });

  const { properties } = await broker.take(`${broker.prefix}.rejected`);
  expect(properties.headers).toMatchObject({ error_code: 'INVALID_REQUEST', 'param_p-10': '\ufffd'.repeat(666) });
  await until(async () => (await jobsOf(gateway)).length >= 20);
  expect(await referencesOf(gateway)).toEqual(numbered('a', 20));
});

const short = fc.oneof(fc.string({ unit: 'binary', maxLength: 50 }), fc.constantFrom('', '\0', 'é'.repeat(127)));
const value = fc.oneof(
  short,
  fc.nat(2100).map(swelling),
  fc.nat(500).map((count) => '😀'.repeat(count)),
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => ({ '!': 'double', value })),
  fc.constantFrom(true, null, [1, ['a']], { a: { b: 1 } }, { '!': 'timestamp', value: 1 }, 'document', 'high'),
);
const KNOWN = 'filename template reference priority reply api_key callback_key JMSMessageID JMSCorrelationID';
const name = fc.oneof(
  fc.constantFrom(...KNOWN.split(' '), 'x-delivery-count', 'error_code', 'constructor'),
  fc.string({ unit: 'binary', maxLength: 50 }).map((rest) => `param_${rest}`),
  short,
);
const swollen = fc.constant(Object.fromEntries(numbered('param_p', 24).map((each) => [each, swelling(2000)])));
const properties = fc.record(
  {
    headers: fc.oneof(
      { weight: 9, arbitrary: fc.dictionary(name, value, { maxKeys: 24 }) },
      { weight: 1, arbitrary: swollen },
    ),
    contentType: short,
    contentEncoding: short,
    correlationId: short,
    replyTo: short,
    messageId: short,
    type: short,
    appId: short,
    priority: fc.nat(255),
    timestamp: fc.nat(),
    persistent: fc.boolean(),
  },
  { requiredKeys: ['headers'] },
);

test('whatever its headers and properties, a message becomes one job or is parked once', async () => {
  const { broker, gateway } = await start();
  let jobs = 0;
  await fc.assert(
    fc.asyncProperty(properties, fc.boolean(), async (options: Options.Publish, isDocument) => {
      // An id that was used before would rightly make no job.
      const messageId = options.messageId ? options.messageId.slice(0, 50) + randomUUID() : undefined;
      const headers = { ...options.headers, ...(isDocument && { filename: 'a.txt' }) };
      const body = JSON.stringify({ reference: randomUUID(), inputs: [inline(NOTE)] });
      await broker.request(body, { ...options, headers, messageId });
      const outcomes = await until(async () => {
        const parked = (await drain(broker, 'rejected')).map((message) => message.content.toString());
        const accepted = gateway.logs.filter(({ msg }) => msg === 'job accepted').slice(jobs);
        jobs += accepted.length;
        return parked.length + accepted.length > 0 && [...parked, ...accepted.map(() => body)];
      }, 'a job or a parked request');
      expect(outcomes).toEqual([body]);
    }),
    { seed: 15, numRuns: 60, endOnFailure: true },
  );
  expect(jobs).toBeGreaterThan(5);
  expect(await jobsOf(gateway)).toHaveLength(jobs);
  expect(await drain(broker, 'rejected')).toEqual([]);
  expect(await readiness(gateway)).toMatchObject({ status: 200 });
});

test('a door that may not consume is not ready, until it may', async () => {
  const broker = await own(openBroker());
  const { queue } = await broker.channel.assertQueue(`${broker.prefix}.requests`);
  const { consumerTag } = await broker.channel.consume(queue, () => {}, { exclusive: true });
  const { gateway } = await start(broker);
  await until(async () => (await readiness(gateway)).status === 503);
  const parts = { database: 'up', files: 'up', broker: 'up' };
  expect(await readiness(gateway)).toMatchObject({ ready: false, ...parts, stalledDoors: ['amqp'] });
  await broker.channel.cancel(consumerTag);
  await until(async () => (await readiness(gateway)).status === 200);
});

test('requests that the rejected queue does not take are kept, and a door full of them is not ready', async () => {
  const broker = await own(openBroker());
  const rejected = `${broker.prefix}.rejected`;
  await broker.channel.assertQueue(rejected, { arguments: { 'x-max-length': 0, 'x-overflow': 'reject-publish' } });
  const { gateway } = await start(broker);
  await broker.request('{');
  for (const reference of numbered('a', 10)) await broker.request({ reference, inputs: [inline(NOTE)] });
  for (const body of numbered('{', 7)) await broker.request(body);
  await until(async () => (await readiness(gateway)).status === 503);
  expect(await referencesOf(gateway)).toEqual(numbered('a', 10));

  await broker.channel.deleteQueue(rejected);
  await until(() => gateway.logs.filter(({ msg }) => msg === 'request rejected').length === 8);
  expect(await drain(broker, 'rejected')).toHaveLength(8);
  await until(async () => (await readiness(gateway)).status === 200);
});
