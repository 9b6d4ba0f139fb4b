import { checkLimit } from '../../limits.ts';
import { withDescendants, type FilePart, type PdfPart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { Pdf } from '../../pdf/document.ts';
import { dictAt, key } from '../../pdf/file/objects.ts';
import { removeSignatures } from '../../pdf/file/signatures.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import { setOutline } from '../../pdf/merge/outline.ts';
import { readMetadata, writeMetadata } from '../../pdf/metadata/metadata.ts';
import { PDFUA, withoutPdfaClaim } from './claims.ts';

/** The parts whose page numbers count in this PDF. If several inputs start at page 1, each has its own PDF. */
export function shownIn({ source }: PdfPart, { inputs }: Workspace): FilePart[] {
  const oneEach = inputs.filter(({ firstPage }) => firstPage === 1).length > 1;
  const shown = oneEach || source !== inputs[0] ? [source] : inputs;
  return withDescendants(shown).filter(({ pages }) => pages);
}

/** A part keeps page numbers only where one stretch of pages shows it. */
function renumber(part: FilePart, groups: number[][]): void {
  const [start, count] = [(part.firstPage ?? 1) - 1, part.pages ?? 0];
  const places = groups.flat().flatMap((index, place) => (index >= start && index < start + count ? [place] : []));
  const [first = 0] = places;
  const together = places.at(-1) === first + places.length - 1;
  Object.assign(part, { firstPage: together ? first + 1 : undefined, pages: together ? places.length : undefined });
  // Its cover has been made.
  part.cover = undefined;
  if (places.length === 0 && part.status === 'converted') part.status = 'skipped';
}

/** A cover prints the numbers of the pages that it links to. */
function warnOfStaleNumbers({ pdf, source }: PdfPart, groups: number[][], workspace: Workspace): void {
  const stale = groups.some((group) =>
    pdf.pageLinks.some(
      ({ pageIndex, targetPage }) => group[targetPage - 1] !== targetPage - 1 && group.includes(pageIndex),
    ),
  );
  if (!stale) return;
  const message = 'The page numbers on a cover count the pages as they were merged, not as they are in this result.';
  workspace.warn(source, 'PAGE_NUMBERS_STALE', message);
}

/**
 * One new PDF for each group of page indices. An embedded file goes into one of them: an original to where its notice
 * is, and all others into the first.
 */
export async function takePages(part: PdfPart, groups: number[][], workspace: Workspace): Promise<Pdf[]> {
  checkLimit(workspace.limits, 'maxPages', groups.flat().length);
  const metadata = withoutPdfaClaim(readMetadata(part.pdf.document), part, workspace);
  // Tags are not copied.
  const custom = metadata.custom.filter(({ namespace }) => namespace !== PDFUA);
  warnOfStaleNumbers(part, groups, workspace);
  const shown = shownIn(part, workspace);
  const homes = part.pdf.attachments.map((attachment) => {
    const page = shown.find((it) => it === attachment)?.firstPage ?? 0;
    return Math.max(
      0,
      groups.findIndex((group) => group.includes(page - 1)),
    );
  });

  const pdfs: Pdf[] = [];
  for (const [index, group] of groups.entries()) {
    const pdf = await Pdf.create();
    const document = pdf.edit();
    setOutline(document, await appendPdf(pdf, part.pdf, group));
    writeMetadata(document, { ...metadata, custom });
    removeSignatures(document);
    pdf.attachments.splice(0, Infinity, ...part.pdf.attachments.filter((_, at) => homes[at] === index));
    if (index > 0) {
      dictAt(document.catalog, 'Names')?.delete(key('EmbeddedFiles'));
      document.catalog.delete(key('AF'));
    }
    pdfs.push(pdf);
  }
  for (const it of shown) renumber(it, groups);
  return pdfs;
}
