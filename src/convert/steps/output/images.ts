import { z } from 'zod';
import { DocgateError } from '../../../errors.ts';
import type { FilePart, Part } from '../../parts/part.ts';
import { isPageRanges, parsePageRanges, RANGES_HELP } from '../../pdf/pages/page-ranges.ts';
import type { RenderedPage } from '../../pdf/render/renderer.ts';
import { nameAfter } from '../file-parts.ts';
import { leaveOutUnchosen, numberedIn, shownBy } from '../pages/chosen-pages.ts';
import { defineStep } from '../step.ts';
import { dpi } from './options.ts';
import { replacePdfs } from './replace-pdfs.ts';

const EXTENSIONS = { png: 'png', jpeg: 'jpg' };
const MAX_JPEG_SIDE = 65_500;

const options = z.strictObject({
  dpi: dpi.default(150),
  format: z.enum(['png', 'jpeg']).default('png').describe('The format of the pictures'),
  quality: z.int().min(1).max(100).default(85).describe('The quality of JPEG'),
  pages: z.coerce.string().refine(isPageRanges, RANGES_HELP).default('1-').describe('The pages, such as 1-3,7'),
});

async function encode(
  { data, ...raw }: RenderedPage,
  { dpi, format, quality }: z.infer<typeof options>,
): Promise<Buffer> {
  if (format === 'jpeg' && Math.max(raw.width, raw.height) > MAX_JPEG_SIDE) {
    throw new DocgateError('LIMIT_EXCEEDED', 'A page is too long for JPEG. Choose PNG, or lower the resolution.');
  }
  const { default: sharp } = await import('sharp');
  const picture = sharp(data, { raw, limitInputPixels: false }).withMetadata({ density: dpi });
  return (format === 'png' ? picture.png() : picture.jpeg({ quality })).toBuffer();
}

export const images = defineStep({
  name: 'images',
  readsOnly: true,
  description: 'Turns each page of each PDF into a PNG or JPEG. Files embedded in the PDF become extra results.',
  options,
  run(parts, options, context): Promise<Part[]> {
    const { dpi, format, pages } = options;
    return replacePdfs(parts, context, async (part, renderer, progress) => {
      const { pageCount } = part.pdf;
      const indices = new Set(parsePageRanges(pages, pageCount));
      const shown = shownBy(part, indices);
      const files: FilePart[] = [];
      for (const index of indices) {
        // Padded, so that the names sort as the pages do.
        const number = String(index + 1).padStart(String(pageCount).length, '0');
        const bytes = await encode(renderer.render(index, { dpi }), options);
        const name = nameAfter(part, `-${number}.${EXTENSIONS[format]}`);
        const file = await context.workspace.addMade(name, `image/${format}`, bytes);
        files.push({ ...file, madeFrom: { pagesOf: shown } });
        await progress(files.length / indices.size);
      }
      leaveOutUnchosen(numberedIn(part, context.workspace), indices);
      return files;
    });
  },
});
