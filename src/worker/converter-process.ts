import { EventEmitter } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { converterEnvironment, converterReach } from '../convert/engines/confinement.ts';
import type { Conversion } from '../convert/flow/conversion.ts';
import type { Converted } from '../convert/report.ts';
import { DocgateError } from '../errors.ts';
import type { Foundations } from '../jobs/foundations.ts';
import { packageFile } from '../package-files.ts';
import type { ProcessGroup } from '../process-group.ts';
import { checkConfinement, spawnConfined } from '../sandbox/sandbox.ts';
import { Routine, within } from '../timing.ts';
import type { ConverterMessage, ConverterOrder, Report } from './converter-messages.ts';
import type { EngineHealth } from './engine-health.ts';
import { JobFolder } from './job-folder.ts';
import { MemoryGauge } from './memory.ts';
import { UnfitWorkerError } from './unfit-worker-error.ts';

// Most jobs are over before the first reading, and a runaway gains only a few hundred MB between two.
const MEMORY_CHECK_EVERY = 200;
// V8 collects in earnest only near its own limit, so that lies below ours: garbage must not fail a job.
const HEAP_SHARE = 0.75;
// In MiB. With less, the libraries do not load.
const SMALLEST_HEAP = 64;
// What a converter may hold between jobs. The rest of the limit is sure to be there for the next job.
const IDLE_SHARE = 0.5;
// A reading takes the gateway some milliseconds, which is too much after each of many small jobs.
const WEIGH_EVERY = 1000;
const V8_OUT_OF_MEMORY = /JavaScript heap out of memory|Fatal JavaScript (invalid size|out of memory|OOM)/;
// The pipe closes with the process; this only bounds the wait.
const LAST_OUTPUT_WAIT = 1000;

/** The converter and its engines took more than a job may. */
export class OutOfMemory extends Error {}

/** A confined child process that converts one job after another, and takes its engines and temporary files with it. */
export class ConverterProcess {
  readonly #scratch = realpathSync(mkdtempSync(join(tmpdir(), 'docgate-')));
  readonly #inputs = join(this.#scratch, 'inputs');
  readonly #work = join(this.#scratch, 'work');
  readonly #group: ProcessGroup;
  readonly #memory: MemoryGauge;
  readonly #messages = new EventEmitter<{ message: [ConverterMessage] }>();
  #jobs = 0;
  #weighedAt = 0;
  #heapExhausted = false;
  #started = false;

  constructor(
    private readonly foundations: Foundations,
    engines: EngineHealth,
    private readonly coresForAJob: () => number,
  ) {
    const { log, metrics, settings } = foundations;
    const heap = Math.max(SMALLEST_HEAP, Math.floor((settings.jobMemory * HEAP_SHARE) / 2 ** 20));
    const args = [`--max-old-space-size=${heap}`, packageFile('dist/worker/converter-main.js')];
    const { templatesDir, dataDir, filesUrl, auditLog, outboundKey, tlsKey } = settings;
    const privatePaths = [dataDir, filesUrl, auditLog, outboundKey, tlsKey];
    // Once confinement is known to work, a converter or engine that fails to get it must not run.
    const mode = checkConfinement(settings.sandbox).confined ? 'require' : 'off';
    for (const folder of [this.#inputs, this.#work]) mkdirSync(folder);
    this.#group = spawnConfined(process.execPath, args, {
      mode,
      reach: converterReach({ inputs: [this.#inputs], folder: this.#work, templatesDir, privatePaths }),
      env: { ...converterEnvironment(), TMPDIR: this.#work, DOCGATE_SANDBOX: mode },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      scratch: this.#scratch,
    });
    const { child } = this.#group;
    this.#memory = new MemoryGauge(child.pid);
    child.on('error', (err) => log.error({ err, converterPid: child.pid }, 'converter process failed'));
    child.on('message', (messages: ConverterMessage[]) => {
      try {
        for (const message of messages) this.#messages.emit('message', message);
      } catch (err) {
        log.error({ err, converterPid: child.pid }, 'converter sent a malformed message');
        void this.kill();
      }
    });
    this.#messages.on('message', (message) => {
      if (message.type === 'started') this.#started = true;
      if (message.type === 'step') metrics.stepDuration.observe({ step: message.step }, message.milliseconds / 1000);
      if (message.type === 'engineNews') engines.hear(this, message.engine, message.news);
      if (message.type !== 'engine') return;
      const { engine, reason } = message;
      metrics.engineStarts.inc({ engine, reason });
      log.info({ converterPid: child.pid, engine, reason }, 'engine starts');
    });
    child.stderr?.on('data', (text: Buffer) => {
      this.#heapExhausted ||= V8_OUT_OF_MEMORY.test(text.toString());
      log.warn({ converterPid: child.pid, text: text.toString('utf8', 0, 2000) }, 'converter output');
    });
  }

  get pid(): number | undefined {
    return this.#group.child.pid;
  }

  get alive(): boolean {
    const { connected, killed } = this.#group.child;
    // Its rights are tied to these very folders, so it is of no use once something has tidied them away.
    return connected && !killed && existsSync(this.#inputs) && existsSync(this.#work);
  }

  /** Whether it has loaded its code and lives. A process that is still loading has not yet. */
  get working(): boolean {
    return this.#started && this.alive;
  }

  /** Lends `work` the folders for one conversion. What is in them is gone afterwards. */
  async withJobFolder<T>(work: (folder: JobFolder) => Promise<T>): Promise<T> {
    const workDir = join(this.#work, `job-${++this.#jobs}`);
    const folder = new JobFolder(workDir, this.#inputs);
    try {
      return await work(folder);
    } finally {
      folder.takeBackInputs();
      // The converter clears it, off our event loop. A dead one's goes with its scratch folder.
      if (this.alive) this.#group.child.send({ clear: workDir } satisfies ConverterOrder, () => undefined);
    }
  }

  /** An abort kills the process, and rejects with the signal's reason. Too much memory does so with `OutOfMemory`. */
  convert(conversion: Conversion, onReport: (report: Report) => void, signal: AbortSignal): Promise<Converted> {
    signal.throwIfAborted();
    const { child } = this.#group;
    return new Promise((resolve, reject) => {
      let listening = true;
      let cores = this.coresForAJob();
      const renewCores = (): void => {
        if (cores === this.coresForAJob()) return;
        cores = this.coresForAJob();
        child.send({ cores } satisfies ConverterOrder, () => undefined);
      };
      const memoryWatch = new Routine(
        MEMORY_CHECK_EVERY,
        async () => {
          renewCores();
          // A job this long may have left much behind.
          this.#weighedAt = 0;
          if ((await this.#holdsMoreThan(1)) && listening) discard(new OutOfMemory());
        },
        reject,
      );
      const stopListening = (): void => {
        listening = false;
        void memoryWatch.stop();
        child.off('exit', onExit);
        this.#messages.off('message', onMessage);
        signal.removeEventListener('abort', onAbort);
      };
      const discard = (error: Error): void => {
        stopListening();
        void this.kill().then(() => reject(error));
      };
      const onAbort = (): void => discard(signal.reason as Error);
      const onExit = (code: number | null, killedBy: string | null): void => {
        stopListening();
        void this.#causeOfDeath(killedBy ?? `exit code ${code}`).then(discard);
      };
      const onMessage = (message: ConverterMessage): void => {
        if (message.type === 'progress' || message.type === 'step') onReport(message);
        if (message.type !== 'converted' && message.type !== 'failed') return;
        stopListening();
        if (message.type === 'converted') return resolve(message.converted);
        const error = new DocgateError(message.failure.code, message.failure.message, { cause: message.cause });
        // After an error that nobody foresaw, the state of the process cannot be trusted with the next job.
        if (error.code === 'INTERNAL') discard(error);
        else reject(error);
      };
      child.on('exit', onExit);
      this.#messages.on('message', onMessage);
      signal.addEventListener('abort', onAbort);
      const order: ConverterOrder = { cores, conversion };
      child.send(order, (error) => error && onExit(child.exitCode, child.signalCode));
    });
  }

  /** Ends a process in which earlier jobs have left so much that the next might fail for it. */
  async killIfBloated(): Promise<void> {
    if (!this.alive || Date.now() - this.#weighedAt < WEIGH_EVERY) return;
    this.#weighedAt = Date.now();
    if (!(await this.#holdsMoreThan(IDLE_SHARE))) return;
    this.foundations.log.info({ converterPid: this.pid }, 'converter replaced for its memory');
    await this.kill();
  }

  kill(): Promise<void> {
    return this.#group.kill();
  }

  #holdsMoreThan(shareOfLimit: number): Promise<boolean> {
    const { log, settings } = this.foundations;
    return this.#memory.exceeds(settings.jobMemory * shareOfLimit).catch((err: unknown) => {
      log.warn({ err, converterPid: this.pid }, 'cannot read the memory of a converter');
      return false;
    });
  }

  async #causeOfDeath(how: string): Promise<Error> {
    const { stderr } = this.#group.child;
    // V8's last words may arrive after the exit.
    if (stderr) await within(LAST_OUTPUT_WAIT, finished(stderr)).catch(() => undefined);
    if (this.#heapExhausted) return new OutOfMemory();
    if (!this.#started) return new UnfitWorkerError(`The converter process did not start (${how}).`);
    return new DocgateError('INTERNAL', `The converter process died (${how}).`);
  }
}
