import { randomBytes } from 'node:crypto';
import { amqpTransport } from '../../src/doors/amqp/transport.ts';
import type { DoorContext } from '../../src/doors/context.ts';
import type { Received, Receiver } from '../../src/doors/queue/transport.ts';
import { WaitingQueues } from '../../src/doors/queue/waiting-queues.ts';
import { createLogger } from '../../src/logging.ts';
import { Broker } from '../../src/queue/broker.ts';
import { readSettings } from '../../src/settings.ts';
import { QueueRecords } from '../../src/store/queue-records.ts';
import { openStore } from '../../src/store/store.ts';
import { AMQP_URL, openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { until } from '../support/until.ts';
import { drain, openDataDir } from './door.ts';

const own = stoppedIn(afterEach);
const log = createLogger('silent');

test('a long download is done once, while its message is renewed ahead of the consumer time-out', async () => {
  const queues = await own(openBroker());
  const broker = await Broker.connect(AMQP_URL, queues.prefix, log);
  const { database } = await openStore(readSettings({ DOCGATE_DATA_DIR: (await own(openDataDir())).path }), log);
  await own({ stop: async () => void (await Promise.all([broker.close(), database.close()])) });

  const amqp = amqpTransport(broker, { log } as DoorContext);
  const redelivered: boolean[] = [];
  const consumeWaiting = (client: string, receive: Receiver) =>
    amqp.consumeWaiting(client, (received) => {
      redelivered.push(received.redelivered);
      return receive(received);
    });
  let [started, finished] = [0, 0];
  async function download(received: Received) {
    started++;
    await until(() => redelivered.length >= 4, 'three renewals');
    await received.acknowledge();
    finished++;
  }
  const records = new QueueRecords(database);
  const waiting = await own(
    new WaitingQueues({ ...amqp, consumeWaiting }, records, randomBytes(32), download, log, 200),
  );
  await waiting.add({ client: 'anonymous', key: 'a', message: { body: Buffer.from('A note'), headers: {} } });

  await until(() => finished);
  await waiting.stop();
  expect(started).toBe(1);
  expect(redelivered).not.toContain(true);
  expect(await drain(queues, 'waiting.anonymous')).toEqual([]);
});
