import { setMaxListeners } from 'node:events';
import type { Channel, ConsumeMessage } from 'amqplib';
import { messageOf } from '../errors.ts';
import type { Logger } from '../logging.ts';
import { pause, Tasks } from '../timing.ts';
import type { Connection } from './connection.ts';
import type { Subscription } from './work-queue.ts';

const RESUBSCRIBE_DELAY = 250;
// When a quorum queue is deleted and made anew, RabbitMQ 3.10 may keep its consumers and yet deliver nothing to them.
// Nothing tells that from an empty queue, so a consumer that has had no work for this long starts again.
const RENEW_WHEN_IDLE = 10_000;
// Far longer than it takes to subscribe again.
const STALLED_AFTER = 3000;

/**
 * Resolves to true to acknowledge the message. The signal aborts when the subscription stops or its channel is lost;
 * only then may the handler give false, which leaves the message to the broker to deliver again. A handler that must know
 * when the broker has heard calls `acknowledge` itself, and then gives false too.
 */
export type MessageHandler = (
  message: ConsumeMessage,
  signal: AbortSignal,
  acknowledge: () => Promise<void>,
) => Promise<boolean>;

/** Consumes one of our queues until stopped, through lost connections, closed channels and a deleted queue. */
export function subscribe(
  connection: Connection,
  queue: string,
  prefetch: number,
  handle: MessageHandler,
  log: Logger,
): Subscription {
  const stopping = new AbortController();
  const tasks = new Tasks();
  let unsubscribedAt: number | undefined = Date.now();

  async function settle(channel: Channel, message: ConsumeMessage, over: AbortController): Promise<void> {
    const acknowledge = async (): Promise<void> => {
      try {
        channel.ack(message);
        // An acknowledgement has no answer, but a command that follows it has.
        await channel.prefetch(prefetch);
      } catch (error) {
        over.abort();
        throw error;
      }
    };
    try {
      if (await handle(message, over.signal, acknowledge)) channel.ack(message);
    } catch (error) {
      log.warn({ queue, cause: messageOf(error) }, 'message left to the broker');
      await channel.close().catch(() => undefined);
    }
  }

  async function consumeOnce(): Promise<void> {
    await connection.declare(queue);
    const channel = await connection.channel();
    const over = new AbortController();
    setMaxListeners(0, over.signal);
    const ended = new Promise((resolve) => over.signal.addEventListener('abort', resolve));
    const end = (): void => over.abort();
    channel.once('close', end);
    stopping.signal.addEventListener('abort', end);
    const idle = setInterval(() => tasks.size === 0 && end(), RENEW_WHEN_IDLE);
    try {
      if (stopping.signal.aborted) return;
      await channel.prefetch(prefetch);
      // `null` is the broker cancelling us.
      const { consumerTag } = await channel.consume(queue, (message) => {
        idle.refresh();
        if (!message) end();
        else if (!over.signal.aborted) tasks.add(settle(channel, message, over));
      });
      unsubscribedAt = undefined;
      await ended;
      unsubscribedAt = Date.now();
      if (!stopping.signal.aborted) return;
      await channel.cancel(consumerTag);
      await tasks.settled();
    } finally {
      clearInterval(idle);
      stopping.signal.removeEventListener('abort', end);
      await channel.close().catch(() => undefined);
    }
  }

  async function keepConsuming(): Promise<void> {
    let lastCause = '';
    while (!stopping.signal.aborted) {
      const rested = pause(RESUBSCRIBE_DELAY, stopping.signal);
      await consumeOnce().catch((error: unknown) => {
        const cause = messageOf(error);
        if (cause !== lastCause && !connection.outage) log.warn({ queue, cause }, 'cannot consume');
        lastCause = cause;
        if (connection.outage) unsubscribedAt = Date.now();
      });
      await rested;
    }
    await tasks.settled();
  }

  const consuming = keepConsuming();
  return {
    get stalled(): boolean {
      return !connection.outage && unsubscribedAt !== undefined && Date.now() - unsubscribedAt > STALLED_AFTER;
    },
    stop: (): Promise<void> => {
      stopping.abort();
      return consuming;
    },
  };
}
