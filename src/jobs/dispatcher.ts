import { messageOf } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { WorkQueue } from '../queue/work-queue.ts';
import type { JobStore } from '../store/job-store.ts';
import type { Job } from '../store/job.ts';

// Bounds one refill; a larger shortfall takes several.
const MOST_TICKETS = 5000;

/** Keeps one ticket in the work queue for every queued job. */
export class Dispatcher {
  constructor(
    private readonly jobs: JobStore,
    private readonly queue: WorkQueue,
    private readonly log: Logger,
  ) {}

  /** Nobody waits for the broker: the job is committed, and `refill` makes up for a ticket that gets lost. */
  offer(job: Job | undefined): void {
    if (job?.state !== 'queued') return;
    this.queue.publish(job.id).catch((error: unknown) => {
      this.log.warn({ jobId: job.id, cause: messageOf(error) }, 'job waits for the queue');
    });
  }

  /** Mends every way of losing tickets at once: a crash before publishing, a broker outage, a purge, a restart. */
  async refill(): Promise<void> {
    const queued = await this.jobs.countQueued();
    if (queued === 0) return;
    const missing = queued - (await this.queue.depth());
    if (missing <= 0) return;
    const ids = await this.jobs.newestQueued(Math.min(missing, MOST_TICKETS));
    await Promise.all(ids.map((id) => this.queue.publish(id)));
    this.log.debug({ tickets: ids.length }, 'queue refilled');
  }
}
