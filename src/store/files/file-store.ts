import type { Readable } from 'node:stream';
import { validate as isUuid } from 'uuid';
import { DocgateError } from '../../errors.ts';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

/** The bytes of files, by id. A file is written once and never changed. */
export interface FileStore {
  /** Resolves once the bytes would survive a power cut. Leaves nothing behind when it fails. */
  write(id: string, bytes: Bytes): Promise<void>;
  /** Rejects with `NOT_FOUND` before any byte is sent. */
  read(id: string, range?: ByteRange): Promise<Readable>;
  /** A path at which a converter can read the file; a copy in `folder`, made as needed, if the store has no paths of its own. */
  localPath(id: string, folder: string): Promise<string>;
  /** Removing what is not there is fine. */
  remove(id: string): Promise<void>;
  /** The ids of files last written before a time, in non-empty batches. */
  list(writtenBefore: number): AsyncIterable<string[]>;
}

/** The name of the one file in a store that is no document: it says which database the store belongs to. */
export const IDENTITY_FILE = 'docgate-identity';

/** A directory or bucket as it is found, whichever database it belongs to. Opening one changes nothing. */
export interface Volume extends FileStore {
  /** For messages to the operator. */
  readonly location: string;
  /** For how many milliseconds an identity that was read may be relied on. */
  readonly identityLifetime: number;
  readIdentity(): Promise<string | undefined>;
  /** Durably, and whole or not at all. */
  writeIdentity(identity: string): Promise<void>;
  /** Makes what is needed before the first write. */
  prepare(): Promise<void>;
}

export async function hasFile(files: FileStore, id: string): Promise<boolean> {
  try {
    (await files.read(id)).destroy();
    return true;
  } catch (error) {
    if (error instanceof DocgateError && error.code === 'NOT_FOUND') return false;
    throw error;
  }
}

/** An id becomes part of a path or key, so nothing else may pass for one. */
export function checkFileId(id: string): void {
  if (!isUuid(id)) throw new DocgateError('NOT_FOUND', 'There is no file with such an id.');
}

export function fileGone(id: string): DocgateError {
  return new DocgateError('NOT_FOUND', `The file ${id} has been deleted or has expired.`);
}
