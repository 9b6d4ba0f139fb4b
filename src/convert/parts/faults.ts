// Decides whom an error blames, and whether it ends the conversion. Readers claim damage through `../damage.ts`.
import { DocgateError } from '../../errors.ts';
import { asMalformedPdf, damaged, isSystemError, isTooLarge, reasonOf } from '../damage.ts';
import { fullName, type FilePart } from './part.ts';

export { damaged };

/** The same error, with the part's name in front. */
export function blame(part: FilePart, error: DocgateError): DocgateError {
  return new DocgateError(error.code, `${fullName(part)}: ${error.message}`, { cause: error.cause });
}

/**
 * An error that no reader has claimed is `INTERNAL`. A failed system call (disk full) is thrown on, because it is
 * no fault of this part.
 */
export function toFault(error: unknown): DocgateError {
  if (error instanceof DocgateError) return error;
  if (isSystemError(error)) throw error;
  const reason = reasonOf(error);
  if (isTooLarge(error)) {
    const message = `The file is too large to be read in one piece (${reason}). Split it.`;
    return new DocgateError('LIMIT_EXCEEDED', message, { cause: error });
  }
  const message = `docgate failed on this file, which may well be intact (${reason}). Please report it.`;
  return asMalformedPdf(error) ?? new DocgateError('INTERNAL', message, { cause: error });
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
 * Runs a format's work on a part. A fault of an input, a broken limit, or a failed proof fails the conversion.
 * A fault of a part inside a container is only recorded on that part, and the answer is undefined.
 */
export async function attempt<T>(part: FilePart, work: () => Promise<T>): Promise<T | undefined> {
  try {
    if (part.size === 0) throw new DocgateError('CORRUPT_INPUT', 'The file is empty. Send it again with its content.');
    return await work();
  } catch (error) {
    const fault = toFault(error);
    if (!part.parent || ['LIMIT_EXCEEDED', 'TEXT_DIFFERS'].includes(fault.code)) throw blame(part, fault);
    part.fault = fault;
    return undefined;
  }
}
