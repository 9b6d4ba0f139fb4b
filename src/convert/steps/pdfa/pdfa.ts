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
    conformance: z
      .enum([...LEVELS, 'auto'])
      .default('2b')
      .describe('The level of PDF/A; auto is the file’s own, else 3b if it has embedded files, else 2b'),
    rasterize: z.boolean().default(true).describe('Turn a page into a picture if nothing else conforms; false fails'),
    embedSources: z.boolean().default(false).describe('Embed the input files in 3b; otherwise they are extra results'),
  }),
  async run(parts, options, context): Promise<Part[]> {
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { makePdfa } = await import('./make.ts');
    const { conformsAlready, gentlestLevel } = await import('./choose.ts');
    const { conformance, rasterize, embedSources } = options;
    const alone = parts.filter((part) => part.kind === 'pdf').length === 1;
    const extras: Part[] = [];
    let worst = 0;
    const toChange: Part[] = [];
    for (const part of parts) {
      if (part.kind !== 'pdf') continue;
      if (embedSources || !(await conformsAlready(part.pdf, conformance))) toChange.push(part);
    }
    await editPdfs(toChange, context, async (part) => {
      const { workspace } = context;
      const sources = alone ? workspace.inputs : [part.source];
      const level = conformance === 'auto' ? gentlestLevel(part.pdf, embedSources) : conformance;
      const { way, files } = await makePdfa(
        part,
        embedSources ? sources : [],
        { conformance: level, rasterize },
        workspace,
      );
      worst = Math.max(worst, WAYS.indexOf(way));
      extras.push(...files);
    });
    context.setOutcome(WAYS[worst] ?? WAYS[0]);
    return [...parts, ...extras];
  },
});
