import type { Conversion } from '../convert/flow/conversion.ts';
import type { Converted } from '../convert/report.ts';
import { DocgateError, toFailure, UnavailableError } from '../errors.ts';
import type { Logger } from '../logging.ts';
import { retry } from '../retry.ts';
import { readJobFile, streamJobFile } from '../sandbox/job-files.ts';
import type { Settings } from '../settings.ts';
import { UnpairedError } from '../store/files/pairing.ts';
import { hasEnded, type Job, type Result, type StepReport } from '../store/jobs/job.ts';
import type { Claim } from '../store/jobs/job-rows.ts';
import type { Store } from '../store/store.ts';
import { pause, Routine, startTimer } from '../timing.ts';
import type { Report } from './converter-messages.ts';
import { OutOfMemory, type ConverterProcess } from './converter-process.ts';
import { checkTemporaryFolder } from './full-disk.ts';
import type { JobFolder } from './job-folder.ts';
import { recordLayouts, withLayoutChecks } from './layouts.ts';
import { UnfitWorkerError } from './unfit-worker-error.ts';

// Every write is synced to disk, so progress is stored less often than it is announced.
const STORE_PROGRESS_EVERY = 500;
const SMALL_RESULTS = 256 * 1024;
const OUTAGE_PAUSE = 1000;
// Only this worker may be unable to write, so its results are not held for long.
const FILE_STORE_PATIENCE = 30_000;

/** The job is no longer ours: it was cancelled, or another worker has it. */
class LeaseLost extends Error {}
/** The worker is stopping and could not wait for the job. */
class Interrupted extends Error {}

/** One worker's try at one claimed job. */
export class Attempt {
  readonly #job: Job;
  readonly #abort = new AbortController();
  readonly #renewal: Routine;
  readonly #steps: StepReport[] = [];
  #percent = 0;
  #renewedAt = Date.now();

  constructor(
    private readonly claim: Claim,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly log: Logger,
    private readonly onUnfit: (error: unknown) => void,
  ) {
    this.#job = claim.job;
    this.#renewal = new Routine(
      store.leases.duration / 3,
      () => this.#renew(),
      (err) => log.warn({ err }, 'lease not renewed'),
    );
  }

  /**
   * Gives the job as this attempt left it, or nothing when it was taken away.
   * `onConverted` is called if the converter is free before that, because the results are small enough to hold.
   */
  async run(converter: ConverterProcess, onConverted: () => void): Promise<Job | undefined> {
    const unsubscribe = this.store.events.onJob(this.#job.id, ({ state }) => {
      // The renewal finds out for certain; the event may be about an earlier attempt.
      if (hasEnded(state)) this.#renewal.wake();
    });
    try {
      const { early, ending } = await converter.withJobFolder(async (folder) => {
        const converted = await this.#convert(converter, folder);
        unsubscribe();
        const held = holdIfSmall(converted.results, folder);
        const ending = this.#outlastingOutages(() => this.#succeed(converted, folder, held));
        if (!held) await ending;
        return { early: held !== undefined, ending };
      });
      if (early) onConverted();
      return await ending;
    } catch (error) {
      unsubscribe();
      return await this.#outlastingOutages(() => this.#fail(error));
    } finally {
      await this.#renewal.stop();
    }
  }

  interrupt(): void {
    this.#abort.abort(new Interrupted());
  }

  async #convert(converter: ConverterProcess, folder: JobFolder): Promise<Converted> {
    const { jobTimeout, maxUnpacked, maxParts, maxDepth, maxPages, maxPixels, engineTimeout } = this.settings;
    const inputs: Conversion['inputs'] = [];
    for (const { name, fileId } of this.#job.inputs) {
      inputs.push({ name, path: await folder.lend(this.store.files, fileId) });
    }
    const dossier = this.claim.dossier && (await withLayoutChecks(this.claim.dossier, this.store, folder));
    const timer = startTimer(jobTimeout, () => {
      const message = `Converting ${this.#subject()} took longer than ${jobTimeout / 1000} s. Send less at once, or raise DOCGATE_JOB_TIMEOUT.`;
      this.#abort.abort(new DocgateError('TIMEOUT', message));
    });
    const conversion: Conversion = {
      template: this.claim.template,
      parameters: { ...this.#job.parameters, ...this.claim.secrets },
      inputs,
      dossier,
      workDir: folder.workDir,
      templatesDir: this.settings.templatesDir,
      limits: { maxUnpacked, maxParts, maxDepth, maxPages, maxPixels, engineTimeout },
    };
    try {
      const converted = await converter.convert(conversion, (report) => this.#hear(report), this.#abort.signal);
      if (dossier) await recordLayouts(dossier, this.store, folder);
      return converted;
    } catch (error) {
      if (!(error instanceof OutOfMemory)) throw error;
      const allowed = `${Math.round(this.settings.jobMemory / 2 ** 20)} MiB`;
      const message = `Converting ${this.#subject()} needs more than ${allowed} of memory. Send less at once, or raise DOCGATE_JOB_MEMORY.`;
      throw new DocgateError('LIMIT_EXCEEDED', message);
    } finally {
      clearTimeout(timer);
    }
  }

  #succeed(
    { results: files, contents, warnings }: Converted,
    folder: JobFolder,
    held?: Map<string, Buffer>,
  ): Promise<Job | undefined> {
    return this.store.receive(Infinity, async (intake) => {
      const results: Result[] = [];
      for (const { name, mediaType, pages, path } of files) {
        const content = held?.get(path);
        // A copy, since the converter could go on writing to the file itself.
        const { fileId, size, sha256 } = await this.#storing(() =>
          intake.add(content ? [content] : streamJobFile(path, folder)),
        );
        results.push({ fileId, name, mediaType, size, sha256, pages });
      }
      return this.store.leases.finish(
        this.#job,
        { state: 'succeeded', results, contents, warnings, steps: this.#steps },
        intake,
      );
    });
  }

  async #fail(error: unknown): Promise<Job | undefined> {
    const { leases } = this.store;
    if (error instanceof LeaseLost) return undefined;
    if (error instanceof Interrupted) return leases.handBack(this.#job);
    if (error instanceof UnfitWorkerError || error instanceof UnavailableError) return this.#postpone(error);
    const failure = toFailure(error);
    // A held input cannot have been deleted, and the store is the right one. A share may show it late.
    if (failure.code === 'NOT_FOUND') {
      this.log.error({ err: error }, 'input missing from the file store');
      return leases.retry(this.#job, 'an input is missing from the file store. Run "docgate doctor".');
    }
    if (failure.code !== 'INTERNAL')
      return leases.finish(this.#job, { state: 'failed', error: failure, steps: this.#steps });
    this.log.error({ err: error }, 'attempt crashed');
    try {
      // The job's files have gone with its converter, and so has any room that they took.
      await checkTemporaryFolder();
      await this.store.pairing.check();
    } catch (cause) {
      return this.#postpone(cause);
    }
    return leases.retry(this.#job, `${failure.message} It was converting ${this.#subject()}.`);
  }

  #postpone(cause: unknown): Promise<Job | undefined> {
    this.log.warn({ err: cause }, 'job given back for a fault of the worker');
    this.onUnfit(cause);
    return this.store.leases.postpone(this.#job);
  }

  /** Waits a little for a file store that is full or away, and not at all for one that is not ours. */
  async #storing<T>(write: () => Promise<T>): Promise<T> {
    const patience = Math.min(FILE_STORE_PATIENCE, this.settings.jobTimeout);
    try {
      return await this.#waitingForStore(write, patience, (outage) => {
        if (outage instanceof UnpairedError) return false;
        this.onUnfit(outage);
        return true;
      });
    } catch (cause) {
      if (cause instanceof UnavailableError) throw new UnfitWorkerError('The results cannot be stored.', { cause });
      throw cause;
    }
  }

  /** The job is not to blame for an outage of the database, so its work is held for up to the time limit. */
  #outlastingOutages<T>(write: () => Promise<T>): Promise<T> {
    return this.#waitingForStore(write, this.settings.jobTimeout, () => true);
  }

  #waitingForStore<T>(write: () => Promise<T>, patience: number, mayPass: (outage: Error) => boolean): Promise<T> {
    const { signal } = this.#abort;
    return retry(write, {
      maxRetryTime: patience,
      // The pause is made below, so that an abort cuts it short and still leaves one last try.
      minTimeout: 0,
      factor: 1,
      shouldRetry: async ({ error }): Promise<boolean> => {
        if (!(error instanceof UnavailableError) || signal.aborted || !mayPass(error)) return false;
        this.log.warn({ err: error }, 'job waits for the store');
        await pause(OUTAGE_PAUSE, signal);
        return true;
      },
    });
  }

  #hear(report: Report): void {
    if (report.type === 'progress') return this.#progress(report.percent);
    const { id, step, outcome, milliseconds } = report;
    this.#steps.push({ id, step, outcome, milliseconds: Math.round(milliseconds) });
  }

  #progress(reported: number): void {
    // 100 is kept for the job that has succeeded.
    const percent = Math.min(99, Math.floor(reported));
    if (!(percent > this.#percent)) return;
    this.#percent = percent;
    const { id, client, revision } = this.#job;
    this.store.events.emit({ type: 'progress', jobId: id, client, state: 'running', revision, percent });
    if (Date.now() - this.#renewedAt > STORE_PROGRESS_EVERY) this.#renewal.wake();
  }

  async #renew(): Promise<void> {
    this.#renewedAt = Date.now();
    if (!(await this.store.leases.renew(this.#job, { percent: this.#percent, steps: this.#steps })))
      this.#abort.abort(new LeaseLost());
  }

  #subject(): string {
    const [first, ...others] = this.#job.inputs;
    return `"${first?.name}"${others.length > 0 ? ` and ${others.length} more` : ''}`;
  }
}

/** They have just been written to a local disk, so they are read sooner than a thread is woken to do so. */
function holdIfSmall(results: Converted['results'], folder: JobFolder): Map<string, Buffer> | undefined {
  const held = new Map<string, Buffer>();
  let room = SMALL_RESULTS;
  for (const { path } of results) {
    const content = readJobFile(path, folder, room);
    if (!content) return undefined;
    held.set(path, content);
    room -= content.length;
  }
  return held;
}
