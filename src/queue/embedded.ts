import { Tasks } from '../timing.ts';
import type { Consumer, WorkQueue } from './work-queue.ts';

/** The queue of a single process. It forgets everything at a restart, and is then refilled from the database. */
export class EmbeddedQueue implements WorkQueue {
  readonly #tickets: string[] = [];
  readonly #consumers = new Set<() => void>();

  publish(jobId: string): Promise<void> {
    this.#tickets.push(jobId);
    for (const take of this.#consumers) take();
    return Promise.resolve();
  }

  consume(slots: number, work: (jobId: string) => Promise<void>): Consumer {
    const tasks = new Tasks();
    let free = slots;
    const done = (): void => {
      free++;
      take();
    };
    const take = (): void => {
      while (free > 0 && this.#consumers.has(take)) {
        const ticket = this.#tickets.shift();
        if (ticket === undefined) return;
        free--;
        tasks.add(work(ticket).then(done, done));
      }
    };
    this.#consumers.add(take);
    take();
    return {
      stop: (): Promise<void> => {
        this.#consumers.delete(take);
        return tasks.settled();
      },
    };
  }

  depth(): Promise<number> {
    return Promise.resolve(this.#tickets.length);
  }
}
