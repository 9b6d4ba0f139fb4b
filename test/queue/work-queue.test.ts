import { createLogger } from '../../src/logging.ts';
import { Broker } from '../../src/queue/broker.ts';
import { EmbeddedQueue } from '../../src/queue/embedded.ts';
import { RabbitQueue } from '../../src/queue/rabbitmq.ts';
import type { WorkQueue } from '../../src/queue/work-queue.ts';
import { AMQP_URL, openBroker } from '../support/amqp.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { until } from '../support/until.ts';

const own = stoppedIn(afterEach);

async function openRabbitQueue(): Promise<WorkQueue> {
  const { prefix } = await own(openBroker());
  const broker = await Broker.connect(AMQP_URL, prefix, createLogger('silent'));
  await own({ stop: () => broker.close() });
  return new RabbitQueue(broker);
}

describe.each([
  ['embedded', async () => new EmbeddedQueue()],
  ['RabbitMQ', openRabbitQueue],
])('the %s queue', (_name, open) => {
  let queue: WorkQueue;

  beforeEach(async () => {
    queue = await open();
    for (const jobId of ['a', 'b', 'c']) await queue.publish(jobId);
  });

  const depthIs = (depth: number) => until(async () => (await queue.depth()) === depth, `a depth of ${depth}`);

  /** A consumer whose work lasts until `finish`. */
  async function consume(slots: number) {
    const taken: string[] = [];
    let finish!: () => void;
    const finished = new Promise<void>((resolve) => (finish = resolve));
    const consumer = queue.consume(slots, (jobId) => {
      taken.push(jobId);
      return finished;
    });
    await own({
      stop() {
        finish();
        return consumer.stop();
      },
    });
    return { consumer, taken, finish };
  }

  test('keeps tickets until there is a consumer, then hands out old and new ones in order', async () => {
    await depthIs(3);
    const { taken, finish } = await consume(1);
    finish();
    await queue.publish('d');
    await until(() => taken.length >= 4);
    expect(taken).toEqual(['a', 'b', 'c', 'd']);
    await depthIs(0);
  });

  test('gives a consumer no more than its slots, and the rest to another', async () => {
    const first = await consume(2);
    await until(() => first.taken.length >= 2);
    const second = await consume(2);
    await until(() => second.taken.length >= 1);
    expect([first.taken, second.taken]).toEqual([['a', 'b'], ['c']]);
  });

  test('uses up a ticket whose work throws, and frees its slot', async () => {
    const taken: string[] = [];
    await own(
      queue.consume(1, async (jobId) => {
        taken.push(jobId);
        throw new Error('The work failed');
      }),
    );
    await until(() => taken.length >= 3);
    expect(taken).toEqual(['a', 'b', 'c']);
  });

  test('stops only once the work in hand is done, and leaves the other tickets', async () => {
    const { consumer, taken, finish } = await consume(1);
    await until(() => taken.length >= 1);
    let stopped = false;
    const stopping = consumer.stop().then(() => (stopped = true));
    await depthIs(2);
    expect(stopped).toBe(false);
    finish();
    await stopping;

    const next = await consume(3);
    await until(() => next.taken.length >= 2);
    expect([taken, next.taken.sort()]).toEqual([['a'], ['b', 'c']]);
  });
});
