import { z } from 'zod';
import type { FilePart, Part } from '../../parts/part.ts';
import { isPageRanges, parsePageRanges, RANGES_HELP } from '../../pdf/pages/page-ranges.ts';
import { nameAfter } from '../file-parts.ts';
import { leaveOutUnchosen, numberedIn, shownBy } from '../pages/chosen-pages.ts';
import { defineStep } from '../step.ts';
import { dpi } from './options.ts';
import { replacePdfs } from './replace-pdfs.ts';

const EXTENSIONS = { png: 'png', jpeg: 'jpg' };

const options = z.strictObject({
  dpi: dpi.default(150),
  format: z.enum(['png', 'jpeg']).default('png').describe('The format of the pictures'),
  quality: z.int().min(1).max(100).default(85).describe('The quality of JPEG'),
  pages: z.coerce.string().refine(isPageRanges, RANGES_HELP).default('1-').describe('The pages, such as 1-3,7'),
});

export const images = defineStep({
  name: 'images',
  readsOnly: true,
  description: 'Turns each page of each PDF into a PNG or JPEG. Files embedded in the PDF become extra results.',
  options,
  async run(parts, options, context): Promise<Part[]> {
    const { format, pages } = options;
    const { workOnPages } = await import('./work-on-pages.ts');
    // sharp must be loaded here before a thread loads it, or its libraries are unloaded when that thread ends.
    await import('sharp');
    return replacePdfs(parts, context, async (part, progress) => {
      const { pageCount } = part.pdf;
      const indices = new Set(parsePageRanges(pages, pageCount));
      const shown = shownBy(part, indices);
      const files: FilePart[] = [];
      const chosen = [...indices];
      for await (const bytes of workOnPages(part.pdf, chosen, { name: 'picture', options }, context.workspace)) {
        const index = chosen[files.length] ?? 0;
        // Padded, so that the names sort as the pages do.
        const number = String(index + 1).padStart(String(pageCount).length, '0');
        const name = nameAfter(part, `-${number}.${EXTENSIONS[format]}`);
        const file = await context.workspace.addMade(name, `image/${format}`, bytes);
        files.push({ ...file, madeFrom: { pagesOf: shown } });
        progress(files.length / indices.size);
      }
      leaveOutUnchosen(numberedIn(part, context.workspace), indices);
      return files;
    });
  },
});
