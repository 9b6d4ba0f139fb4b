// Does one task on many pages, on as many cores as the conversion may use from moment to moment.
import { rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { readWithLibrary } from '../../damage.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { writePdfFile } from '../../pdf/file/write.ts';
import { viewOf } from '../../pdf/pages/geometry.ts';
import { FileRenderer, type PdfFile } from '../../pdf/render/file-renderer.ts';
import { POINTS_PER_INCH } from '../../pdf/render/renderer.ts';
import { doTask, type Results, type Task, type TaskName } from './page-tasks.ts';
import { PageThread } from './page-threads.ts';

// Each thread counts against the converter's memory with a PDFium and a page of its own. So there are few, and none
// for pages larger than A3 at 300 dpi.
const MOST_THREADS = 3;
const MOST_PIXELS_IN_THREADS = 18e6;
const PAGES_FOR_EACH_CORE = 8;
// A new thread takes about this long to start, so quicker work is not worth one.
const THREAD_START_MS = 150;
// This thread hands out pages only between its own, so the others need some in hand.
const PAGES_IN_HAND = 3;
// Bounds the results that wait in memory behind a slow page.
const MOST_PAGES_AHEAD = 16;

function usefulThreads({ views }: PdfFile, pageCount: number, { options }: Task): number {
  const scale = 'dpi' in options ? options.dpi / POINTS_PER_INCH : 0;
  if (views.some(({ width, height }) => width * height * scale ** 2 > MOST_PIXELS_IN_THREADS)) return 0;
  return Math.min(MOST_THREADS, Math.floor(pageCount / PAGES_FOR_EACH_CORE) - 1);
}

class Run<Name extends TaskName> {
  readonly #threads: PageThread[] = [];
  readonly #mostThreads: number;
  readonly #startedAt = performance.now();
  /** By place in `pages`. A result is missing where a thread has failed. */
  readonly #results = new Map<number, Promise<Results[Name] | undefined>>();
  readonly #inThreads = new Set<number>();
  #begun = 0;

  constructor(
    private readonly file: PdfFile,
    private readonly renderer: FileRenderer,
    private readonly pages: number[],
    private readonly task: Task<Name>,
    private readonly cores: () => number,
  ) {
    this.#mostThreads = usefulThreads(file, pages.length, task);
  }

  /** To be asked in order. While another thread has the page, this one works on later pages. */
  async resultAt(place: number): Promise<Results[Name]> {
    const end = Math.min(this.pages.length, place + MOST_PAGES_AHEAD);
    while (this.#begun < end && (this.#begun === place || this.#inThreads.has(place))) {
      const own = this.#begun++;
      this.#handOut(end);
      const result = this.#workHere(own);
      this.#results.set(own, result);
      // A failure is thrown when its page's turn comes.
      await result.catch(() => undefined);
      // Rendering blocks. This lets results in, and reports of progress out.
      await setImmediate();
    }
    const result = await this.#results.get(place);
    this.#results.delete(place);
    // Doing a thread's page again here gives the same result or error as with no threads.
    return result ?? this.#workHere(place);
  }

  close(): void {
    for (const thread of this.#threads) thread.release();
    this.renderer.close();
  }

  async #workHere(place: number): Promise<Results[Name]> {
    return doTask(this.renderer.forNextPage(), this.pages[place] ?? 0, this.task);
  }

  /** Towards the end it gets fewer pages, so that all threads finish together. */
  #hasRoom(thread: PageThread): boolean {
    return thread.isReady && thread.pagesInHand < Math.min(PAGES_IN_HAND, this.pages.length - this.#begun);
  }

  #handOut(end: number): void {
    const wanted = Math.max(0, Math.min(this.#mostThreads, this.cores() - 1));
    if (this.#threads.length < wanted) {
      const isLongWork = performance.now() - this.#startedAt > THREAD_START_MS;
      const thread = PageThread.takeIdle() ?? (isLongWork ? new PageThread() : undefined);
      if (thread) this.#threads.push(thread);
    }
    for (const thread of this.#threads.slice(0, wanted)) {
      while (this.#begun < end && this.#hasRoom(thread)) {
        const place = this.#begun++;
        const result = thread.work(this.file, this.pages[place] ?? 0, this.task);
        this.#inThreads.add(place);
        this.#results.set(
          place,
          result.finally(() => this.#inThreads.delete(place)),
        );
      }
    }
  }
}

/** Gives the results in the order of `pages`, which are indices. */
export async function* workOnPages<Name extends TaskName>(
  pdf: Pdf,
  pages: number[],
  task: Task<Name>,
  workspace: Workspace,
): AsyncGenerator<Results[Name], void> {
  await pdf.document.flush();
  const views = readWithLibrary(() => pdf.document.getPages().map(viewOf));
  const file = { path: workspace.newPath(), views, limits: workspace.limits };
  writePdfFile(pdf.document.context, file.path);
  const run = new Run(file, await FileRenderer.open(file), pages, task, workspace.cores);
  try {
    for (const place of pages.keys()) yield await run.resultAt(place);
  } finally {
    run.close();
    rmSync(file.path);
  }
}
