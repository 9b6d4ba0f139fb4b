import type { Readable } from 'node:stream';
import { DocgateError } from '../../errors.ts';
import type { ByteRange, Bytes, FileStore } from './file-store.ts';
import type { Pairing } from './pairing.ts';

/** A file store that changes nothing, and calls no file gone, unless it is the one that belongs to the database. */
export class PairedFileStore implements FileStore {
  constructor(
    private readonly files: FileStore,
    private readonly pairing: Pairing,
  ) {}

  write(id: string, bytes: Bytes): Promise<void> {
    return this.#adding(id, () => this.files.write(id, bytes));
  }

  read(id: string, range?: ByteRange): Promise<Readable> {
    return this.#finding(this.files.read(id, range));
  }

  localPath(id: string, folder: string): Promise<string> {
    return this.#finding(this.files.localPath(id, folder));
  }

  async remove(id: string): Promise<void> {
    await this.pairing.check();
    await this.files.remove(id);
  }

  async *list(writtenBefore: number): AsyncIterable<string[]> {
    await this.pairing.check();
    yield* this.files.list(writtenBefore);
  }

  async #adding<T>(id: string, add: () => Promise<T>): Promise<T> {
    await this.pairing.check();
    const outcome = await add();
    try {
      // The volume may have gone between the first look and the write.
      await this.pairing.check();
    } catch (error) {
      await this.files.remove(id).catch(() => undefined);
      throw error;
    }
    return outcome;
  }

  async #finding<T>(search: Promise<T>): Promise<T> {
    try {
      return await search;
    } catch (error) {
      if (error instanceof DocgateError && error.code === 'NOT_FOUND') await this.pairing.checkBoth();
      throw error;
    }
  }
}
