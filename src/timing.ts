import { setTimeout as delay } from 'node:timers/promises';

// A longer delay overflows Node's timers, which then fire at once.
const LONGEST_TIMER = 2 ** 31 - 1;

export function startTimer(ms: number, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(ms, LONGEST_TIMER));
}

/** Waits for `ms`, or less when the signal aborts. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(Math.min(ms, LONGEST_TIMER), undefined, { signal }).catch(() => undefined);
}

/** Settles as `work` does, or gives `undefined` after `ms`. The work itself goes on. */
export async function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = startTimer(ms, () => resolve(undefined))));
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a task every so often and whenever it is woken, never twice at once. A throw does not end it. */
export class Routine {
  #timer: NodeJS.Timeout | undefined;
  #running: Promise<void> | undefined;
  #again = false;
  #stopped = false;

  constructor(
    private readonly interval: number,
    private readonly task: () => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.#schedule();
  }

  wake(): void {
    if (this.#stopped) return;
    this.#again = true;
    this.#running ??= this.#run();
  }

  /** Resolves when the run in hand, and any that was asked for meanwhile, is over. */
  async idle(): Promise<void> {
    await this.#running;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    await this.#running;
  }

  #schedule(): void {
    if (!this.#stopped) this.#timer = startTimer(this.interval, () => this.wake());
  }

  async #run(): Promise<void> {
    clearTimeout(this.#timer);
    do {
      this.#again = false;
      await this.task().catch(this.onError);
    } while (this.#again && !this.#stopped);
    this.#running = undefined;
    this.#schedule();
  }
}

/** Work in progress that a stop has to wait for. */
export class Tasks {
  readonly #pending = new Set<Promise<unknown>>();

  get size(): number {
    return this.#pending.size;
  }

  /** The task must handle its own errors. */
  add(task: Promise<unknown>): void {
    const tracked = task.finally(() => this.#pending.delete(tracked));
    this.#pending.add(tracked);
  }

  async settled(): Promise<void> {
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending);
  }
}
