// Sends a file's own bytes along, where its pages lack something or it has none.
import type { Attachment, Pdf } from '../pdf/document.ts';
import { withWhereabouts, type Whereabouts } from './fate.ts';
import type { FilePart } from './part.ts';
import type { WarningCode } from './warnings.ts';
import type { Workspace } from './workspace.ts';

export function placeOriginal(part: FilePart, whereabouts: Whereabouts): void {
  part.fate = withWhereabouts(part.fate, whereabouts);
}

export function embeds(pdf: Pdf, part: FilePart): boolean {
  return pdf.attachments.includes(part) || pdf.embedded.includes(part);
}

export function embed(part: FilePart, pdf: Pdf): void {
  if (!embeds(pdf, part)) pdf.attachments.push(part);
  placeOriginal(part, { kind: 'embedded' });
}

/** Embeds the part in the PDF, and warns. `message` says what the pages lack; where the original is, is added at the end. */
export function keepOriginal(part: FilePart, pdf: Pdf, workspace: Workspace, code: WarningCode, message: string): void {
  embed(part, pdf);
  workspace.note({ code, message, part, original: { part, subject: 'The original' } });
}

/** As `keepOriginal`, but a result that cannot embed files stays the only result. */
export function keepOriginalIfPossible(
  part: FilePart,
  pdf: Pdf,
  workspace: Workspace,
  code: WarningCode,
  message: string,
): void {
  keepOriginal(part, pdf, workspace, code, message);
  placeOriginal(part, { kind: 'embedded', orLeftOut: true });
}

/** A PDF's files as the parts that they are. `pdf/` knows only their names and paths. */
export function partsAmong(attachments: Attachment[]): FilePart[] {
  return attachments.filter((attachment): attachment is FilePart => 'kind' in attachment);
}
