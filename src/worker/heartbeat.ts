import { hostname } from 'node:os';
import { v7 as uuid } from 'uuid';
import type { Foundations } from '../jobs/foundations.ts';
import { manifest } from '../package-files.ts';
import { HEARTBEAT_EVERY, type WorkerReport } from '../store/worker-store.ts';
import { Routine, within } from '../timing.ts';

// A row that is left behind goes stale by itself.
const FAREWELL_PATIENCE = 1000;

/** Tells the cluster that this process converts. A beat that fails harms nothing but the list of workers. */
export function startHeartbeat(
  { store, settings, log }: Foundations,
  role: WorkerReport['role'],
  status: () => Pick<WorkerReport, 'busy' | 'engines' | 'confinement'>,
): { stop(): Promise<void> } {
  const { version } = manifest();
  const self = { id: uuid(), host: hostname(), role, version, startedAt: Date.now(), converters: settings.workers };
  const onError = (err: unknown): void => log.warn({ err }, 'heartbeat failed');
  const routine = new Routine(HEARTBEAT_EVERY, async () => store.workers.beat({ ...self, ...status() }), onError);
  routine.wake();
  return {
    stop: async (): Promise<void> => {
      const farewell = routine.stop().then(() => store.workers.remove(self.id));
      await within(FAREWELL_PATIENCE, farewell.catch(onError));
    },
  };
}
