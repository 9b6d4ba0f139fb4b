import { constants, createReadStream } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { validate as isUuid } from 'uuid';
import { DocgateError, messageOf, systemCode, UnavailableError } from '../../errors.ts';
import { create, diskAt, syncAll, syncData, THREADED, writeAll, type Disk } from './disk.ts';
import { inBatches } from './file-records.ts';
import { checkFileId, fileGone, IDENTITY_FILE, type ByteRange, type Bytes, type Volume } from './file-store.ts';

// An id ends in random digits, so its last two spread the files evenly over 256 folders.
const SHELVES = Array.from({ length: 256 }, (_, number) => number.toString(16).padStart(2, '0'));
const DISK_FAILURES = [
  'ENOSPC',
  'EDQUOT',
  'EFBIG',
  'EROFS',
  'EIO',
  'EMFILE',
  'ENFILE',
  'ESTALE',
  'ENOENT',
  'EACCES',
  'EPERM',
  'ENOTDIR',
];

// Chunks from the network are gathered up to this size, since each write costs a call to a thread.
// Held for longer, they would outlive V8's quick collections and pile up.
const PIECE = 64 * 1024;
// Up to here a file fits the system's cache, and its chunks are too few to pile up.
const MODERATE = 16 * 2 ** 20;
const MODERATE_READ = 512 * 1024;
const FILE_MODE = 0o640;

async function syncPath(disk: Disk, path: string): Promise<void> {
  const file = await disk.open(path, 'r');
  try {
    await syncAll(file);
  } finally {
    await disk.close(file);
  }
}

/** One piece is written while the next is gathered. */
async function writeInPieces(disk: Disk, file: number, bytes: Bytes): Promise<void> {
  let gathered: Uint8Array[] = [];
  let size = 0;
  let total = 0;
  let writing = Promise.resolve();
  try {
    for await (const chunk of bytes) {
      gathered.push(chunk);
      if ((size += chunk.length) < PIECE) continue;
      await writing;
      writing = (total += size) <= MODERATE ? disk.writeCached(file, gathered) : writeAll(file, gathered);
      // A failure is met at the next piece or at the end; until then it must not count as unhandled.
      writing.catch(() => undefined);
      [gathered, size] = [[], 0];
    }
  } finally {
    await writing;
  }
  if (size > 0) await disk.writeCached(file, gathered);
}

function readSize(range: ByteRange | undefined): number {
  const size = range ? range.end - range.start + 1 : Infinity;
  return size <= MODERATE ? Math.min(MODERATE_READ, size) : PIECE;
}

function unreadable(id: string, cause: unknown): DocgateError {
  if (cause instanceof DocgateError) return cause;
  return systemCode(cause) === 'ENOENT'
    ? fileGone(id)
    : new UnavailableError('The file store cannot be read. Try again shortly.', { cause });
}

function unlessAbsent(error: unknown): undefined {
  if (systemCode(error) === 'ENOENT') return undefined;
  throw new UnavailableError(`The file store cannot be read (${systemCode(error)}). Try again shortly.`, {
    cause: error,
  });
}

export class DirectoryFileStore implements Volume {
  // A volume can go at any moment, and looking costs microseconds.
  readonly identityLifetime = 0;
  private disk: Disk = THREADED;

  constructor(readonly location: string) {}

  async prepare(): Promise<void> {
    await mkdir(this.location, { recursive: true, mode: 0o750 });
    await Promise.all(SHELVES.map((shelf) => mkdir(join(this.location, shelf), { recursive: true })));
    this.disk = await diskAt(this.location);
    await syncPath(this.disk, this.location);
    await syncPath(this.disk, dirname(this.location));
  }

  async readIdentity(): Promise<string | undefined> {
    try {
      return (await this.disk.readText(join(this.location, IDENTITY_FILE))).trim() || undefined;
    } catch (error) {
      return unlessAbsent(error);
    }
  }

  async writeIdentity(identity: string): Promise<void> {
    const path = join(this.location, IDENTITY_FILE);
    try {
      await this.prepare();
      await writeFile(`${path}.new`, `${identity}\n`, { mode: FILE_MODE, flush: true });
      await rename(`${path}.new`, path);
      await syncPath(this.disk, this.location);
    } catch (cause) {
      const message = `The file store cannot be written (${messageOf(cause)}). Check DOCGATE_FILES_URL.`;
      throw new DocgateError('INTERNAL', message, { cause });
    }
  }

  async write(id: string, bytes: Bytes): Promise<void> {
    const path = this.#path(id);
    try {
      const file = await create(path, 'w', FILE_MODE);
      try {
        await writeInPieces(this.disk, file, bytes);
        // The folder too: without its entry the synced bytes could not be found again.
        const syncs = [syncData(file), syncPath(this.disk, dirname(path))];
        // Both must be over before the file is closed.
        await Promise.allSettled(syncs);
        await Promise.all(syncs);
      } finally {
        await this.disk.close(file);
      }
    } catch (error) {
      // Failing to clean up must not hide the first error.
      await this.remove(id).catch(() => undefined);
      if (!DISK_FAILURES.includes(systemCode(error) ?? '')) throw error;
      throw new UnavailableError('The file store is full or cannot be written. Try again shortly.', { cause: error });
    }
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    try {
      return createReadStream('', {
        ...range,
        fd: await this.disk.open(this.#path(id), 'r'),
        highWaterMark: readSize(range),
      });
    } catch (error) {
      throw unreadable(id, error);
    }
  }

  async localPath(id: string): Promise<string> {
    const path = this.#path(id);
    try {
      await this.disk.access(path, constants.R_OK);
      return path;
    } catch (error) {
      throw unreadable(id, error);
    }
  }

  remove(id: string): Promise<void> {
    return rm(this.#path(id), { force: true });
  }

  async *list(writtenBefore: number): AsyncIterable<string[]> {
    for (const shelf of SHELVES) {
      const names = (await readdir(join(this.location, shelf)).catch(unlessAbsent)) ?? [];
      const ids = names.filter((name) => isUuid(name));
      yield* inBatches(writtenBefore === Infinity ? ids : await this.#olderThan(writtenBefore, ids));
    }
  }

  async #olderThan(time: number, ids: string[]): Promise<string[]> {
    const old: string[] = [];
    for (const id of ids) {
      const status = await stat(this.#path(id)).catch(() => undefined);
      if (status && status.mtimeMs < time) old.push(id);
    }
    return old;
  }

  #path(id: string): string {
    checkFileId(id);
    return join(this.location, id.slice(-2), id);
  }
}
