import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { parsePageRanges } from '../../pdf/pages/page-ranges.ts';
import { defineStep } from '../step.ts';
import { pageRanges } from './selection.ts';

export const select = defineStep({
  name: 'select',
  description: 'Keeps the chosen pages of each PDF, in the order given, with their bookmarks and links.',
  options: z.strictObject({
    pages: pageRanges.default('1-').describe('The pages to keep, such as `1-3,7,9-`; `last-1` reverses the order'),
  }),
  async run(parts, { pages }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { takePages } = await import('./take-pages.ts');
    return editPdfs(parts, context, (part) =>
      takePages(part, [parsePageRanges(pages, part.pdf.pageCount)], context.workspace),
    );
  },
});
