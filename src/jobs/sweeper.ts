import type { Logger } from '../logging.ts';
import type { Settings } from '../settings.ts';
import type { Store } from '../store/store.ts';
import { Routine } from '../timing.ts';
import type { Dispatcher } from './dispatcher.ts';

const MINUTE = 60_000;
// No request is still receiving a day after its last byte, so an unrecorded file of that age is nobody's.
const ORPHAN_AGE = 1440 * MINUTE;

/** Starts the chores that put right what crashes and time leave behind. Any number of processes may run them. */
export function startSweeper(
  store: Store,
  dispatcher: Dispatcher,
  settings: Settings,
  log: Logger,
): { stop(): Promise<void> } {
  async function rescueExpired(): Promise<void> {
    for (const lease of await store.leases.expired()) {
      const job = await store.leases.retry(lease, 'its worker stopped answering.');
      if (job) log.warn({ jobId: job.id, state: job.state }, 'lease expired');
      dispatcher.offer(job);
    }
  }

  async function cancelAbandoned(): Promise<void> {
    const message = 'The job was left open for too long (DOCGATE_OPEN_TIMEOUT). Retry it, or submit it again.';
    for (const job of await store.jobs.cancelAbandoned(Date.now() - settings.openTimeout, {
      code: 'TIMEOUT',
      message,
    })) {
      log.info({ jobId: job.id }, 'open job expired');
    }
  }

  function chore(name: string, interval: number, task: () => Promise<void>): Routine {
    const routine = new Routine(interval, task, (err) => log.warn({ err, chore: name }, 'chore failed'));
    routine.wake();
    return routine;
  }

  const often = Math.min(2000, settings.lease / 3);
  const { retention } = store;
  const chores = [
    chore('leases', often, rescueExpired),
    chore('refill', often, () => dispatcher.refill()),
    chore('open jobs', Math.min(MINUTE, settings.openTimeout / 2), cancelAbandoned),
    chore('retention', Math.min(MINUTE, settings.retention / 2), () =>
      retention.removeOlderThan(Date.now() - settings.retention),
    ),
    chore('orphans', ORPHAN_AGE / 4, () => retention.removeOrphans(Date.now() - ORPHAN_AGE)),
  ];
  return {
    stop: async (): Promise<void> => {
      await Promise.all(chores.map((routine) => routine.stop()));
    },
  };
}
