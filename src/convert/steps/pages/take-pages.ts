import { checkLimit } from '../../limits.ts';
import { pdfPart, type PdfPart } from '../../parts/part.ts';
import { hasStaleNumbers, STALE_NUMBERS } from '../../parts/stale-numbers.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { Pdf } from '../../pdf/document.ts';
import { dictAt, key } from '../../pdf/file/objects.ts';
import { removeSignatures } from '../../pdf/file/signatures.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import { setOutline } from '../../pdf/merge/outline.ts';
import { readMetadata, writeMetadata } from '../../pdf/metadata/metadata.ts';
import { PDFUA } from '../../pdf/tags/drop.ts';
import { finishTagged } from '../../pdf/tags/finish.ts';
import { leaveOutUnchosen, numberedIn, renumber, shownBy } from './chosen-pages.ts';
import { withoutPdfaClaim } from './claims.ts';

/**
 * One new PDF for each group of page indices. An embedded file goes into one of them: an original to where its notice
 * is, and all others into the first.
 */
export async function takePages(part: PdfPart, groups: number[][], workspace: Workspace): Promise<PdfPart[]> {
  checkLimit(workspace.limits, 'maxPages', groups.flat().length);
  const metadata = withoutPdfaClaim(readMetadata(part.pdf.document), part, workspace);
  // Chosen pages keep their tags, but may lack what PDF/UA asks of a whole, such as the first heading.
  const custom = metadata.custom.filter(({ namespace }) => namespace !== PDFUA);
  const shown = numberedIn(part, workspace);
  const isStale = (group: number[]): boolean => {
    const places = new Map(group.map((index, place) => [index, place]));
    return hasStaleNumbers(part.pdf, shown, (index) => places.get(index));
  };
  if (groups.some(isStale)) workspace.warn(part.source, 'PAGE_NUMBERS_STALE', STALE_NUMBERS);
  const homes = part.pdf.attachments.map((attachment) => {
    const page = shown.find((it) => it === attachment)?.firstPage ?? 0;
    return Math.max(
      0,
      groups.findIndex((group) => group.includes(page - 1)),
    );
  });

  const onTagsLost = (message: string): void => workspace.warn(part.source, 'TAGS_LOST', message);
  const taken: PdfPart[] = [];
  for (const [index, group] of groups.entries()) {
    const pdf = await Pdf.create();
    const document = pdf.edit();
    setOutline(document, await appendPdf(pdf, part.pdf, group, { onTagsLost }));
    if (workspace.renderOptions.tagged) finishTagged(document, workspace.renderOptions.locale);
    writeMetadata(document, { ...metadata, custom });
    removeSignatures(document);
    pdf.attachments.splice(0, Infinity, ...part.pdf.attachments.filter((_, at) => homes[at] === index));
    if (index > 0) {
      dictAt(document.catalog, 'Names')?.delete(key('EmbeddedFiles'));
      document.catalog.delete(key('AF'));
      pdf.embedded.length = 0;
    }
    taken.push(pdfPart(pdf, part.source, shownBy(part, group)));
  }
  const chosen = groups.flat();
  leaveOutUnchosen(shown, chosen);
  for (const it of shown) renumber(it, chosen);
  return taken;
}
