import type { AuditTrail } from '../audit-trail.ts';
import { UnpairedError } from '../store/files/pairing.ts';
import { KEY_CHECK_EVERY } from '../store/keys/key-keeper.ts';
import { Routine } from '../timing.ts';
import { aboutJob } from '../trace.ts';
import type { Foundations } from './foundations.ts';

const MINUTE = 60_000;
const PAIRING_EVERY = 5000;
const SCRUB_EVERY = 2000;

type Chore = [name: string, interval: number, task: () => Promise<void>];

/** The chores that keep jobs moving. Every process runs them, so that work goes on whichever are left. */
function rescueChores({ store, dispatcher, settings, log }: Foundations, role: 'gateway' | 'worker'): Chore[] {
  let lastRound = 0;
  let steadySince = 0;

  async function rescueExpired(): Promise<void> {
    const expired = await store.leases.expired();
    // A long gap between two rounds may mean that the database was away, so that nobody could renew.
    // Give running workers time to renew before any lease is revoked.
    if (Date.now() - lastRound > settings.lease * 0.6) steadySince = Date.now();
    lastRound = Date.now();
    if (lastRound - steadySince < settings.lease / 2) return;
    for (const lease of expired) {
      const job = await store.leases.revoke(lease);
      if (job) log.warn({ ...aboutJob(job), state: job.state }, 'lease expired');
      dispatcher.offer(job);
    }
  }

  const often = Math.min(2000, settings.lease / 3);
  return [
    ['leases', often, rescueExpired],
    ['refill', often, (): Promise<void> => dispatcher.refill()],
    // A database can be replaced under a running process, which the look before each write would not notice.
    ['pairing', PAIRING_EVERY, (): Promise<void> => store.pairing.checkBoth()],
    ['secret key', KEY_CHECK_EVERY, (): Promise<void> => store.keys.check(role)],
  ];
}

/** The chores that remove things. Only gateways run them, so only their settings decide what is kept. */
function cleaningChores({ store, settings, log }: Foundations, audit: AuditTrail): Chore[] {
  const { openTimeout, retention, orphanAge } = settings;
  // Looking for what is unused reads through all jobs.
  const unusedEvery = Math.min(60 * MINUTE, orphanAge / 4);

  async function cancelAbandoned(): Promise<void> {
    const message = 'The job was left open for too long (DOCGATE_OPEN_TIMEOUT). Retry it, or submit it again.';
    for (const job of await store.jobs.cancelAbandoned(Date.now() - openTimeout, { code: 'TIMEOUT', message })) {
      log.info(aboutJob(job), 'open job expired');
    }
  }

  function removeExpired(): Promise<void> {
    return store.retention.removeOlderThan(Date.now() - retention, (removed) => {
      const action = 'jobId' in removed ? 'job.delete' : 'file.delete';
      audit.record({ action, outcome: 'ok', client: null, door: 'retention', ...removed });
    });
  }

  async function sweepOrphans(): Promise<void> {
    await store.retention.removeOrphans(Date.now() - orphanAge);
  }

  return [
    ['open jobs', Math.min(MINUTE, openTimeout / 2), cancelAbandoned],
    ['retention', Math.min(MINUTE, retention / 2), removeExpired],
    ['workers', MINUTE, (): Promise<void> => store.workers.removeStale()],
    ['orphans', orphanAge / 4, sweepOrphans],
    ['definitions', unusedEvery, (): Promise<void> => store.definitions.removeUnused()],
    ['layouts', unusedEvery, (): Promise<void> => store.layouts.removeUnused()],
    ['encryption', KEY_CHECK_EVERY, (): Promise<void> => store.keys.resealStored()],
    ['scrub', SCRUB_EVERY, (): Promise<void> => store.database.scrub()],
  ];
}

/** Starts the chores that put right what crashes and time leave behind. Any number of processes may run them at once. */
export function startSweeper(foundations: Foundations, gateway?: { audit: AuditTrail }): { stop(): Promise<void> } {
  const chores = [
    ...rescueChores(foundations, gateway ? 'gateway' : 'worker'),
    ...(gateway ? cleaningChores(foundations, gateway.audit) : []),
  ];
  const routines = chores.map(
    ([chore, interval, task]) =>
      new Routine(interval, task, (err) => {
        // The pairing reports that itself, once.
        if (!(err instanceof UnpairedError)) foundations.log.warn({ err, chore }, 'chore failed');
      }),
  );
  for (const routine of routines) routine.wake();
  return {
    stop: async (): Promise<void> => {
      await Promise.all(routines.map((routine) => routine.stop()));
    },
  };
}
