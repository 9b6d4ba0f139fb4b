import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { filePartAt, nameAfter } from '../file-parts.ts';
import { defineStep } from '../step.ts';
import { dpi } from './options.ts';
import { replacePdfs } from './replace-pdfs.ts';
import type { CodedPage } from './tiff-writer.ts';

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
    const { copyScan } = await import('./copy-scan.ts');
    const { workOnPages } = await import('./work-on-pages.ts');
    const { workspace } = context;
    return replacePdfs(parts, context, async (part, progress) => {
      const { pdf } = part;
      const scans = pdf.document.getPages().map((page) => (colour ? undefined : copyScan(page, dpi, workspace.limits)));
      const others = [...scans.keys()].filter((index) => !scans[index]);
      const rendered = workOnPages(pdf, others, { name: 'tiff', options: { dpi, colour } }, workspace);
      const writer = new TiffWriter(scans.length, dpi);
      const path = workspace.newPath();
      const file = await open(path, 'w');
      try {
        for (const [index, scan] of scans.entries()) {
          const page = scan ?? ((await rendered.next()).value as CodedPage);
          writeFileSync(file.fd, writer.add(page));
          progress((index + 1) / scans.length);
        }
      } finally {
        await rendered.return();
        await file.close();
      }
      return [await filePartAt(nameAfter(part, '.tiff'), 'image/tiff', path)];
    });
  },
});
