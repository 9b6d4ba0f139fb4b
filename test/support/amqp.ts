import { randomUUID } from 'node:crypto';
import { connect, type ConfirmChannel, type GetMessage, type Options } from 'amqplib';
import { until } from './until.ts';

export const AMQP_URL = process.env.TEST_AMQP_URL || 'amqp://guest:guest@127.0.0.1:5672';

const GATEWAY_QUEUES = ['requests', 'rejected', 'work', 'waiting.anonymous', 'waiting.@admin'];

export interface Broker {
  prefix: string;
  /** Settings that attach a gateway to these queues. */
  env: { DOCGATE_AMQP_URL: string; DOCGATE_AMQP_PREFIX: string };
  channel: ConfirmChannel;
  /** Waits until a gateway has declared the request queue. */
  ready(): Promise<void>;
  /** Declares a new queue for replies and gives its name. */
  replyQueue(): Promise<string>;
  /** Publishes to the request queue, once a gateway has declared it. An object is sent as JSON. */
  request(body: Buffer | string | object, options?: Options.Publish): Promise<void>;
  /** Waits for a queue's next message and takes it. */
  take(queue: string): Promise<GetMessage>;
  /** Deletes the queues. Stop the gateways first, or they declare them again. */
  stop(): Promise<void>;
}

/** A client of the test broker, with a queue prefix that no other test has. */
export async function openBroker(): Promise<Broker> {
  const prefix = `docgate-test-${randomUUID()}`;
  const queues = GATEWAY_QUEUES.map((name) => `${prefix}.${name}`);
  const connection = await connect(AMQP_URL, { noDelay: true });
  const channel = await connection.createConfirmChannel();

  async function ready(): Promise<void> {
    await until(async () => {
      // Asking for a missing queue closes the channel, so each try has its own.
      const probe = (await connection.createChannel()).on('error', () => {});
      const found = await probe.checkQueue(`${prefix}.requests`).catch(() => undefined);
      if (found) await probe.close();
      return found;
    }, 'the request queue');
  }

  return {
    prefix,
    env: { DOCGATE_AMQP_URL: AMQP_URL, DOCGATE_AMQP_PREFIX: prefix },
    channel,
    ready,
    async replyQueue() {
      const name = `${prefix}.replies-${queues.length}`;
      queues.push(name);
      await channel.assertQueue(name, { durable: true });
      return name;
    },
    async request(body, options = {}) {
      const content = Buffer.isBuffer(body)
        ? body
        : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
      await ready();
      channel.sendToQueue(`${prefix}.requests`, content, { persistent: true, ...options });
      await channel.waitForConfirms();
    },
    take: (queue) => until(() => channel.get(queue, { noAck: true }), `a message in ${queue}`),
    async stop() {
      const cleaner = await connection.createChannel();
      for (const queue of queues) await cleaner.deleteQueue(queue);
      await connection.close();
    },
  };
}
