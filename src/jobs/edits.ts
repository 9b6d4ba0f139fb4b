import type { Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Intake } from '../store/files/intake.ts';
import type { Callback, Job, JobState, Priority, Target } from '../store/jobs/job.ts';
import type { JobEdit } from '../store/jobs/job-edits.ts';
import type { Claim } from '../store/jobs/job-rows.ts';
import type { Store } from '../store/store.ts';
import type { Admission } from './admission.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Inputs } from './inputs.ts';
import { noSuchJob, type Jobs } from './jobs.ts';
import { splitParameters, type Input } from './submission.ts';
import type { Templates } from './templates.ts';

/** What is left out stays as it is, and `null` removes. Parameters are merged one by one. */
export interface JobChange {
  template?: string;
  parameters?: Record<string, unknown>;
  callback?: Omit<Callback, 'kind'> | null;
  reference?: string | null;
  priority?: Priority;
}

function requireState({ id, state }: Job, allowed: JobState[], rule: string): void {
  if (!allowed.includes(state)) throw new DocgateError('CONFLICT', `The job ${id} is in the state ${state}. ${rule}`);
}

function mergeParameters({ job, template, secrets }: Claim, given: Record<string, unknown> = {}): JobEdit {
  const merged = Object.entries({ ...job.parameters, ...secrets, ...given }).filter(([, value]) => value !== null);
  return splitParameters(template, Object.fromEntries(merged));
}

function callbackTargets(callback: JobChange['callback']): Target[] {
  return callback ? [{ kind: 'callback', ...callback }] : [];
}

function replaceCallback({ targets }: Job, callback: JobChange['callback']): JobEdit {
  if (callback === undefined) return {};
  return { targets: [...callbackTargets(callback), ...targets.filter((target) => target.kind !== 'callback')] };
}

/** What a client can change about a job that exists. */
export class Edits {
  constructor(
    private readonly store: Store,
    private readonly jobs: Jobs,
    private readonly inputs: Inputs,
    private readonly admission: Admission,
    private readonly templates: Templates,
    private readonly dispatcher: Dispatcher,
  ) {}

  async change(caller: Caller, id: string, change: JobChange): Promise<Job> {
    const { callback, reference, priority } = change;
    await this.admission.checkTargets(callbackTargets(callback));
    const chosen = change.template === undefined ? undefined : await this.templates.get(change.template);
    return this.#apply(caller, id, (current) => {
      requireState(current.job, ['open', 'queued'], 'Only a job that has not started can be changed.');
      const template = chosen ?? current.template;
      return {
        ...mergeParameters({ ...current, template }, change.parameters),
        template,
        reference,
        priority,
        ...replaceCallback(current.job, callback),
      };
    });
  }

  async addInputs(caller: Caller, id: string, given: Input[]): Promise<Job> {
    const requireOpen = (job: Job): void => requireState(job, ['open'], 'Only an open job takes inputs.');
    requireOpen(await this.jobs.get(caller, id));
    return this.inputs.resolve(caller, given, (files, intake) => {
      const append = ({ job }: Claim): JobEdit => {
        requireOpen(job);
        this.inputs.checkCount(job.inputs.length + files.length);
        return { inputs: [...job.inputs, ...files] };
      };
      return this.#apply(caller, id, append, intake);
    });
  }

  /** Closes an open job and queues it. */
  async complete(caller: Caller, id: string): Promise<Job> {
    return this.#queue(caller, id, ({ job }) => {
      requireState(job, ['open'], 'Only an open job can be completed.');
      return {};
    });
  }

  /** A password was erased when the job ended, and so must come again in `parameters`. */
  async retry(caller: Caller, id: string, change: Pick<JobChange, 'parameters' | 'callback'> = {}): Promise<Job> {
    await this.admission.admit(caller);
    await this.admission.checkTargets(callbackTargets(change.callback));
    return this.#queue(caller, id, (current) => {
      requireState(current.job, ['failed', 'cancelled'], 'Only a failed or cancelled job can be retried.');
      return { ...mergeParameters(current, change.parameters), ...replaceCallback(current.job, change.callback) };
    });
  }

  async #queue(caller: Caller, id: string, decide: (current: Claim) => JobEdit): Promise<Job> {
    const job = await this.#apply(caller, id, (current) => {
      const edit = decide(current);
      if (current.job.inputs.length > 0) return { ...edit, state: 'queued' };
      throw new DocgateError('CONFLICT', `The job ${id} has no input, so there is nothing to convert.`);
    });
    this.dispatcher.offer(job);
    return job;
  }

  async #apply(caller: Caller, id: string, decide: (current: Claim) => JobEdit, intake?: Intake): Promise<Job> {
    await this.jobs.get(caller, id);
    const job = await this.store.edits.apply(id, decide, intake);
    if (!job) throw noSuchJob(id);
    return job;
  }
}
