import { open } from 'node:fs/promises';
import { ERR_ENCRYPTED, ERR_INVALID_PASSWORD, ZipReader, type FileEntry } from '@zip.js/zip.js';
import { DocgateError, messageOf } from '../../../errors.ts';
import { libraryFailure, readWithLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import { locked, triesOf } from '../../parts/passwords.ts';
import type { UnpackContext } from '../format.ts';
import { addEntries, checkDeclared, type Entry } from './entries.ts';
import { FileReader } from './file-reader.ts';
import { decodeNames, settleNames } from './names.ts';

/** Stored, Deflate and Deflate64. The rare others (bzip2, LZMA, PPMd) are left to 7-Zip. */
const COMMON_METHODS = [0, 8, 9];
const UNIX_TYPE_SHIFT = 28;
/** Pipe, character device, block device, link and socket. */
const UNIX_SPECIAL_TYPES = [0o1, 0o2, 0o6, 0o12, 0o14];

async function* decrypted(
  entry: FileEntry,
  password: string | undefined,
  { options }: UnpackContext,
): AsyncIterable<Uint8Array> {
  let fail: (error: unknown) => void;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller): void {
      fail = (error): void => controller.error(error);
    },
  });
  const written = entry.getData(writable, { password, checkSignature: true, useWebWorkers: false });
  written.catch((error: unknown) => fail(error));
  try {
    yield* readable;
    await written;
  } catch (error) {
    // ZipCrypto lets one wrong password in 256 through, which then looks like damage.
    const refused = [ERR_ENCRYPTED, ERR_INVALID_PASSWORD].includes(messageOf(error));
    throw refused || entry.zipCrypto ? locked('file', options) : libraryFailure(error);
  }
}

/** Only the checksum at an entry's end proves a password right. */
async function opens(entry: FileEntry, password: string | undefined, context: UnpackContext): Promise<boolean> {
  let size = 0;
  try {
    for await (const chunk of decrypted(entry, password, context)) {
      size += chunk.length;
      checkLimit(context.workspace.limits, 'maxUnpacked', size);
    }
    return true;
  } catch (error) {
    if (error instanceof DocgateError && error.code === 'PASSWORD_REQUIRED') return false;
    throw error;
  }
}

async function* bytesOf(entry: FileEntry, context: UnpackContext): AsyncIterable<Uint8Array> {
  const tries = entry.encrypted ? triesOf(context.options) : [undefined];
  for (const password of tries) {
    const isLast = password === tries.at(-1);
    if (!isLast && !(await opens(entry, password, context))) continue;
    yield* decrypted(entry, password, context);
    return;
  }
}

async function listFiles(reader: FileReader, { workspace }: UnpackContext): Promise<FileEntry[]> {
  const files: FileEntry[] = [];
  // Names never become paths here, so none is unsafe.
  for await (const entry of new ZipReader(reader).getEntriesGenerator({ filenameValidation: 'tolerant' })) {
    const isFolder = entry.uncompressedSize === 0 && entry.filename.endsWith('\\');
    if (!entry.directory && !isFolder) checkLimit(workspace.limits, 'maxParts', files.push(entry));
  }
  return files;
}

async function toEntries(files: FileEntry[], context: UnpackContext): Promise<Entry[]> {
  const rawNames = files.map((file) =>
    file.extraFieldUnicodePath?.valid ? Buffer.from(file.filename) : Buffer.from(file.rawFilename),
  );
  const names = await decodeNames(rawNames, context);
  return files.map((file, index) => ({
    name: names[index] ?? file.filename,
    size: file.uncompressedSize,
    read: UNIX_SPECIAL_TYPES.includes(file.externalFileAttributes >>> UNIX_TYPE_SHIFT)
      ? undefined
      : (): AsyncIterable<Uint8Array> => bytesOf(file, context),
  }));
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  const handle = await open(part.path);
  try {
    const files = await readWithLibrary(() => listFiles(new FileReader(handle, part.size), context));
    const entries = await toEntries(files, context);
    checkDeclared(entries, context);
    if (files.every(({ compressionMethod }) => COMMON_METHODS.includes(compressionMethod))) {
      await addEntries(part, entries, context);
      return await settleNames(part, context);
    }
    const names = entries.map(({ name }) => name);
    return await (await import('./seven-zip.ts')).unpack(part, context, names);
  } finally {
    await handle.close();
  }
}
