import { mkdirSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Conversion, Converted, ProgressListener } from '../convert/conversion.ts';
import { DocgateError } from '../errors.ts';
import type { Foundations } from '../jobs/foundations.ts';
import { packageFile } from '../package-files.ts';
import { spawnGroup, type ProcessGroup } from '../process-group.ts';
import type { ConverterMessage } from './converter-messages.ts';

// A converter reads documents from anyone, so it inherits nothing that could be a credential.
const INHERITED = /^(PATH|HOME|LANG|LANGUAGE|LC_\w+|TZ|FONTCONFIG_\w+|TESSDATA_PREFIX|DOCGATE_\w+_PATH)$/;

/** A child process that converts one job after another, and takes its engines and temporary files with it. */
export class ConverterProcess {
  readonly #scratch = mkdtempSync(join(tmpdir(), 'docgate-'));
  readonly #group: ProcessGroup;
  #jobs = 0;

  constructor({ log, metrics }: Foundations) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
    this.#group = spawnGroup(process.execPath, [packageFile('dist/worker/converter-main.js')], {
      env: { ...env, TMPDIR: this.#scratch },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      scratch: this.#scratch,
    });
    const { child } = this.#group;
    child.on('error', (err) => log.error({ err, converterPid: child.pid }, 'converter process failed'));
    child.on('message', (message: ConverterMessage) => {
      if (message.type === 'step') metrics.stepDuration.observe({ step: message.step }, message.milliseconds / 1000);
      if (message.type !== 'engine') return;
      const { engine, reason } = message;
      metrics.engineStarts.inc({ engine, reason });
      log.info({ converterPid: child.pid, engine, reason }, 'engine starts');
    });
    child.stderr?.on('data', (text: Buffer) => {
      log.warn({ converterPid: child.pid, text: text.toString('utf8', 0, 2000) }, 'converter output');
    });
  }

  get pid(): number | undefined {
    return this.#group.child.pid;
  }

  get alive(): boolean {
    const { connected, killed } = this.#group.child;
    return connected && !killed;
  }

  /** Lends `work` an empty folder, which is gone afterwards. */
  async withWorkDir<T>(work: (workDir: string) => Promise<T>): Promise<T> {
    const workDir = join(this.#scratch, `job-${++this.#jobs}`);
    mkdirSync(workDir, { recursive: true, mode: 0o700 });
    try {
      return await work(workDir);
    } finally {
      // What a dying engine writes after this goes with the scratch folder.
      await rm(workDir, { recursive: true, force: true }).catch(() => undefined);
    }
  }

  /** An abort kills the process, and rejects with the signal's reason. */
  convert(conversion: Conversion, onProgress: ProgressListener, signal: AbortSignal): Promise<Converted> {
    signal.throwIfAborted();
    const { child } = this.#group;
    return new Promise((resolve, reject) => {
      const stopListening = (): void => {
        child.off('message', onMessage).off('exit', onExit);
        signal.removeEventListener('abort', onAbort);
      };
      const discard = (error: Error): void => {
        stopListening();
        void this.kill().then(() => reject(error));
      };
      const onAbort = (): void => discard(signal.reason as Error);
      const onExit = (code: number | null, killedBy: string | null): void => {
        discard(new DocgateError('INTERNAL', `The converter process died (${killedBy ?? `exit code ${code}`}).`));
      };
      const onMessage = (message: ConverterMessage): void => {
        if (message.type === 'progress') onProgress(message.percent);
        if (message.type !== 'converted' && message.type !== 'failed') return;
        stopListening();
        if (message.type === 'converted') return resolve(message.converted);
        const error = new DocgateError(message.failure.code, message.failure.message, { cause: message.cause });
        // After an error that nobody foresaw, the state of the process cannot be trusted with the next job.
        if (error.code === 'INTERNAL') discard(error);
        else reject(error);
      };
      child.on('message', onMessage).on('exit', onExit);
      signal.addEventListener('abort', onAbort);
      child.send(conversion, (error) => error && onExit(child.exitCode, child.signalCode));
    });
  }

  kill(): Promise<void> {
    return this.#group.kill();
  }
}
