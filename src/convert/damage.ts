// How a reader says that a document is to blame. An error that no reader claims here is a fault of docgate.
import { isPromise } from 'node:util/types';
import { DocgateError, messageOf, systemCode } from '../errors.ts';

// What Node.js and the MIME splitter throw for more than they can hold, whatever the settings are.
const TOO_LARGE = /^(ERR_STRING_TOO_LONG|ERR_FS_FILE_TOO_LARGE|EMAXLEN|Invalid string length)$/;

// What pdf-lib throws for an object that is not what its place asks for. Objects are parsed long before they are
// looked at, so any step may be the first to meet one.
const MALFORMED_PDF =
  /^(UnexpectedObjectType|PDFArrayIsNotRectangle|UnrecognizedStreamType|UnsupportedEncoding|InvalidPDFDateString)Error$/;

export function damaged(reason: string, cause?: unknown): DocgateError {
  return new DocgateError('CORRUPT_INPUT', `The file is damaged (${reason}). Send an intact copy.`, { cause });
}

/** A failed system call, such as a write to a full disk. */
export function isSystemError(error: unknown): boolean {
  return typeof error === 'object' && error !== null && 'syscall' in error;
}

export function isTooLarge(error: unknown): boolean {
  return TOO_LARGE.test(systemCode(error) ?? messageOf(error));
}

/** Nothing for any other error. It goes by name, since the gateway loads this file and must stay free of pdf-lib. */
export function asMalformedPdf(error: unknown): DocgateError | undefined {
  if (!(error instanceof Error) || !MALFORMED_PDF.test(error.constructor.name)) return undefined;
  return damaged(`an object of the PDF is malformed: ${reasonOf(error)}`, error);
}

export function rethrowMalformedPdf(error: unknown): never {
  throw asMalformedPdf(error) ?? error;
}

/** The first line of an error's message. */
export function reasonOf(error: unknown): string {
  const [firstLine = ''] = messageOf(error).split('\n', 1);
  return firstLine.trim();
}

// By name, not by `instanceof`: under a test runner, Node's own errors come from another realm.
function isNamed(error: unknown, name: string): boolean {
  return typeof error === 'object' && error !== null && 'name' in error && error.name === name;
}

/** What to throw for the failure of a library that was given a document's bytes. */
export function libraryFailure(error: unknown): unknown {
  const hasOtherCause =
    error instanceof DocgateError || isSystemError(error) || isTooLarge(error) || isNamed(error, 'ReferenceError');
  return hasOtherCause ? error : damaged(reasonOf(error), error);
}

function ownReaderFailure(error: unknown): unknown {
  if (!isNamed(error, 'RangeError') || isTooLarge(error)) return error;
  return damaged('it is cut off, or a size or position in it is wrong', error);
}

function translateFailure<T>(read: () => T, translate: (error: unknown) => unknown): T {
  const fail = (error: unknown): never => {
    throw translate(error);
  };
  try {
    const result = read();
    return isPromise(result) ? (result.catch(fail) as T) : result;
  } catch (error) {
    return fail(error);
  }
}

/**
 * Runs a library on a document's bytes. Libraries stumble over damage in any way, so whatever it throws is
 * `CORRUPT_INPUT`. Keep `read` small, or a mistake of ours is blamed on the document too. It may be async.
 */
export function readWithLibrary<T>(read: () => T): T {
  return translateFailure(read, libraryFailure);
}

/**
 * Runs one of docgate's own readers. These throw `damaged`, or a `RangeError` where the file leads them past its
 * end; both are `CORRUPT_INPUT`. Anything else is a mistake in the reader. `read` may be async.
 */
export function readWithOwnReader<T>(read: () => T): T {
  return translateFailure(read, ownReaderFailure);
}

/** As `readWithLibrary`, for a library that streams. An error of whoever takes the chunks is not claimed. */
export async function* streamFromLibrary<Chunk>(chunks: AsyncIterable<Chunk>): AsyncIterable<Chunk> {
  try {
    yield* chunks;
  } catch (error) {
    throw libraryFailure(error);
  }
}
