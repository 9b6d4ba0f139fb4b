import { DocgateError } from '../../errors.ts';
import { Pdf } from '../pdf/document.ts';
import { appendPdf, lostInMerging } from '../pdf/merge.ts';
import { setOutline, type Bookmark } from '../pdf/outline.ts';
import { attempt, blame } from './faults.ts';
import { checkLimit } from './limits.ts';
import { toContent, withDescendants, type FilePart, type PdfPart } from './part.ts';
import type { Workspace } from './workspace.ts';

/** The PDF that each part shows itself with: its rendering, or its cover. */
type OwnPdfs = Map<FilePart, Pdf>;

// Other page numbers seldom change a cover's length, so the second round nearly always settles it.
const MAX_COVER_ROUNDS = 6;

/** Gives each part its pages, its children's included, and answers with the next free number. */
function numberPages(parts: FilePart[], own: OwnPdfs, firstPage: number): number {
  let next = firstPage;
  for (const part of parts) {
    part.firstPage = next;
    // A cover that is not made yet is guessed to fill one page.
    next = numberPages(part.children, own, next + (own.get(part)?.pageCount ?? (part.cover ? 1 : 0)));
    part.pages = next - part.firstPage;
  }
  return next;
}

/** A cover shows the page numbers that its own length moves, so covers are made until the numbers hold. */
async function addCovers(inputs: FilePart[], own: OwnPdfs): Promise<void> {
  const shown = new Map<FilePart, string>();
  for (let round = 0; round < MAX_COVER_ROUNDS; round++) {
    numberPages(inputs, own, 1);
    let settled = true;
    for (const part of withDescendants(inputs)) {
      const { cover } = part;
      if (!cover) continue;
      const { children } = toContent(part);
      const directory = JSON.stringify(children);
      if (shown.get(part) === directory) continue;
      own.set(part, await orFail(part, () => cover(children)));
      shown.set(part, directory);
      settled = false;
    }
    if (settled) return;
  }
  throw new Error('The page numbers on the covers do not settle.');
}

/** By now the page numbers count on this part, so a notice page cannot stand in for it. */
async function orFail<T>(part: FilePart, work: () => Promise<T>): Promise<T> {
  const made = await attempt(part, work);
  if (made !== undefined) return made;
  throw blame(part, part.fault ?? new DocgateError('INTERNAL', 'No pages were made.'));
}

function bookmarksOf(parts: FilePart[]): Bookmark[] {
  return parts.flatMap(({ name, firstPage, pages, children }) =>
    firstPage && pages ? [{ title: name, pageIndex: firstPage - 1, children: bookmarksOf(children) }] : [],
  );
}

/** One PDF of these inputs and all that came out of them, or none if they have no pages. Records each part's pages. */
export async function assemble(
  inputs: FilePart[],
  rendered: PdfPart[],
  workspace: Workspace,
  pagesBefore: number,
): Promise<Pdf | undefined> {
  const own: OwnPdfs = new Map(rendered.map(({ source, pdf }) => [source, pdf]));
  await addCovers(inputs, own);
  const pieces = withDescendants(inputs).flatMap((part) => {
    const pdf = own.get(part);
    return pdf ? [{ part, pdf }] : [];
  });
  const pages = pieces.reduce((sum, { pdf }) => sum + pdf.pageCount, 0);
  checkLimit(workspace.limits, 'maxPages', pagesBefore + pages);

  const [first] = pieces;
  if (!first) return undefined;
  const lone = pieces.length === 1 && !first.part.parent;
  // A PDF that is the whole input keeps its own bookmarks, and its bytes.
  if (lone && first.part.mediaType === 'application/pdf') return first.pdf;

  const merged = lone ? first.pdf : await Pdf.create();
  for (const { part, pdf } of lone ? [] : pieces) {
    await appendPdf(merged, pdf);
    const lost = lostInMerging(pdf).join(', ');
    if (!lost) continue;
    merged.attachments.push(part);
    workspace.warn(part, 'PDF_FEATURES_LOST', `Merging does not keep its ${lost}. The original is embedded unchanged.`);
  }
  setOutline(merged.edit(), bookmarksOf(inputs));
  return merged;
}
