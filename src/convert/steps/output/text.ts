import { z } from 'zod';
import type { Part } from '../../parts/part.ts';
import { spellPageRanges } from '../../pdf/pages/page-ranges.ts';
import { nameAfter } from '../file-parts.ts';
import { defineStep } from '../step.ts';
import { replacePdfs } from './replace-pdfs.ts';

export const text = defineStep({
  name: 'text',
  readsOnly: true,
  description:
    'Turns each PDF into its text, in UTF-8 with a form feed after each page. Files embedded in it become extra results.',
  options: z.strictObject({}),
  async run(parts, _options, context): Promise<Part[]> {
    const { workspace } = context;
    const { annotationTexts } = await import('./annotation-texts.ts');
    return replacePdfs(parts, context, async (part, renderer, progress) => {
      const texts: string[] = [];
      const pictured: number[] = [];
      for (const [index, page] of part.pdf.document.getPages().entries()) {
        const own = renderer.text(index).trimEnd();
        if (!renderer.hasText(index, own) && renderer.picturePixels(index) > 0) pictured.push(index);
        const lines = [own, ...annotationTexts(page)].filter(Boolean).map((line) => `${line}\n`);
        await progress(texts.push(`${lines.join('')}\f`) / part.pdf.pageCount);
      }
      if (pictured.length > 0) {
        const message = `Pages with pictures but no text: ${spellPageRanges(pictured)}. Use OCR to read them.`;
        workspace.warn(part.source, 'NO_TEXT', message);
      }
      return [await workspace.addMade(nameAfter(part, '.txt'), 'text/plain', Buffer.from(texts.join('')))];
    });
  },
});
