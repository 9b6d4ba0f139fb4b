import { fileURLToPath } from 'node:url';
import { DocgateError, messageOf, systemCode } from '../../errors.ts';
import { damaged } from '../damage.ts';
import { fullName, type FilePart } from './part.ts';

// What Node.js and the MIME splitter throw for more than they can hold, whatever the settings are.
const TOO_LARGE = /^(ERR_STRING_TOO_LONG|ERR_FS_FILE_TOO_LARGE|EMAXLEN|Invalid string length)$/;
const PACKAGE = new URL('../../../', import.meta.url);

export { damaged };

/** The same error, with the part's name in front. */
export function blame(part: FilePart, error: DocgateError): DocgateError {
  return new DocgateError(error.code, `${fullName(part)}: ${error.message}`, { cause: error.cause });
}

// Not `instanceof`: under a test runner, Node's own errors come from another realm.
function isSystemError(error: unknown): error is Error {
  return typeof error === 'object' && error !== null && 'syscall' in error;
}

/** Our readers report damage on purpose, or by reading past the end. Libraries stumble over it in any way. */
function isOwnMistake(error: unknown): boolean {
  const { name, stack = '' } = Object(error) as Partial<Error>;
  if (name !== 'TypeError' && name !== 'ReferenceError') return false;
  const frame = /^ +at .*/m.exec(stack)?.[0] ?? '';
  return [PACKAGE.href, fileURLToPath(PACKAGE)].some(
    (root) => frame.split(root)[1]?.includes('node_modules') === false,
  );
}

/** A failed system call (disk full) and a mistake in our code are our fault. Anything else is the document's. */
export function toFault(error: unknown): DocgateError {
  if (error instanceof DocgateError) return error;
  if (isSystemError(error)) throw error;
  if (TOO_LARGE.test(systemCode(error) ?? messageOf(error))) {
    const message = `The file is too large to be read in one piece (${messageOf(error)}). Split it.`;
    return new DocgateError('LIMIT_EXCEEDED', message, { cause: error });
  }
  const reason = messageOf(error).split('\n', 1).join('').trim();
  if (!isOwnMistake(error)) return damaged(reason, error);
  const message = `docgate failed on this file, which may well be intact (${reason}). Please report it.`;
  return new DocgateError('INTERNAL', message, { cause: error });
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
