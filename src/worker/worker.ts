import { countCores } from '../cores.ts';
import type { Foundations } from '../jobs/foundations.ts';
import type { Consumer } from '../queue/work-queue.ts';
import { retry } from '../retry.ts';
import { checkConfinement } from '../sandbox/sandbox.ts';
import type { Claim } from '../store/jobs/job-rows.ts';
import type { WorkerReport } from '../store/worker-store.ts';
import { pause, Tasks, within } from '../timing.ts';
import { aboutJob } from '../trace.ts';
import { Attempt } from './attempt.ts';
import { ConverterPool } from './converter-pool.ts';
import { ConverterProcess } from './converter-process.ts';
import { EngineHealth } from './engine-health.ts';
import { Fitness } from './fitness.ts';
import { startHeartbeat } from './heartbeat.ts';
import { UnfitWorkerError } from './unfit-worker-error.ts';

const CLAIM_RETRY_DELAY = 1000;
// Between two looks at whether the worker is fit again. The pause doubles, since a look may start a process.
const FIRST_REST = 250;
const LONGEST_REST = 5000;
const START_POLL = 50;
// Counts those that only wait for their results to be stored.
const ATTEMPTS_A_CONVERTER = 4;

/** Turns each ticket from the queue into one attempt at a job. While it is unfit for jobs, it takes no tickets. */
export class Worker {
  readonly #pool: ConverterPool;
  readonly #fitness: Fitness;
  readonly #heartbeat: { stop(): Promise<void> };
  readonly #attempts = new Set<Attempt>();
  readonly #tasks = new Tasks();
  readonly #stopping = new AbortController();
  /** None while the worker is unfit. */
  #consumer: Consumer | undefined;
  #drainIsOver = false;

  constructor(
    private readonly foundations: Foundations,
    role: WorkerReport['role'],
  ) {
    const { store, settings } = foundations;
    const confinement = checkConfinement(settings.sandbox);
    if (confinement.confined) foundations.log.info({ note: confinement.note }, 'converters are confined');
    else foundations.log.warn({ note: confinement.note }, 'converters are not confined');
    this.#fitness = new Fitness(store);
    const engines = new EngineHealth();
    const cores = countCores();
    const coresForAJob = (): number => Math.max(1, Math.floor(cores / this.#pool.busy));
    const startConverter = (): ConverterProcess => new ConverterProcess(foundations, engines, coresForAJob);
    this.#pool = new ConverterPool(settings.workers, startConverter, foundations.log);
    this.#heartbeat = startHeartbeat(foundations, role, () => ({
      busy: this.#pool.busy,
      engines: engines.report(),
      confinement,
    }));
    this.#consume();
  }

  get takesJobs(): boolean {
    return this.#consumer !== undefined;
  }

  /** Lets running jobs finish within the drain time, and hands the others back to the queue. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#pool.retire();
    if (this.#consumer) this.#tasks.add(this.#consumer.stop());
    const stopped = this.#tasks.settled();
    await within(this.foundations.settings.drainTimeout, stopped);
    this.#drainIsOver = true;
    for (const attempt of this.#attempts) attempt.interrupt();
    await stopped;
    await Promise.all([this.#heartbeat.stop(), this.#pool.close()]);
  }

  #consume(): void {
    const { queue, settings } = this.foundations;
    // The converter comes before the claim: after a lost connection the broker hands out more tickets than we have slots.
    this.#consumer = queue.consume(settings.workers, (ticket) =>
      this.#pool.use((converter) => this.#work(ticket, converter)),
    );
  }

  /** Leaves the queue to other workers until this one is fit again. */
  #withdraw(cause: unknown): void {
    if (!this.#consumer || this.#stopping.signal.aborted) return;
    this.foundations.log.error({ err: cause }, 'worker takes no jobs');
    this.#tasks.add(this.#consumer.stop());
    this.#consumer = undefined;
    this.#tasks.add(this.#returnWhenFit());
  }

  async #returnWhenFit(): Promise<void> {
    const { signal } = this.#stopping;
    await pause(FIRST_REST, signal);
    try {
      await retry(() => this.#checkRecovery(), { minTimeout: 2 * FIRST_REST, maxTimeout: LONGEST_REST, signal });
    } catch {
      // Only a stop ends the tries.
      return;
    }
    if (signal.aborted) return;
    this.foundations.log.info('worker takes jobs again');
    this.#consume();
  }

  async #checkRecovery(): Promise<void> {
    this.#fitness.doubt();
    await this.#fitness.check().catch((cause: unknown) => {
      throw new UnfitWorkerError('The worker is still unfit.', { cause });
    });
    await this.#pool.use(async (converter) => {
      while (converter.alive && !converter.working && !this.#stopping.signal.aborted) await pause(START_POLL);
      if (!converter.working) throw new UnfitWorkerError('No converter process is running.');
    });
  }

  async #isFit(converter: ConverterProcess): Promise<boolean> {
    if (!this.#consumer) return false;
    try {
      await this.#fitness.check();
      if (!converter.alive) throw new UnfitWorkerError('No converter process is running.');
      return true;
    } catch (cause) {
      this.#withdraw(cause);
      return false;
    }
  }

  /**
   * Resolves, and so acknowledges the ticket, once the converter is free. If the worker dies while it still stores
   * the results, its lease expires and the job is queued again.
   */
  async #work(ticket: string, converter: ConverterProcess): Promise<void> {
    const claim = await this.#claim(ticket, converter);
    if (!claim) return;
    await new Promise<void>((resolve) => {
      const onConverted = (): void => {
        // With a slow or absent store, results must not pile up in memory.
        if (this.#attempts.size <= ATTEMPTS_A_CONVERTER * this.foundations.settings.workers) resolve();
      };
      this.#tasks.add(this.#attempt(claim, converter, onConverted).finally(resolve));
    });
  }

  async #attempt(claim: Claim, converter: ConverterProcess, onConverted: () => void): Promise<void> {
    const { store, settings, dispatcher } = this.foundations;
    const log = this.foundations.log.child({ ...aboutJob(claim.job), attempt: claim.job.attempts });
    log.info({ converterPid: converter.pid }, 'job started');
    const attempt = new Attempt(claim, store, settings, log, (cause) => this.#withdraw(cause));
    this.#attempts.add(attempt);
    // A slow database may answer a claim only now.
    if (this.#drainIsOver) attempt.interrupt();
    try {
      const job = await attempt.run(converter, onConverted);
      if (!job) log.info('job taken away');
      else if (job.state === 'queued') log.info('job queued again');
      else log.info({ state: job.state, code: job.error?.code }, 'job finished');
      dispatcher.offer(job);
    } catch (error) {
      log.error({ err: error }, 'job left to its lease');
    } finally {
      this.#attempts.delete(attempt);
    }
  }

  /** Holds on to the ticket while the database is away, or the queue would be emptied for nothing. */
  async #claim(ticket: string, converter: ConverterProcess): Promise<Claim | undefined> {
    const { queue, store, log } = this.foundations;
    const claimOnce = async (): Promise<Claim | undefined> => {
      if (await this.#isFit(converter)) return store.leases.claim();
      // The ticket is for a worker that can use it. If it gets lost, the refill makes up for it.
      queue.publish(ticket).catch(() => undefined);
      return undefined;
    };
    try {
      return await retry(claimOnce, {
        minTimeout: CLAIM_RETRY_DELAY,
        factor: 1,
        signal: this.#stopping.signal,
        onFailedAttempt: ({ error }): void => log.warn({ err: error }, 'cannot claim a job'),
      });
    } catch {
      // The worker is stopping. The job stays queued, and the refill gives it a new ticket.
      return undefined;
    }
  }
}
