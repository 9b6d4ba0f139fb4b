import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Task {
  reader: string;
  path: string;
}

export interface Outcome {
  /** `result`, an error code, `CRASH`, `HANG` or `MEMORY`. */
  code: string;
  detail: string;
}

const MAX_MEMORY = 2 ** 30;
// Seconds of CPU, so that a busy machine makes no finding. The clock only ends an input that waits for nothing.
const MAX_CPU_SECONDS = 10;
const MAX_SECONDS = 120;
const CHECK_EVERY = 100;

function usageOf({ pid }: ChildProcess): { cpuSeconds: number; memory: number } {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]!.split(' ').map(Number);
  const [userTicks, systemTicks, pages] = [fields[11]!, fields[12]!, fields[21]!];
  return { cpuSeconds: (userTicks + systemTicks) / 100, memory: pages * 4096 };
}

/** Keeps a warm process of `subject.ts`, and replaces it when it crashes, hangs or takes too much memory. */
export class WatchedSubject {
  #child: ChildProcess | undefined;

  async run(task: Task): Promise<Outcome> {
    const child = (this.#child ??= fork(fileURLToPath(new URL('subject.js', import.meta.url))));
    const [before, start] = [usageOf(child), Date.now()];
    let watch: NodeJS.Timeout | undefined;
    const outcome = await new Promise<Outcome>((resolve) => {
      const end = (code: string, detail: string): void => {
        child.kill('SIGKILL');
        this.#child = undefined;
        resolve({ code, detail });
      };
      watch = setInterval(() => {
        const { cpuSeconds, memory } = usageOf(child);
        if (memory > MAX_MEMORY) end('MEMORY', `more than ${MAX_MEMORY} bytes`);
        else if (cpuSeconds - before.cpuSeconds > MAX_CPU_SECONDS) end('HANG', `busy for ${MAX_CPU_SECONDS} s`);
        else if (Date.now() - start > MAX_SECONDS * 1000) end('HANG', `no answer in ${MAX_SECONDS} s`);
      }, CHECK_EVERY);
      child.once('exit', (status, signal) => end('CRASH', `ended with ${signal ?? status}`));
      child.once('message', resolve);
      child.send(task);
    });
    clearInterval(watch);
    child.removeAllListeners('exit').removeAllListeners('message');
    return outcome;
  }

  async close(): Promise<void> {
    if (!this.#child) return;
    this.#child.disconnect();
    await once(this.#child, 'exit');
  }
}
