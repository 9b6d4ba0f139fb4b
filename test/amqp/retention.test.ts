import { openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway } from '../support/gateway.ts';
import { until } from '../support/until.ts';
import { drain } from './door.ts';

const own = stoppedIn(afterEach);
const HOUR = 3_600_000;

/** A rejected queue with other arguments than docgate gives it now, and a request as release 0.1.0 parked it. */
async function openOldQueue() {
  const broker = await own(openBroker());
  const queue = `${broker.prefix}.rejected`;
  await broker.channel.assertQueue(queue, { arguments: { 'x-queue-type': 'quorum' } });
  const properties = { messageId: 'old', replyTo: 'mine', headers: { error_code: 'INVALID_REQUEST' } };
  broker.channel.sendToQueue(queue, Buffer.from('old'), properties);
  await broker.channel.waitForConfirms();
  const start = (retention: string) =>
    own(startGateway({ ...broker.env, DOCGATE_WORKERS: '0', DOCGATE_RETENTION: retention }));
  return { broker, queue, properties, start, depth: async () => (await broker.channel.checkQueue(queue)).messageCount };
}

test('rejected requests go after the retention, also behind one that was parked without an expiration', async () => {
  const { broker, start, depth } = await openOldQueue();
  const gateway = await start('500ms');
  await broker.request('{');
  await gateway.logged('request rejected');
  await until(async () => (await depth()) === 0);
  await gateway.terminate();
  expect(await drain(broker, 'rejected')).toEqual([]);
});

test('one without an expiration gets a whole retention, and one parked under a longer retention does not', async () => {
  const { broker, queue, properties, start } = await openOldQueue();
  const timestamp = Math.floor((Date.now() - 2 * HOUR) / 1000);
  broker.channel.sendToQueue(queue, Buffer.from('overdue'), { timestamp, expiration: 100 * HOUR });
  await broker.channel.waitForConfirms();
  const gateway = await start('1h');
  await gateway.logged('rejected requests put under the retention', { count: 2 });
  await gateway.terminate();
  const kept = await until(async () => {
    const messages = await drain(broker, 'rejected');
    return messages.length > 0 && messages;
  });
  expect(kept).toMatchObject([
    { content: Buffer.from('old'), properties: { ...properties, expiration: String(HOUR) } },
  ]);
});
