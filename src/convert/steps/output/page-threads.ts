// Threads that work on pages beside the converter's own. They stay warm for a while between conversions.
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../../package-files.ts';
import type { PdfFile } from '../../pdf/render/file-renderer.ts';
import type { Results, Task, TaskName } from './page-tasks.ts';

const IDLE_MS = 30_000;

export interface PageRequest {
  /** Sent with the first page only. */
  file?: PdfFile;
  pageIndex: number;
  task: Task;
}

const idle = new Set<PageThread>();

export class PageThread {
  #state: 'starting' | 'ready' | 'ended' = 'starting';
  #hasFile = false;
  #idleTimer: NodeJS.Timeout | undefined;
  readonly #waiting: ((result: unknown) => void)[] = [];
  readonly #worker = new Worker(packageFile('dist/convert/steps/output/page-thread-main.js'), {
    execArgv: [],
    // The pixels lie outside the heap, so it may be small.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });

  constructor() {
    this.#worker
      .on('message', (result: unknown) => {
        if (this.#state === 'starting') this.#state = 'ready';
        else this.#waiting.shift()?.(result);
      })
      .on('error', () => this.#end())
      .on('exit', () => this.#end());
  }

  /** A warm thread, if there is one. */
  static takeIdle(): PageThread | undefined {
    const [thread] = idle;
    if (!thread) return undefined;
    idle.delete(thread);
    clearTimeout(thread.#idleTimer);
    thread.#worker.ref();
    return thread;
  }

  get isReady(): boolean {
    return this.#state === 'ready';
  }

  get pagesInHand(): number {
    return this.#waiting.length;
  }

  /** Gives nothing if the thread fails, for whatever reason. */
  work<Name extends TaskName>(file: PdfFile, pageIndex: number, task: Task<Name>): Promise<Results[Name] | undefined> {
    this.#worker.postMessage({ file: this.#hasFile ? undefined : file, pageIndex, task } satisfies PageRequest);
    this.#hasFile = true;
    return new Promise((resolve) => this.#waiting.push((result) => resolve(result as Results[Name] | undefined)));
  }

  /** Ends it if it is still at work, so that nothing of one conversion runs on into the next. */
  release(): void {
    if (this.#state === 'ended' || this.pagesInHand > 0) return this.#end();
    this.#worker.postMessage('close');
    this.#hasFile = false;
    this.#worker.unref();
    this.#idleTimer = setTimeout(() => this.#end(), IDLE_MS).unref();
    idle.add(this);
  }

  #end(): void {
    this.#state = 'ended';
    idle.delete(this);
    for (const settle of this.#waiting.splice(0)) settle(undefined);
    void this.#worker.terminate();
  }
}
