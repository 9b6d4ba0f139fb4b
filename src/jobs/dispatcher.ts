import { messageOf } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { WorkQueue } from '../queue/work-queue.ts';
import { hasEnded, type Job } from '../store/jobs/job.ts';
import type { Store } from '../store/store.ts';
import { aboutJob } from '../trace.ts';

// Bounds one refill; a larger shortfall takes several.
const MOST_TICKETS = 5000;

/** Keeps one ticket in the work queue for every queued job that could start now. */
export class Dispatcher {
  constructor(
    private readonly store: Pick<Store, 'jobs' | 'turns'>,
    private readonly queue: WorkQueue,
    private readonly log: Logger,
  ) {}

  /** Nobody waits for the broker: the job is committed, and `refill` makes up for a ticket that gets lost. */
  offer(job: Job | undefined): void {
    if (!job) return;
    // The end of a job makes room for its client's next, whose own ticket may have been used up in vain.
    const makesRoom = hasEnded(job.state) && this.store.turns.maxRunning !== undefined;
    if (job.state !== 'queued' && !makesRoom) return;
    this.queue.publish(job.id).catch((error: unknown) => {
      this.log.warn({ ...aboutJob(job), cause: messageOf(error) }, 'job waits for the queue');
    });
  }

  /**
   * Mends every way of losing tickets at once: a crash before publishing, a broker outage, a purge, a restart.
   * It also issues the ticket of a job whose pause is over.
   */
  async refill(): Promise<void> {
    const claimable = await this.store.turns.countClaimable();
    if (claimable === 0) return;
    const missing = claimable - (await this.queue.depth());
    if (missing <= 0) return;
    const ids = await this.store.jobs.newestQueued(Math.min(missing, MOST_TICKETS));
    await Promise.all(ids.map((id) => this.queue.publish(id)));
    this.log.debug({ tickets: ids.length }, 'queue refilled');
  }
}
