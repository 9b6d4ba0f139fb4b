// Removes rejected requests from ActiveMQ after the retention. An expiry would only move them to the dead-letter queue.
import { messageOf } from '../../errors.ts';
import type { Logger } from '../../logging.ts';
import { Routine } from '../../timing.ts';
import type { Consumer } from '../work-queue.ts';
import { StompSubscription } from './subscription.ts';

const SHORTEST_INTERVAL = 1000;
const LONGEST_INTERVAL = 3_600_000;
// A message may be large, and is held in memory whole.
const PREFETCH = 1;

/** Consumes what is too old. A selector cannot ask for the time, so the subscription is renewed every so often. */
export function expireRejected(addresses: URL[], destination: string, retention: number, log: Logger): Consumer {
  let subscription: Consumer | undefined;
  const routine = new Routine(
    Math.min(Math.max(retention, SHORTEST_INTERVAL), LONGEST_INTERVAL),
    async () => {
      await subscription?.stop();
      const selector = `JMSTimestamp < ${Math.max(Math.floor(Date.now() - retention), 0)}`;
      const source = { destination, prefetch: PREFETCH, selector };
      subscription = new StompSubscription(addresses, source, ({ acknowledge }) => acknowledge(), log);
    },
    (error) => log.warn({ cause: messageOf(error) }, 'rejected requests not expired'),
  );
  routine.wake();
  return {
    stop: async (): Promise<void> => {
      await routine.stop();
      await subscription?.stop();
    },
  };
}
