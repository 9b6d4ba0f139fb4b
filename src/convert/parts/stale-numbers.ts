import type { Pdf } from '../pdf/document.ts';
import { withDescendants, type FilePart } from './part.ts';

export const STALE_NUMBERS =
  'The page numbers on a cover count the pages as they were merged, not as they are in this result.';

/**
 * Whether a cover that is kept prints a page number that has become wrong. `placeOf` gives the new index of a page, if
 * it is kept. A cover of the operator's own may print numbers without links, and a link may be a cover's only number.
 */
export function hasStaleNumbers(pdf: Pdf, parts: FilePart[], placeOf: (index: number) => number | undefined): boolean {
  const isKept = (index: number): boolean => placeOf(index) !== undefined;
  const hasMoved = (number: number | undefined): boolean => number !== undefined && placeOf(number - 1) !== number - 1;
  const byLink = pdf.pageLinks.some(({ pageIndex, targetPage }) => isKept(pageIndex) && hasMoved(targetPage));
  const byDirectory = parts.some(
    ({ hasDirectory, firstPage, children }) =>
      hasDirectory &&
      firstPage !== undefined &&
      isKept(firstPage - 1) &&
      withDescendants(children).some((child) => hasMoved(child.firstPage)),
  );
  return byLink || byDirectory;
}
