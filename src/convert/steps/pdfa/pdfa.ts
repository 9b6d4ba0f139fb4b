import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { LEVELS } from '../../pdf/pdfa/level.ts';
import { defineStep } from '../step.ts';
import { WAYS } from './ways.ts';

export const pdfa = defineStep({
  name: 'pdfa',
  outcomes: [...WAYS],
  description:
    'Makes each PDF a PDF/A, in the least destructive way, which is its outcome: structure, ghostscript or raster. Put it last.',
  options: z.strictObject({
    conformance: z.enum(LEVELS).default('2b').describe('The level of PDF/A'),
    rasterize: z.boolean().default(true).describe('Turn a page into a picture if nothing else conforms; false fails'),
    embedSources: z.boolean().default(false).describe('Embed the input files in 3b; otherwise they are extra results'),
  }),
  async run(parts, options, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { makePdfa } = await import('./make.ts');
    const alone = parts.filter((part) => part.kind === 'pdf').length === 1;
    const extras: Part[] = [];
    let worst = 0;
    const edited = await editPdfs(parts, context, async (part) => {
      const { workspace } = context;
      const sources = alone ? workspace.inputs : [part.source];
      const { way, files } = await makePdfa(part, options.embedSources ? sources : [], options, workspace);
      worst = Math.max(worst, WAYS.indexOf(way));
      extras.push(...files);
    });
    context.setOutcome(WAYS[worst] ?? WAYS[0]);
    return [...edited, ...extras];
  },
});
