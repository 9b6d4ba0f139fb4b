// The two options of render that take something away: `maxDpi` and `dropBlankPages`.
import type { FilePart } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';
import { Pdf } from '../pdf/document.ts';
import { dictsAt } from '../pdf/file/objects.ts';
import { appendPdf } from '../pdf/merge/merge.ts';
import { setOutline } from '../pdf/merge/outline.ts';
import { readMetadata, writeMetadata } from '../pdf/metadata/metadata.ts';
import { BLANK_DPI, isBlank } from '../pdf/pages/blank.ts';
import { smallerPictures } from '../pdf/pages/downsample.ts';
import { viewOf } from '../pdf/pages/geometry.ts';
import { spellPageRanges } from '../pdf/pages/page-ranges.ts';
import { withRenderer } from '../pdf/render/renderer.ts';
import { keepIfChangeLoses } from './edit-pdfs.ts';

// In square points: a little more than A2. No scanner turns larger sheets over.
const LARGEST_SHEET = 2_100_000;

export async function scalePicturesDown(pdf: Pdf, part: FilePart, maxDpi: number, workspace: Workspace): Promise<void> {
  const replacements = await smallerPictures(pdf.document, maxDpi, workspace.limits);
  if (replacements.size === 0) return;
  keepIfChangeLoses(part, pdf, workspace);
  const { context } = pdf.edit();
  for (const [ref, picture] of replacements) context.assign(ref, picture);
}

/** Only a page that is a picture, with no text and no annotation, can be a blank scan. */
function blankPagesOf(pdf: Pdf, { limits }: Workspace): Promise<number[]> {
  return withRenderer(pdf, limits, (renderer) =>
    pdf.document.getPages().flatMap((page, index) => {
      const { width, height } = viewOf(page);
      const isScan = width * height <= LARGEST_SHEET && renderer.picturePixels(index) > 0 && !renderer.hasText(index);
      if (!isScan || dictsAt(page.node, 'Annots').length > 0) return [];
      return isBlank(renderer.render(index, { dpi: BLANK_DPI, withoutText: true })) ? [index] : [];
    }),
  );
}

/** Gives nothing if all pages are blank. The caller then decides whether the part may go. */
export async function withoutBlankPages(pdf: Pdf, part: FilePart, workspace: Workspace): Promise<Pdf | undefined> {
  const blank = await blankPagesOf(pdf, workspace);
  if (blank.length === 0) return pdf;
  if (blank.length === pdf.pageCount) return undefined;
  keepIfChangeLoses(part, pdf, workspace);
  const dropped = new Set(blank);
  const kept = pdf.document.getPageIndices().filter((index) => !dropped.has(index));
  const shorter = await Pdf.create();
  setOutline(shorter.edit(), await appendPdf(shorter, pdf, kept));
  writeMetadata(shorter.edit(), readMetadata(pdf.document));
  workspace.warn(
    part,
    'BLANK_PAGES_DROPPED',
    `These of its pages are blank, and were left out: ${spellPageRanges(blank)}.`,
  );
  return shorter;
}
