import { v7 as uuid, validate as isUuid } from 'uuid';
import { DocgateError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { NewJob } from '../store/job-store.ts';
import { hasEnded, type Job, type StoredFile } from '../store/job.ts';
import type { Store } from '../store/store.ts';
import { within } from '../timing.ts';
import { maySee, type Caller } from './caller.ts';
import type { Dispatcher } from './dispatcher.ts';
import { describeUpload, type Files } from './files.ts';
import { fingerprintOf, splitParameters, type Input, type Submission } from './submission.ts';
import { DEFAULT_TEMPLATE, type Templates } from './templates.ts';

// Events end a wait; this only catches one that got lost.
const SAFETY_POLL = 2000;

/** The job existed, and retention has removed it. */
export class ExpiredError extends DocgateError {
  constructor(id: string) {
    super('NOT_FOUND', `The job ${id} has expired (DOCGATE_RETENTION). Submit its documents again.`);
  }
}

/** What a client can do with jobs, whichever door it came through. */
export class Jobs {
  constructor(
    private readonly store: Store,
    private readonly files: Files,
    private readonly templates: Templates,
    private readonly dispatcher: Dispatcher,
    private readonly log: Logger,
  ) {}

  /** Once this resolves, the job cannot be lost. */
  async submit(caller: Caller, submission: Submission): Promise<Job> {
    const draft = await this.#draft(caller, submission);
    const key = submission.idempotencyKey;
    const idempotency = key === undefined ? undefined : { key, fingerprint: fingerprintOf(draft) };
    const intake = submission.inputs.find((input) => 'upload' in input)?.upload.intake;
    const job = await this.store.jobs.add({ ...draft, idempotency }, intake);
    if (!job) return this.#earlier(caller, idempotency);
    this.log.info({ jobId: job.id, door: job.door, template: job.template }, 'job accepted');
    this.dispatcher.offer(job);
    return job;
  }

  async get(caller: Caller, id: string): Promise<Job> {
    if (isUuid(id)) {
      const job = await this.store.jobs.get(id);
      if (job && maySee(caller, job)) return job;
      const expired = await this.store.jobs.expired(id);
      if (expired && maySee(caller, expired)) throw new ExpiredError(id);
    }
    throw new DocgateError('NOT_FOUND', `There is no job ${id}. Check the id; it may also have been deleted.`);
  }

  /** Gives the job once it has ended, or as it stands after `ms` or when the signal aborts. */
  async wait(caller: Caller, id: string, ms: number, signal?: AbortSignal): Promise<Job> {
    const deadline = Date.now() + ms;
    let wake = (): void => undefined;
    const onAbort = (): void => wake();
    const unsubscribe = this.store.events.onJob(id, (event) => hasEnded(event.state) && wake());
    signal?.addEventListener('abort', onAbort);
    try {
      for (;;) {
        // Armed before the read, so that an end between the read and the wait is not missed.
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const job = await this.get(caller, id);
        if (hasEnded(job.state) || signal?.aborted || Date.now() >= deadline) return job;
        await within(Math.min(SAFETY_POLL, deadline - Date.now()), woken);
      }
    } finally {
      unsubscribe();
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** Stops running work too. Cancelling twice is fine. */
  async cancel(caller: Caller, id: string): Promise<Job> {
    await this.get(caller, id);
    const job = (await this.store.jobs.cancel(id)) ?? (await this.get(caller, id));
    if (job.state !== 'cancelled') {
      throw new DocgateError('CONFLICT', `The job ${id} has already ${job.state}, so there is nothing to cancel.`);
    }
    this.log.info({ jobId: id }, 'job cancelled');
    return job;
  }

  async #draft(caller: Caller, submission: Submission): Promise<NewJob> {
    const { door, callback, reply } = submission;
    const template = this.templates.get(submission.template ?? DEFAULT_TEMPLATE);
    if (submission.inputs.length === 0) {
      throw new DocgateError('INVALID_REQUEST', 'The request has no input. Send at least one file or document.');
    }
    const inputs: StoredFile[] = [];
    for (const input of submission.inputs) inputs.push(await this.#fileOf(caller, input));
    return {
      id: uuid(),
      client: caller.name,
      door,
      state: 'queued',
      template,
      ...splitParameters(template, submission.parameters ?? {}),
      reference: submission.reference ?? null,
      priority: submission.priority ?? 'normal',
      inputs,
      targets: [
        ...(callback ? [{ kind: 'callback' as const, ...callback }] : []),
        ...(reply ? [{ kind: 'reply' as const, ...reply }] : []),
      ],
    };
  }

  #fileOf(caller: Caller, input: Input): Promise<StoredFile> {
    return 'upload' in input ? describeUpload(input.name, input.upload) : this.files.get(caller, input.fileId);
  }

  async #earlier(caller: Caller, idempotency: NewJob['idempotency']): Promise<Job> {
    const earlier = idempotency && (await this.store.jobs.withKey(caller.name, idempotency.key));
    if (earlier && earlier.fingerprint === idempotency.fingerprint) return earlier.job;
    throw new DocgateError(
      'CONFLICT',
      `The idempotency key or message id "${idempotency?.key}" was used for a different request. Give each request its own.`,
    );
  }
}
