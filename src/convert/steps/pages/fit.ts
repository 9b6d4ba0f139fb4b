import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { PAPER_NAMES, paperSize } from '../../pdf/pages/paper.ts';
import { defineStep } from '../step.ts';
import { pagesOption, pagesToEdit } from './selection.ts';

export const fit = defineStep({
  name: 'fit',
  description: 'Scales pages to a paper size and centres them, with their annotations and links.',
  options: z.strictObject({
    pageSize: z.enum(PAPER_NAMES).default('A4').describe('The paper'),
    orientation: z
      .enum(['auto', 'portrait', 'landscape'])
      .default('auto')
      .describe('How the paper lies; `auto` follows each page'),
    margin: z.number().min(0).max(200).default(0).describe('Points to leave free at each edge'),
    enlarge: z.boolean().default(true).describe('Whether pages smaller than the paper grow'),
    pages: pagesOption,
  }),
  async run(parts, { pageSize, orientation, margin, enlarge, pages }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { transformPages } = await import('../../pdf/pages/transform-pages.ts');
    const [short, long] = paperSize(pageSize);
    return editPdfs(parts, context, ({ pdf }) =>
      transformPages(pdf, [...pagesToEdit(pdf, pages).keys()], ({ width, height }) => {
        const landscape = orientation === 'auto' ? width > height : orientation === 'landscape';
        const [across, up] = landscape ? [long, short] : [short, long];
        const scale = Math.min((across - 2 * margin) / width, (up - 2 * margin) / height, enlarge ? Infinity : 1);
        return {
          size: [across, up],
          matrix: [scale, 0, 0, scale, (across - scale * width) / 2, (up - scale * height) / 2],
        };
      }),
    );
  },
});
