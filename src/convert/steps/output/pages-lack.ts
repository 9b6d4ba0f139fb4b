import { embeds, keepOriginal } from '../../parts/originals.ts';
import type { PdfPart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { dictAt, key } from '../../pdf/file/objects.ts';

/** The content of an XFA form is not on its pages, which often only ask the reader to wait. */
export function keepIfPagesLack({ pdf, source }: PdfPart, workspace: Workspace): void {
  const isXfa = dictAt(pdf.document.catalog, 'AcroForm')?.has(key('XFA'));
  if (!isXfa || embeds(pdf, source)) return;
  const message = 'It is an XFA form, of which the result has only the fixed pages and fields.';
  keepOriginal(source, pdf, workspace, 'PDF_FEATURES_LOST', message);
}
