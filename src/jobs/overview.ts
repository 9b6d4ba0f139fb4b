import { ownerFor, requireAdmin, type Caller } from '../access/caller.ts';
import { readStatistics, type Statistics, type StatisticsRange } from '../store/jobs/search/statistics.ts';
import type { Store } from '../store/store.ts';
import type { WorkerRecord } from '../store/worker-store.ts';

/** How the service is doing. */
export class Overview {
  constructor(private readonly store: Store) {}

  statistics(caller: Caller, range: StatisticsRange, signal?: AbortSignal): Promise<Statistics> {
    return readStatistics(this.store.database, ownerFor(caller), range, signal);
  }

  workers(caller: Caller): Promise<WorkerRecord[]> {
    requireAdmin(caller, 'see the workers');
    return this.store.workers.list();
  }
}
