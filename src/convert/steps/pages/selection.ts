import type { PDFPage } from 'pdf-lib';
import { z } from 'zod';
import type { Pdf } from '../../pdf/document.ts';
import { isPageRanges, parsePageRanges, RANGES_HELP } from '../../pdf/pages/page-ranges.ts';

/** YAML reads a single page as a number. */
export const pageRanges = z.coerce.string().refine(isPageRanges, RANGES_HELP);

export const pagesOption = pageRanges.default('1-').describe('The pages to change, such as `1-3,7,9-` or `last`');

/** Each of these pages once, to be changed, with its number. */
export function pagesToEdit(pdf: Pdf, ranges: string): Map<PDFPage, number> {
  return new Map(parsePageRanges(ranges, pdf.pageCount).map((index) => [pdf.edit().getPage(index), index + 1]));
}
