import type { ChildProcess } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import type { ProcessGroup } from '../../process-group.ts';
import { startTimer } from '../../timing.ts';
import type { Launcher, LaunchOptions } from './engine.ts';
import { spawnEngine } from './confinement.ts';
import { writeFontConfig } from './font-config.ts';
import { inheritedEnvironment } from './run-program.ts';

const OUTPUT_KEPT = 8000;

class EngineDied extends Error {}
export class EngineHung extends Error {}

/** The processes and the folder of one running engine. */
export class Instance implements Launcher {
  readonly folder = mkdtempSync(join(tmpdir(), 'docgate-engine-'));
  readonly #fonts = writeFontConfig(this.folder);
  readonly #groups: ProcessGroup[] = [];
  readonly #watchers = new Set<(error: Error) => void>();
  #death: EngineDied | undefined;
  #output = '';

  constructor(readonly program: string) {}

  get alive(): boolean {
    return this.#death === undefined;
  }

  /** The end of what its processes wrote to their standard error. */
  get output(): string {
    return this.#output;
  }

  readonly launch = (command: string, args: string[], options: LaunchOptions = {}): ChildProcess => {
    if (this.#death) throw this.#death;
    const group = spawnEngine(command, args, {
      needs: options.needs,
      stdio: options.stdio ?? ['ignore', 'ignore', 'pipe'],
      env: {
        ...inheritedEnvironment(),
        HOME: this.folder,
        TMPDIR: this.folder,
        FONTCONFIG_FILE: this.#fonts,
        ...options.env,
      },
      cwd: this.folder,
      scratch: this.folder,
    });
    this.#groups.push(group);
    const { child } = group;
    // A write to a dead process fails; its exit says so more usefully.
    for (const stream of child.stdio) stream?.on('error', () => undefined);
    child.stderr?.on('data', (text: Buffer) => (this.#output = (this.#output + text.toString()).slice(-OUTPUT_KEPT)));
    child.once('error', (error) => this.#died(error.message));
    child.once('exit', (code, signal) => this.#died(signal ?? `exit code ${code}`));
    return child;
  };

  /**
   * Settles as `work` does, unless the engine dies or is waited for longer than `ms`. While our own thread is busy, as
   * with another part, it cannot answer the engine, so that time is not held against it.
   */
  watch<T>(ms: number, work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death);
      const start = performance.eventLoopUtilization();
      const onTime = (): void => {
        const left = ms - performance.eventLoopUtilization(start).idle;
        if (left > 0) timer = startTimer(left, onTime);
        else fail(new EngineHung(`no answer within ${ms / 1000} s`));
      };
      let timer = startTimer(ms, onTime);
      const end = (): void => {
        clearTimeout(timer);
        this.#watchers.delete(fail);
      };
      const fail = (error: Error): void => {
        end();
        reject(error);
      };
      this.#watchers.add(fail);
      Promise.resolve().then(work).then(resolve, fail).finally(end);
    });
  }

  async kill(): Promise<void> {
    this.#death ??= new EngineDied('stopped');
    for (const fail of this.#watchers) fail(this.#death);
    await Promise.all(this.#groups.map((group) => group.kill()));
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  }

  #died(how: string): void {
    this.#death ??= new EngineDied(how, { cause: this.#output });
    void this.kill();
  }
}
