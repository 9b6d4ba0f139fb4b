import { readFileSync } from 'node:fs';
import type { Pdf } from '../../pdf/document.ts';
import { claimedLevel } from '../../pdf/pdfa/claim.ts';
import { embeddedNames } from '../../pdf/pdfa/files.ts';
import type { Level } from '../../pdf/pdfa/level.ts';

/** The level that changes least. `gainsFiles` says that the step will embed some. */
export function gentlestLevel(pdf: Pdf, gainsFiles: boolean): Level {
  const hasFiles = gainsFiles || pdf.attachments.length > 0 || embeddedNames(pdf.document).length > 0;
  return claimedLevel(pdf.document) ?? (hasFiles ? '3b' : '2b');
}

/** Whether the PDF is still the file that came in, and that file is of the wanted level. */
export async function conformsAlready(pdf: Pdf, wanted: Level | 'auto'): Promise<boolean> {
  const path = pdf.unchangedFile;
  const level = path === undefined ? undefined : claimedLevel(pdf.document);
  if (!path || !level || (wanted !== 'auto' && wanted !== level)) return false;
  const { conforms } = await import('../../pdf/pdfa/conforms.ts');
  return conforms(readFileSync(path), level);
}
