import { access, constants, mkdir, open, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { validate as isUuid } from 'uuid';
import { DocgateError, systemCode, UnavailableError } from '../../errors.ts';
import { inBatches } from '../file-records.ts';
import type { ByteRange, Bytes, FileStore } from './file-store.ts';

// An id ends in random digits, so its last two spread the files evenly over 256 folders.
const SHELVES = Array.from({ length: 256 }, (_, number) => number.toString(16).padStart(2, '0'));
const DISK_FAULTS = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EROFS', 'EIO', 'EMFILE', 'ENFILE', 'ESTALE', 'ENOENT', 'EACCES'];

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}

function unreadable(id: string, cause: unknown): DocgateError {
  if (cause instanceof DocgateError) return cause;
  return systemCode(cause) === 'ENOENT'
    ? new DocgateError('NOT_FOUND', `The file ${id} has been deleted or has expired.`)
    : new UnavailableError('The file store cannot be read. Try again shortly.', { cause });
}

export class DirectoryFileStore implements FileStore {
  private constructor(private readonly root: string) {}

  static async open(root: string): Promise<DirectoryFileStore> {
    await mkdir(root, { recursive: true, mode: 0o750 });
    await Promise.all(SHELVES.map((shelf) => mkdir(join(root, shelf), { recursive: true })));
    await syncFolder(root);
    await syncFolder(dirname(root));
    return new DirectoryFileStore(root);
  }

  async write(id: string, bytes: Bytes): Promise<void> {
    const path = this.#path(id);
    try {
      const file = await open(path, 'w', 0o640);
      try {
        await writeFile(file, bytes);
        // The folder too: without its entry the synced bytes could not be found again.
        await Promise.all([file.datasync(), syncFolder(dirname(path))]);
      } finally {
        await file.close();
      }
    } catch (error) {
      await this.remove(id);
      if (!DISK_FAULTS.includes(systemCode(error) ?? '')) throw error;
      throw new UnavailableError('The file store is full or cannot be written. Try again shortly.', { cause: error });
    }
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    try {
      return (await open(this.#path(id), 'r')).createReadStream(range);
    } catch (error) {
      throw unreadable(id, error);
    }
  }

  async localPath(id: string): Promise<string> {
    const path = this.#path(id);
    await access(path, constants.R_OK).catch((error: unknown) => Promise.reject(unreadable(id, error)));
    return path;
  }

  remove(id: string): Promise<void> {
    return rm(this.#path(id), { force: true });
  }

  async *list(writtenBefore: number): AsyncIterable<string[]> {
    for (const shelf of SHELVES) {
      const old: string[] = [];
      for (const id of (await readdir(join(this.root, shelf))).filter((name) => isUuid(name))) {
        const status = await stat(this.#path(id)).catch(() => undefined);
        if (status && status.mtimeMs < writtenBefore) old.push(id);
      }
      yield* inBatches(old);
    }
  }

  #path(id: string): string {
    if (!isUuid(id)) throw new DocgateError('NOT_FOUND', 'There is no file with such an id.');
    return join(this.root, id.slice(-2), id);
  }
}
