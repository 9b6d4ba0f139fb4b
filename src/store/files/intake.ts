import { createHash } from 'node:crypto';
import { v7 as uuid } from 'uuid';
import { HEAD_BYTES } from '../../convert/detect/detect.ts';
import { DocgateError, UnavailableError } from '../../errors.ts';
import type { Bytes, FileStore } from './file-store.ts';

/** Bytes that are safe in the file store but have no record yet. */
export interface Upload {
  fileId: string;
  size: number;
  sha256: string;
  /** The first bytes, to tell the media type by. */
  head: Buffer;
  intake: Intake;
}

/** The files of one request or one attempt. Those that are not kept are removed at its end. */
export class Intake {
  readonly #unkept = new Map<string, Promise<unknown>>();
  readonly #ended = new AbortController();
  #received = 0;

  private constructor(
    private readonly store: FileStore,
    private readonly maxBytes: number,
    private readonly deadline: number,
  ) {}

  static async during<T>(
    store: FileStore,
    { maxBytes, maxAge }: { maxBytes: number; maxAge: number },
    work: (intake: Intake) => Promise<T>,
  ): Promise<T> {
    const intake = new Intake(store, maxBytes, Date.now() + maxAge);
    try {
      return await work(intake);
    } finally {
      await intake.#end();
    }
  }

  /** Streams to the file store, hashing and counting. All files of an intake share the one limit. */
  async add(source: Bytes): Promise<Upload> {
    const upload: Upload = { fileId: uuid(), size: 0, sha256: '', head: Buffer.alloc(0), intake: this };
    const written = this.store.write(upload.fileId, this.#measured(source, upload));
    this.#unkept.set(upload.fileId, written);
    await written;
    return upload;
  }

  /** Those of the files that came through this intake. */
  among<T extends { fileId: string }>(files: T[]): T[] {
    return files.filter((file) => this.#unkept.has(file.fileId));
  }

  /**
   * Call this as the last thing inside the transaction that records the files. A commit whose answer is lost may
   * still have happened, so from here on the bytes must stay; if it did not, they are swept up as orphans.
   */
  keep(files: { fileId: string }[]): void {
    if (this.#unkept.size > 0 && Date.now() > this.deadline) {
      throw new UnavailableError(
        'The upload took so long that it may have been swept up (DOCGATE_ORPHAN_AGE). Send it again.',
      );
    }
    for (const { fileId } of files) this.#unkept.delete(fileId);
  }

  async *#measured(source: Bytes, upload: Upload): AsyncIterable<Uint8Array> {
    const hash = createHash('sha256');
    for await (const chunk of source) {
      this.#ended.signal.throwIfAborted();
      if (upload.size < HEAD_BYTES)
        upload.head = Buffer.concat([upload.head, chunk.subarray(0, HEAD_BYTES - upload.size)]);
      upload.size += chunk.length;
      this.#received += chunk.length;
      if (this.#received > this.maxBytes) {
        throw new DocgateError(
          'LIMIT_EXCEEDED',
          `The upload is larger than ${this.maxBytes} bytes. Send less, or raise DOCGATE_MAX_UPLOAD.`,
        );
      }
      hash.update(chunk);
      yield chunk;
    }
    upload.sha256 = hash.digest('hex');
  }

  async #end(): Promise<void> {
    if (this.#unkept.size === 0) return;
    this.#ended.abort();
    // A file that cannot be removed now is an orphan for the sweeper, and must not hide why the request failed.
    const remove = (id: string): Promise<void> => this.store.remove(id).catch(() => undefined);
    for (const [id, written] of this.#unkept) {
      // A write whose source has stalled may never settle, so it is not waited for.
      void written.then(
        () => remove(id),
        () => undefined,
      );
      await remove(id);
    }
  }
}
