import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';
import { pagesOption, pagesToEdit } from './selection.ts';

export const rotate = defineStep({
  name: 'rotate',
  description: 'Turns pages from how they are displayed now.',
  options: z.strictObject({
    angle: z.number().multipleOf(90).default(90).describe('Degrees clockwise, a multiple of 90'),
    pages: pagesOption,
  }),
  async run(parts, { angle, pages }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { degrees } = await import('pdf-lib');
    const { viewOf } = await import('../../pdf/pages/geometry.ts');
    return editPdfs(parts, context, ({ pdf }) => {
      for (const page of pagesToEdit(pdf, pages).keys()) {
        page.setRotation(degrees((viewOf(page).rotation + (angle % 360) + 360) % 360));
      }
    });
  },
});
