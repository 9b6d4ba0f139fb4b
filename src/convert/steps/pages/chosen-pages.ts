// What choosing pages of a PDF means for the parts that it shows.
import { isShown, leftOut } from '../../parts/fate.ts';
import { pagesOf, withDescendants, type FilePart, type PdfPart } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';

/** The parts whose page numbers count in this PDF. If several inputs start at page 1, each has its own PDF. */
export function numberedIn({ source }: PdfPart, { inputs }: Workspace): FilePart[] {
  // An input that a web page shows has no pages of its own.
  const withPages = inputs.filter((input) => !input.shownBy);
  const oneEach = withPages.filter(({ firstPage }) => firstPage === 1).length > 1;
  const shown = oneEach || source !== withPages[0] ? [source] : inputs;
  return withDescendants(shown).filter(({ pages }) => pages);
}

/** Those of the PDF's parts that these pages show. One whose pages have no numbers may be on any of them. */
export function shownBy({ shows }: PdfPart, indices: Iterable<number>): FilePart[] {
  const chosen = new Set(indices);
  return shows.filter((part) => !part.pages || pagesOf(part).some((index) => chosen.has(index)));
}

/** Records which parts have lost all their pages. One whose original goes along is still there in that form. */
export function leaveOutUnchosen(numbered: FilePart[], indices: Iterable<number>): void {
  const chosen = new Set(indices);
  for (const part of numbered) {
    const { fate } = part;
    if (!isShown(fate) || pagesOf(part).some((index) => chosen.has(index))) continue;
    part.fate = fate.original ?? leftOut('pagesNotChosen');
  }
}

/** A part keeps page numbers only where one stretch of pages shows it. */
export function renumber(part: FilePart, indices: number[]): void {
  const own = new Set(pagesOf(part));
  const places = indices.flatMap((index, place) => (own.has(index) ? [place] : []));
  const [first = 0] = places;
  const together = places.at(-1) === first + places.length - 1;
  part.firstPage = together ? first + 1 : undefined;
  part.pages = together ? places.length : undefined;
}
