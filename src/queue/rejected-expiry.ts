// Makes RabbitMQ drop rejected requests after the retention, whatever arguments their queue was declared with.
//
// Each message has an expiration, but the broker looks only at the first in a queue. One without an expiration, as release
// 0.1.0 parked them, would keep all behind it for ever. So would, for a while, one that was parked under a longer retention.
import { randomUUID } from 'node:crypto';
import type { GetMessage, Options } from 'amqplib';
import { messageOf } from '../errors.ts';
import type { Logger } from '../logging.ts';
import { Routine } from '../timing.ts';
import type { Connection } from './connection.ts';
import type { Publisher } from './publisher.ts';
import type { Consumer } from './work-queue.ts';

// RabbitMQ refuses an expiration of more than ten years.
const LONGEST_EXPIRATION = 3650 * 86_400_000;
// Each look counts as a delivery of the first message, and a queue that an operator made may limit those.
const LOOK_INTERVAL = 86_400_000;
const RETRY_INTERVAL = 60_000;
/** The broker's own headers, and those that would send a copy to other queues. */
const BROKER_HEADER = /^(x-.*|B?CC)$/s;

export function expiringAfter(retention: number): Pick<Options.Publish, 'timestamp' | 'expiration'> {
  return { timestamp: Math.ceil(Date.now() / 1000), expiration: Math.ceil(Math.min(retention, LONGEST_EXPIRATION)) };
}

export class RejectedExpiry implements Consumer {
  readonly #routine: Routine;
  #nextLook = 0;
  #stopped = false;

  constructor(
    private readonly connection: Connection,
    private readonly publisher: Publisher,
    private readonly queue: string,
    private readonly retention: number,
    private readonly log: Logger,
  ) {
    this.#routine = new Routine(
      RETRY_INTERVAL,
      () => this.#clearHead(),
      (error) => log.warn({ queue, cause: messageOf(error) }, 'rejected requests not expired'),
    );
    this.#routine.wake();
  }

  stop(): Promise<void> {
    this.#stopped = true;
    return this.#routine.stop();
  }

  /** Goes on until the first message is one that the broker will drop in time. */
  async #clearHead(): Promise<void> {
    if (Date.now() < this.#nextLook || this.connection.outage) return;
    await this.connection.declare(this.queue);
    const channel = await this.connection.channel();
    let cleared = 0;
    try {
      while (!this.#stopped) {
        const message = await channel.get(this.queue);
        if (!message) break;
        if (message.properties.expiration === undefined) await this.#parkAgain(message);
        else if (!this.#isOverdue(message)) break;
        channel.ack(message);
        cleared++;
      }
      if (cleared > 0)
        this.log.info({ queue: this.queue, count: cleared }, 'rejected requests put under the retention');
      this.#nextLook = Date.now() + LOOK_INTERVAL;
    } finally {
      // This returns the message that is in hand to its place.
      await channel.close().catch(() => undefined);
    }
  }

  #isOverdue({ properties }: GetMessage): boolean {
    return Number(properties.timestamp) * 1000 + this.retention < Date.now();
  }

  /** Nothing tells how old such a message is, so its retention starts now. */
  #parkAgain({ content, properties }: GetMessage): Promise<void> {
    const { messageId, correlationId, replyTo, contentType } = properties as Options.Publish;
    const kept = Object.entries(properties.headers ?? {}).filter(([name]) => !BROKER_HEADER.test(name));
    return this.publisher.publish(this.queue, content, {
      messageId: messageId ?? randomUUID(),
      correlationId,
      replyTo,
      contentType,
      headers: Object.fromEntries(kept),
      ...expiringAfter(this.retention),
    });
  }
}
