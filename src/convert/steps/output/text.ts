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
    const { workOnPages } = await import('./work-on-pages.ts');
    return replacePdfs(parts, context, async (part, progress) => {
      const pages = part.pdf.document.getPages();
      const texts: string[] = [];
      const pictured: number[] = [];
      for await (const own of workOnPages(part.pdf, [...pages.keys()], { name: 'text', options: {} }, workspace)) {
        const index = texts.length;
        if (own.hasOnlyPictures) pictured.push(index);
        const lines = [own.text, ...annotationTexts(part.pdf.document.getPage(index))].filter(Boolean);
        texts.push(`${lines.map((line) => `${line}\n`).join('')}\f`);
        progress(texts.length / pages.length);
      }
      if (pictured.length > 0) {
        const message = `Pages with pictures but no text: ${spellPageRanges(pictured)}. Use OCR to read them.`;
        workspace.warn(part.source, 'NO_TEXT', message);
      }
      return [await workspace.addMade(nameAfter(part, '.txt'), 'text/plain', Buffer.from(texts.join('')))];
    });
  },
});
