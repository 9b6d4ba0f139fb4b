import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { parseEachRange, spellPageRanges } from '../../pdf/pages/page-ranges.ts';
import { defineStep } from '../step.ts';
import { numberedIn } from './chosen-pages.ts';
import { nameAfter } from './names.ts';
import { pageRanges } from './selection.ts';

function labelOf(group: number[] = []): string {
  return [...new Set([group[0], group.at(-1)])].map((index = 0) => index + 1).join('-');
}

export const split = defineStep({
  name: 'split',
  description: 'Makes one PDF for each page range, named after it, such as report-1-3.pdf.',
  options: z.strictObject({
    ranges: pageRanges.optional().describe('The ranges, such as `1-3,4-`. Unset, each page becomes a PDF'),
  }),
  async run(parts, { ranges }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { takePages } = await import('./take-pages.ts');
    return editPdfs(parts, context, async (part) => {
      const { source } = part;
      const all = part.pdf.document.getPageIndices();
      const groups = ranges ? parseEachRange(ranges, all.length) : all.map((index) => [index]);
      const pdfs = await takePages(part, groups, context.workspace);
      // Page numbers could not say in which result they count.
      for (const shown of numberedIn(part, context.workspace))
        Object.assign(shown, { firstPage: undefined, pages: undefined });
      const taken = new Set(groups.flat());
      const left = spellPageRanges(all.filter((index) => !taken.has(index)));
      if (left)
        context.workspace.warn(source, 'PAGES_DROPPED', `These pages are in no range, and so in no result: ${left}.`);
      return pdfs.map((piece, at) => {
        const name = nameAfter(source, `-${labelOf(groups[at])}.pdf`);
        return { ...piece, source: { ...source, name } };
      });
    });
  },
});
