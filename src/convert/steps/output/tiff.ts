import { open } from 'node:fs/promises';
import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { filePartAt, nameAfter } from '../file-parts.ts';
import { defineStep } from '../step.ts';
import { dpi } from './options.ts';
import { replacePdfs } from './replace-pdfs.ts';

export const tiff = defineStep({
  name: 'tiff',
  readsOnly: true,
  description: 'Turns each PDF into one multi-page TIFF. Files embedded in it become extra results.',
  options: z.strictObject({
    dpi: dpi.default(300),
    colour: z.boolean().default(false).describe('Lossless RGB (Deflate); false gives black and white (Group 4)'),
  }),
  async run(parts, { dpi, colour }, context): Promise<Part[]> {
    const { TiffWriter } = await import('./tiff-writer.ts');
    return replacePdfs(parts, context, async (part, renderer, progress) => {
      const { pageCount } = part.pdf;
      const writer = new TiffWriter(pageCount, dpi);
      const path = context.workspace.newPath();
      const file = await open(path, 'w');
      try {
        for (let index = 0; index < pageCount; index++) {
          await file.writeFile(writer.add(renderer.render(index, { dpi, grey: !colour })));
          await progress((index + 1) / pageCount);
        }
      } finally {
        await file.close();
      }
      return [await filePartAt(nameAfter(part, '.tiff'), 'image/tiff', path)];
    });
  },
});
