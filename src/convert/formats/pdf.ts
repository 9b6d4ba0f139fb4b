import { readFile } from 'node:fs/promises';
import { PDFDocument } from 'pdf-lib';
import { DocgateError, messageOf } from '../../errors.ts';
import { damaged } from '../flow/faults.ts';
import type { FilePart } from '../flow/part.ts';
import { Pdf } from '../pdf/document.ts';
import type { FormatContext } from './format.ts';

/** The parser would take whatever pages it finds in half a file. A whole one has its trailer after its last object. */
function isCutOff(bytes: Buffer): boolean {
  return Math.max(bytes.lastIndexOf('startxref'), bytes.lastIndexOf('%%EOF')) <= bytes.lastIndexOf('endobj');
}

/** Undefined if the password does not open it. */
async function open(bytes: Buffer, password: string): Promise<PDFDocument | undefined> {
  try {
    const options = { password, parseSpeed: Infinity, updateMetadata: false, preserveXFA: true };
    return await PDFDocument.load(bytes, options);
  } catch (error) {
    if (/^(NEEDS PASSWORD|Password incorrect)$/.test(messageOf(error))) return undefined;
    throw error;
  }
}

async function unlock(bytes: Buffer, password: string | undefined): Promise<PDFDocument> {
  const document = password ? await open(bytes, password) : undefined;
  if (document) return document;
  const reason = password ? 'The password does not open this PDF.' : 'This PDF is locked.';
  throw new DocgateError('PASSWORD_REQUIRED', `${reason} Give its password in the parameter "password".`);
}

export async function render(part: FilePart, { options }: FormatContext): Promise<Pdf> {
  const bytes = await readFile(part.path);
  if (isCutOff(bytes)) throw damaged('the PDF is cut off');
  // The empty password opens a file that has only an owner password.
  const document = await open(bytes, '');
  const pdf = document ? new Pdf(document, part.path) : new Pdf(await unlock(bytes, options.password));
  if (!pdf.document.catalog || pdf.pageCount === 0) throw damaged('the PDF has no pages');
  return pdf;
}
