import { v7 as uuid, validate as isUuid } from 'uuid';
import { ADMIN, mayOpen, maySee, ownerFor, type Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import type { JobEvent } from '../store/jobs/events.ts';
import { hasEnded, type Job, type Target } from '../store/jobs/job.ts';
import type { KeyedJob } from '../store/jobs/job-store.ts';
import type { Group, JobFilter } from '../store/jobs/search/filter.ts';
import type { JobCounts, JobPage, JobQuery } from '../store/jobs/search/job-list.ts';
import type { Store } from '../store/store.ts';
import { within } from '../timing.ts';
import { aboutJob } from '../trace.ts';
import type { Admission } from './admission.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Inputs } from './inputs.ts';
import { fingerprintOf, splitParameters, targetsOf, type Submission } from './submission.ts';
import { DEFAULT_TEMPLATE, type Template, type Templates } from './templates.ts';

// Events end a wait; this only catches one that got lost.
const SAFETY_POLL = 2000;

export function noSuchJob(id: string): DocgateError {
  return new DocgateError('NOT_FOUND', `There is no job ${id}. Check the id; it may also have been deleted.`);
}

/** The job existed, and retention has removed it. */
export class ExpiredError extends DocgateError {
  constructor(id: string) {
    super('NOT_FOUND', `The job ${id} has expired (DOCGATE_RETENTION). Submit its documents again.`);
  }
}

/** Submits, shows and ends jobs. */
export class Jobs {
  constructor(
    private readonly store: Store,
    private readonly inputs: Inputs,
    private readonly admission: Admission,
    private readonly templates: Templates,
    private readonly dispatcher: Dispatcher,
    private readonly log: Logger,
  ) {}

  /** Once this resolves, the job cannot be lost. */
  async submit(caller: Caller, submission: Submission): Promise<Job> {
    const job = await this.#accept(caller, submission);
    const action = submission.dossier?.collectionId ? 'collection.export' : 'job.submit';
    caller.visit?.record(action, {
      ...aboutJob(job),
      owner: job.client,
      template: job.template,
      fileIds: job.inputs.map(({ fileId }) => fileId),
    });
    return job;
  }

  async #accept(caller: Caller, submission: Submission): Promise<Job> {
    const { door, open, dossier, idempotencyKey: key, reference = null, priority = 'normal' } = submission;
    if (submission.inputs.length === 0 && !open) {
      throw new DocgateError('INVALID_REQUEST', 'The request has no input. Send at least one file or document.');
    }
    // Asked first, because the template and the URLs that a repeat names may be gone by now.
    const earlier = key === undefined ? undefined : await this.store.jobs.withKey(caller.name, key);
    const template = await this.#templateFor(submission, earlier);
    const { parameters, secrets } = splitParameters(template, submission.parameters ?? {});
    const idempotency =
      key === undefined
        ? undefined
        : {
            key,
            fingerprint: fingerprintOf(
              submission,
              template,
              parameters,
              await this.inputs.identify(caller, submission.inputs),
            ),
          };
    const targets = targetsOf(submission);
    await this.admission.checkTargets(targets);
    if (earlier && idempotency) return this.#repeat(earlier, idempotency, targets);
    await this.admission.admit(caller);

    const job = await this.inputs.resolve(caller, submission.inputs, (inputs, intake) => {
      const request = { door, template, parameters, secrets, reference, priority, inputs, targets, idempotency };
      const traceparent = caller.visit?.origin.traceparent;
      return this.store.jobs.add(
        { id: uuid(), client: caller.name, state: open ? 'open' : 'queued', dossier, traceparent, ...request },
        intake,
      );
    });
    // Another request under the same key won the race, so this one is now a repeat.
    if (!job) return this.#accept(caller, submission);
    this.log.info({ ...aboutJob(job), client: job.client, door, template: job.template }, 'job accepted');
    this.dispatcher.offer(job);
    return job;
  }

  async get(caller: Caller, id: string): Promise<Job> {
    caller.visit?.note({ jobId: id });
    if (isUuid(id)) {
      const job = await this.store.jobs.get(id);
      if (job && mayOpen(caller, job, { jobId: id })) {
        caller.visit?.note(aboutJob(job));
        return job;
      }
      const expired = await this.store.jobs.expired(id);
      if (expired && mayOpen(caller, expired, { jobId: id })) throw new ExpiredError(id);
    }
    throw noSuchJob(id);
  }

  /** Gives the job once it has ended, or as it stands after `ms` or when the signal aborts. Passing the job just submitted saves a read. */
  async wait(caller: Caller, which: string | Job, ms: number, signal?: AbortSignal): Promise<Job> {
    const id = typeof which === 'string' ? which : which.id;
    let known = typeof which !== 'string' && this.store.events.isLatest(which) ? which : undefined;
    const deadline = Date.now() + ms;
    let wake = (): void => undefined;
    const onAbort = (): void => wake();
    const unsubscribe = this.store.events.onJob(id, (event) => {
      if (hasEnded(event.state)) wake();
    });
    signal?.addEventListener('abort', onAbort);
    try {
      for (;;) {
        // Armed before the read, so that an end between the read and the wait is not missed.
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const job = known ?? (await this.get(caller, id));
        known = undefined;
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
    this.log.info(aboutJob(job), 'job cancelled');
    return job;
  }

  /** Cancels the job, and removes it with the files that are its alone. */
  async remove(caller: Caller, id: string): Promise<void> {
    const job = await this.get(caller, id);
    for (const fileId of await this.store.jobs.remove(id)) await this.store.files.remove(fileId);
    this.log.info(aboutJob(job), 'job deleted');
  }

  list(caller: Caller, query: JobQuery, signal?: AbortSignal): Promise<JobPage> {
    return this.store.list.page({ ...query, owner: ownerFor(caller) }, signal);
  }

  count(caller: Caller, filter: JobFilter, groupBy?: Group, signal?: AbortSignal): Promise<JobCounts> {
    return this.store.list.count({ ...filter, owner: ownerFor(caller) }, groupBy, signal);
  }

  /** Hears of changes to one job, or to all that the caller may see. Gives the function that ends this. */
  watch(caller: Caller, id: string | undefined, listener: (event: JobEvent) => void): () => void {
    const pass = (event: JobEvent): void => {
      if (maySee(caller, event)) listener(event);
    };
    return id === undefined ? this.store.events.onAny(pass) : this.store.events.onJob(id, pass);
  }

  /** Hears when events may have been missed, so that whoever relies on them must look again. */
  onGap(listener: () => void): () => void {
    return this.store.events.onSignal('gap', listener);
  }

  /** A repeat is read by the template that its job was accepted with, which may have been changed or disabled since. */
  async #templateFor(submission: Submission, earlier: KeyedJob | undefined): Promise<Template> {
    const id = submission.template ?? DEFAULT_TEMPLATE;
    if (earlier?.template.id === id) return earlier.template;
    // The job may have been given another template since. A repeat starts nothing, so a disabled one will do.
    return this.templates.get(id, earlier && ADMIN);
  }

  /** Gives the job that an earlier request under the same key made. A new reply address hears of it too. */
  async #repeat(earlier: KeyedJob, idempotency: { key: string; fingerprint: string }, targets: Target[]): Promise<Job> {
    if (earlier.fingerprint !== idempotency.fingerprint) {
      throw new DocgateError(
        'CONFLICT',
        `The idempotency key or message id "${idempotency.key}" was used for a different request. Give each request its own.`,
      );
    }
    const replies = targets.filter((target) => target.kind !== 'callback');
    if (replies.length > 0) await this.store.edits.addTargets(earlier.job.id, replies);
    return earlier.job;
  }
}
