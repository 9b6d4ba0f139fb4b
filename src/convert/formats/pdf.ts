import { readFileSync } from 'node:fs';
import type { PDFDocument } from 'pdf-lib';
import { DocgateError } from '../../errors.ts';
import { damaged, readWithLibrary } from '../damage.ts';
import type { Limits } from '../limits.ts';
import { keepOriginal } from '../parts/originals.ts';
import type { FilePart } from '../parts/part.ts';
import { locked, passwordsOf, type PasswordOptions } from '../parts/passwords.ts';
import { Pdf } from '../pdf/document.ts';
import { readPdf } from '../pdf/file/read.ts';
import { removeSignatures } from '../pdf/file/signatures.ts';
import { changeLoses } from '../pdf/merge/merge.ts';
import type { FormatContext } from './format.ts';

/** `wasLocked` is false for a file that has only an owner password, which opens for everyone. */
async function unlock(
  bytes: Buffer,
  options: PasswordOptions,
  cutOff: boolean,
  limits: Limits,
): Promise<{ document: PDFDocument; wasLocked: boolean }> {
  const { decrypt } = await import('../pdf/file/decrypt.ts');
  let plain = await decrypt(bytes, '');
  const wasLocked = plain === 'password';
  for (const password of passwordsOf(options)) {
    if (plain === 'password') plain = await decrypt(bytes, password);
  }
  if (plain === 'certificate') {
    throw new DocgateError(
      'PASSWORD_REQUIRED',
      'This PDF is locked by a certificate or by rights management. Send an unlocked copy.',
    );
  }
  if (plain === 'password') throw locked('PDF', options);
  const { document } = readWithLibrary(() => readPdf(plain, limits, cutOff));
  if (!document) throw damaged('the PDF cannot be decrypted');
  return { document, wasLocked };
}

export async function render(part: FilePart, { options, workspace }: FormatContext): Promise<Pdf> {
  const file = readFileSync(part.path);
  const { document: plain, repairs, cutOff, bytes } = readWithLibrary(() => readPdf(file, workspace.limits));
  const { document, wasLocked } = plain
    ? { document: plain, wasLocked: false }
    : await unlock(bytes, options, cutOff, workspace.limits);
  if (!wasLocked && repairs.length === 0) return new Pdf(document, part.path);

  if (repairs.length > 0) workspace.warn(part, 'PDF_REPAIRED', `The PDF was repaired. It had ${repairs.join(', ')}.`);
  const pdf = new Pdf(document);
  // Unlocking and repairing are changes, even if no later step makes one.
  const loss = readWithLibrary(() => changeLoses(pdf));
  if (loss?.code === 'SIGNATURE_VOIDED') {
    keepOriginal(part, pdf, workspace, loss.code, loss.message);
    readWithLibrary(() => removeSignatures(document));
  }
  return pdf;
}
