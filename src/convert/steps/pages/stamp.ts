import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { defineStep } from '../step.ts';
import { pagesOption, pagesToEdit } from './selection.ts';

const POSITIONS = [
  'top-left',
  'top',
  'top-right',
  'left',
  'center',
  'right',
  'bottom-left',
  'bottom',
  'bottom-right',
] as const;

export const stamp = defineStep({
  name: 'stamp',
  description: 'Writes text or page numbers over pages. Text that is too large for a page is shrunk.',
  options: z.strictObject({
    text: z.coerce
      .string()
      .max(2000)
      .default('{page} / {pages}')
      .describe('In any script. `{page}` stands for the page number and `{pages}` for the page count'),
    position: z.enum(POSITIONS).default('bottom').describe('Where on the displayed page'),
    margin: z.number().min(0).default(20).describe('Points from the edges'),
    size: z.number().min(1).max(1000).default(10).describe('Font size in points'),
    bold: z.boolean().default(false).describe('Bold type'),
    color: z
      .string()
      .regex(/^#[\da-fA-F]{6}$/, 'Write it as "#rrggbb"')
      .default('#000000')
      .describe('As `"#rrggbb"`'),
    opacity: z.number().gt(0).max(1).default(1).describe('Below 1, the page shows through'),
    angle: z.number().min(-360).max(360).default(0).describe('Degrees by which the text rises, counter-clockwise'),
    pages: pagesOption,
  }),
  async run(parts, { text, pages, ...look }, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { Stamper } = await import('../../pdf/pages/stamp.ts');
    const { dropPdfaClaim } = await import('./claims.ts');
    return editPdfs(parts, context, (part) => {
      const { pdf, source } = part;
      const stamper = new Stamper(pdf.edit(), look);
      for (const [page, number] of pagesToEdit(pdf, pages)) {
        stamper.stamp(page, text.replaceAll('{page}', String(number)).replaceAll('{pages}', String(pdf.pageCount)));
      }
      const missing = stamper.finish().join(' ');
      if (missing) {
        const message = `The stamp shows boxes for ${missing}. Install a font that has these characters.`;
        context.workspace.warn(source, 'MISSING_GLYPHS', message);
      }
      dropPdfaClaim(part, context.workspace);
    });
  },
});
