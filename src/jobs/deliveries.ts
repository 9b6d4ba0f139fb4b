import type { Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import type { Store } from '../store/store.ts';
import type { Jobs } from './jobs.ts';

/** A job's notifications, as its client sees them. */
export class Deliveries {
  constructor(
    private readonly store: Store,
    private readonly jobs: Jobs,
  ) {}

  async list(caller: Caller, jobId: string): Promise<Delivery[]> {
    await this.jobs.get(caller, jobId);
    return this.store.outbox.ofJob(jobId);
  }

  /** Sends it again now, with a fresh schedule of retries. One that is being sent this moment is left alone. */
  async replay(caller: Caller, jobId: string, id: string): Promise<Delivery> {
    const delivery = (await this.list(caller, jobId)).find((candidate) => candidate.id === id);
    if (!delivery) throw new DocgateError('NOT_FOUND', `The job ${jobId} has no delivery ${id}.`);
    const replayed = await this.store.outbox.replay(id);
    this.store.events.signal('deliveryDue');
    return replayed ?? delivery;
  }
}
