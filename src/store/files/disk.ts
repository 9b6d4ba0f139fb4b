import fs from 'node:fs';
import { readFile, statfs } from 'node:fs/promises';
import { promisify } from 'node:util';

// ext2/3/4, XFS, Btrfs, ZFS, overlayfs and tmpfs, as statfs numbers them.
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0x794c7630, 0x01021994];

/** The calls that a local disk answers from memory. */
export interface Disk {
  /** For what exists: making a file can mean a search for room. */
  open(path: string, flags: string): number | Promise<number>;
  close(fd: number): void | Promise<void>;
  access(path: string, mode: number): void | Promise<void>;
  /** For a few bytes. */
  readText(path: string): string | Promise<string>;
  /** For no more than the system's cache is sure to take. */
  writeCached(fd: number, chunks: Uint8Array[]): Promise<void>;
}

export const create: (path: string, flags: string, mode: number) => Promise<number> = promisify(fs.open);
export const syncData: (fd: number) => Promise<void> = promisify(fs.fdatasync);
export const syncAll: (fd: number) => Promise<void> = promisify(fs.fsync);

const writeSome = promisify(fs.writev);
const writeRest = promisify(fs.writeFile);

async function finishWrite(fd: number, chunks: Uint8Array[], written: number): Promise<void> {
  if (written === chunks.reduce((sum, { length }) => sum + length, 0)) return;
  // A short write means a full disk, which writing the rest then reports.
  await writeRest(fd, Buffer.concat(chunks).subarray(written));
}

/** Without joining them, which would cost more than the write. */
export async function writeAll(fd: number, chunks: Uint8Array[]): Promise<void> {
  await finishWrite(fd, chunks, (await writeSome(fd, chunks)).bytesWritten);
}

async function writeAtOnce(fd: number, chunks: Uint8Array[]): Promise<void> {
  await finishWrite(fd, chunks, fs.writevSync(fd, chunks));
}

const DIRECT: Disk = {
  open: fs.openSync,
  close: fs.closeSync,
  access: fs.accessSync,
  readText: (path) => fs.readFileSync(path, 'utf8'),
  writeCached: writeAtOnce,
};
export const THREADED: Disk = {
  open: promisify(fs.open),
  close: promisify(fs.close),
  access: promisify(fs.access),
  readText: (path) => readFile(path, 'utf8'),
  writeCached: writeAll,
};

/** Handing such a call to a thread costs ten times the call. On a network share it must be, or a stall would stop us. */
export async function diskAt(path: string): Promise<Disk> {
  return LOCAL_TYPES.includes((await statfs(path)).type) ? DIRECT : THREADED;
}
