import type { Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Callback, Target } from '../store/jobs/job.ts';
import type { Delivery } from '../store/jobs/outbox.ts';
import type { Store } from '../store/store.ts';
import type { Jobs } from './jobs.ts';

/** A replay never goes out without the credentials that its receiver was promised. */
function targetOfReplay({ id, target }: Delivery, headers: Callback['headers']): Target {
  if (target.kind !== 'callback') {
    if (!headers) return target;
    throw new DocgateError('INVALID_REQUEST', `The delivery ${id} is no callback, so it takes no headers.`);
  }
  const { erasedHeaders, ...callback } = target;
  if (headers) return { ...callback, headers, sealedHeaders: undefined };
  if (!erasedHeaders) return callback;
  throw new DocgateError(
    'CONFLICT',
    `The headers of this callback (${erasedHeaders.join(', ')}) were erased when it was delivered. Send them with the replay, as "headers".`,
  );
}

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
  async replay(caller: Caller, jobId: string, id: string, headers?: Callback['headers']): Promise<Delivery> {
    const delivery = (await this.list(caller, jobId)).find((candidate) => candidate.id === id);
    if (!delivery) throw new DocgateError('NOT_FOUND', `The job ${jobId} has no delivery ${id}.`);
    const replayed = await this.store.outbox.replay(id, targetOfReplay(delivery, headers));
    if (!replayed && headers) {
      throw new DocgateError('CONFLICT', `The delivery ${id} is being sent. Give its new headers again in a moment.`);
    }
    this.store.events.signal('deliveryDue');
    return replayed ?? delivery;
  }
}
