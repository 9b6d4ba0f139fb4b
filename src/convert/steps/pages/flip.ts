import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';
import { pagesOption, pagesToEdit } from './selection.ts';

export const flip = defineStep({
  name: 'flip',
  description: 'Mirrors pages as they are displayed, with their annotations and links.',
  options: z.strictObject({
    direction: z
      .enum(['horizontal', 'vertical'])
      .default('horizontal')
      .describe('`horizontal` swaps left and right, `vertical` top and bottom'),
    pages: pagesOption,
  }),
  async run(parts, { direction, pages }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { transformPages } = await import('../../pdf/pages/transform-pages.ts');
    return editPdfs(parts, context, ({ pdf }) =>
      transformPages(pdf, [...pagesToEdit(pdf, pages).keys()], ({ width, height }) => ({
        matrix: direction === 'horizontal' ? [-1, 0, 0, 1, width, 0] : [1, 0, 0, -1, 0, height],
      })),
    );
  },
});
