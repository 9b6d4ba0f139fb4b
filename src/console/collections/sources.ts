import { signal } from '@preact/signals';
import type { JobView } from '../../wire/job.ts';
import { hasEnded } from '../api/events.ts';
import { api, hasStatus } from '../api/session.ts';
import type { Load } from '../api/use-load.ts';
import { readRange } from '../pages/stored-file.ts';
import type { Pdf } from '../pages/use-pdf.ts';
import type { Renditions } from './pages.ts';

/** How a file becomes pages. It is empty while that is being found out. */
export interface Preview {
  pdfId?: string;
  job?: JobView;
  error?: unknown;
}

const FIRST_WAIT = 150;
const LONGEST_WAIT = 2000;

async function isPdf(fileId: string, signal: AbortSignal): Promise<boolean> {
  try {
    return new TextDecoder().decode((await readRange(fileId, [0, 5], signal)).bytes) === '%PDF-';
  } catch (error) {
    if (hasStatus(error, 404, 410, 416)) return false;
    throw error;
  }
}

/** The one job that converts the file. One that has expired is followed by another, whose key names it. */
async function previewJob(fileId: string, signal: AbortSignal, fresh: boolean, after: string = ''): Promise<JobView> {
  const request = { template: 'x2pdf', inputs: [{ fileId }], reference: 'Pages for a collection' };
  let job = await api()
    .submit({ ...request, idempotencyKey: fresh ? undefined : `preview-${fileId}${after}` })
    .catch((error: unknown) => {
      // The template has changed since.
      if (hasStatus(error, 409)) return api().submit(request);
      throw error;
    });
  const [result] = job.results;
  const expired = job.state === 'succeeded' && !(result && (await isPdf(result.fileId, signal)));
  if (expired && after !== `-${job.id}`) return previewJob(fileId, signal, fresh, `-${job.id}`);
  // Not by events: a stream for each file would use up the browser's connections.
  for (let wait = FIRST_WAIT; !hasEnded(job.state); wait = Math.min(LONGEST_WAIT, 1.3 * wait)) {
    await new Promise((resolve) => setTimeout(resolve, wait));
    signal.throwIfAborted();
    job = await api().getJob(job.id);
  }
  return job;
}

/** The pages of a collection's files. */
export class Sources {
  readonly previews = signal<Record<string, Preview>>({});
  readonly pdfs = signal<Record<string, Load<Pdf>>>({});
  readonly #pageCounts = new Map<string, number>();
  readonly #marked = new Set<string>();
  readonly #abort = new AbortController();

  /** Knows a file that has left the collection too, because changes are applied again when they are saved. */
  readonly renditions: Renditions = (source) => {
    const fileId = this.previews.value[source]?.pdfId ?? '';
    const pageCount = this.pdfs.value[fileId]?.value?.numPages ?? this.#pageCounts.get(fileId);
    return pageCount === undefined ? undefined : { fileId, pageCount };
  };

  /** A file with marks of its own is converted anew, so that they are checked on the pages that an export would make. */
  want(fileId: string, marked: boolean): void {
    if (marked) this.#marked.add(fileId);
    if (!this.previews.peek()[fileId]) this.load(fileId);
  }

  load(fileId: string, convert: boolean = false): void {
    this.#set(fileId, {});
    void this.#find(fileId, convert).then(
      (preview) => {
        if (preview.pdfId) this.#set(preview.pdfId, preview);
        this.#set(fileId, preview);
      },
      (error: unknown) => this.#set(fileId, { error }),
    );
  }

  /** A PDF that cannot be opened is converted, which mends it or says what is wrong. */
  opened(pdfId: string, load: Load<Pdf>): void {
    if (load.value) this.#pageCounts.set(pdfId, load.value.numPages);
    this.pdfs.value = { ...this.pdfs.peek(), [pdfId]: load };
    if (load.error && !this.#pageCounts.has(pdfId) && !this.previews.peek()[pdfId]?.job) this.load(pdfId, true);
  }

  close(): void {
    this.#abort.abort();
  }

  async #find(fileId: string, convert: boolean): Promise<Preview> {
    const { signal } = this.#abort;
    if (!convert && (await isPdf(fileId, signal))) return { pdfId: fileId };
    const job = await previewJob(fileId, signal, this.#marked.has(fileId));
    const pdfId = job.results[0]?.fileId;
    return pdfId ? { job, pdfId } : { job, error: new Error(job.error?.message ?? 'Its conversion was cancelled.') };
  }

  #set(fileId: string, preview: Preview): void {
    this.previews.value = { ...this.previews.peek(), [fileId]: preview };
  }
}
