import type { PdfPart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { readMetadata, writeMetadata, type Metadata } from '../../pdf/metadata/metadata.ts';

const PDFA = 'http://www.aiim.org/pdfa/ns/id/';

/** For a change that PDF/A may forbid: no file is marked PDF/A that is not. */
export function withoutPdfaClaim(metadata: Metadata, { source }: PdfPart, workspace: Workspace): Metadata {
  const custom = metadata.custom.filter(({ namespace }) => namespace !== PDFA);
  if (custom.length === metadata.custom.length) return metadata;
  workspace.warn(source, 'PDFA_VOIDED', 'It was marked as PDF/A, which the changed PDF no longer is.');
  return { ...metadata, custom };
}

export function dropPdfaClaim(part: PdfPart, workspace: Workspace): void {
  const before = readMetadata(part.pdf.document);
  const after = withoutPdfaClaim(before, part, workspace);
  if (after !== before) writeMetadata(part.pdf.edit(), after);
}
