import { DocgateError, messageOf, systemCode } from '../../errors.ts';
import { fullName, type FilePart } from './part.ts';

// What Node.js and the MIME splitter throw for more than they can hold, whatever the settings are.
const TOO_LARGE = /^(ERR_STRING_TOO_LONG|ERR_FS_FILE_TOO_LARGE|EMAXLEN|Invalid string length)$/;

export function damaged(reason: string, cause?: unknown): DocgateError {
  return new DocgateError('CORRUPT_INPUT', `The file is damaged (${reason}). Send an intact copy.`, { cause });
}

/** The same error, with the part's name in front. */
export function blame(part: FilePart, error: DocgateError): DocgateError {
  return new DocgateError(error.code, `${fullName(part)}: ${error.message}`, { cause: error.cause });
}

// Not `instanceof`: under a test runner, Node's own errors come from another realm.
function isSystemError(error: unknown): error is Error {
  return typeof error === 'object' && error !== null && 'syscall' in error;
}

/** A failed system call (disk full) is our fault. Anything else that a parser throws is the document's. */
export function toFault(error: unknown): DocgateError {
  if (error instanceof DocgateError) return error;
  if (isSystemError(error)) throw error;
  if (TOO_LARGE.test(systemCode(error) ?? messageOf(error))) {
    const message = `The file is too large to be read in one piece (${messageOf(error)}). Split it.`;
    return new DocgateError('LIMIT_EXCEEDED', message, { cause: error });
  }
  return damaged(messageOf(error).split('\n', 1).join('').trim(), error);
}

/** Runs work on a part whose fault fails the conversion. */
export async function attemptOrFail<T>(part: FilePart, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw blame(part, toFault(error));
  }
}

/**
 * Runs a format's work on a part. A fault of an input, or a broken limit, fails the conversion.
 * A fault of a part inside a container is only recorded on that part, and the answer is undefined.
 */
export async function attempt<T>(part: FilePart, work: () => Promise<T>): Promise<T | undefined> {
  try {
    if (part.size === 0) throw new DocgateError('CORRUPT_INPUT', 'The file is empty. Send it again with its content.');
    return await work();
  } catch (error) {
    const fault = toFault(error);
    if (!part.parent || fault.code === 'LIMIT_EXCEEDED') throw blame(part, fault);
    part.fault = fault;
    return undefined;
  }
}
