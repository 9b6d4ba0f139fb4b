import { toFailure } from '../../errors.ts';
import { fullName, type FilePart } from '../flow/part.ts';
import type { Pdf } from '../pdf/document.ts';
import type { FormatContext } from './format.ts';
import { renderBlocks } from './text/plain.ts';

/** Stands in for a part that has a fault: a page with the reason, the file itself embedded, and a warning. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { code, message } = toFailure(part.fault);
  const outcome = 'It is embedded in the PDF unchanged.';
  context.workspace.warn(part, code, `${message} ${outcome}`);
  const facts = `File: ${fullName(part)}\nType: ${part.mediaType}\nSize: ${part.size} bytes`;
  const pdf = await renderBlocks(
    [{ text: 'This file could not be converted\n', weight: 'bold' }, { text: `${facts}\n\n${message}\n\n${outcome}` }],
    part,
    context,
  );
  pdf.attachments.push(part);
  return pdf;
}
