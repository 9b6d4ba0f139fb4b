import { z } from 'zod';
import { attemptOrFail } from '../../parts/faults.ts';
import type { Part, PdfPart } from '../../parts/part.ts';
import { spellPageRanges } from '../../pdf/pages/page-ranges.ts';
import { nameAfter } from '../file-parts.ts';
import { defineStep } from '../step.ts';

const LANGUAGES = /^[a-z]\w{1,31}(\+[a-z]\w{1,31}){0,15}$/i;

export const ocr = defineStep({
  name: 'ocr',
  description: 'Lays invisible, searchable text over scanned pages, with Tesseract. The picture stays untouched.',
  options: z.strictObject({
    language: z
      .string()
      .regex(LANGUAGES, 'Give Tesseract’s codes, joined with +, such as "eng" or "deu+eng"')
      .default('eng')
      .describe('Tesseract’s codes of the languages, joined with +, such as deu+eng'),
    upright: z.boolean().default(false).describe('Turns scanned pages that lie on their side or head'),
    hocr: z.boolean().default(false).describe('Adds the recognised words and their places as an extra result, in hOCR'),
    text: z.boolean().default(false).describe('Adds the text of all pages as an extra result'),
  }),
  async run(parts, { language, upright, hocr, text }, context): Promise<Part[]> {
    const { workspace } = context;
    const { editPdfs } = await import('../edit-pdfs.ts');
    const { joinHocr } = await import('./hocr.ts');
    const { recognisePdf } = await import('./recognise.ts');
    const reading = { languages: language.split('+'), upright };
    const pdfs = parts.filter((part) => part.kind === 'pdf');
    const extras: Part[] = [];
    const addExtra = async (part: PdfPart, extension: string, mediaType: string, content: string): Promise<number> =>
      extras.push(await workspace.addMade(nameAfter(part, extension), mediaType, Buffer.from(content)));

    for (const [index, part] of pdfs.entries()) {
      const progress = (share: number): void => context.progress((index + share) / pdfs.length);
      const { texts, uncertain, write } = await attemptOrFail(part.source, () =>
        recognisePdf(part.pdf, reading, workspace, progress),
      );
      if (uncertain.length > 0) {
        const pages = `Pages with ink but no or doubtful text: ${spellPageRanges(uncertain)}.`;
        workspace.warn(
          part.source,
          'OCR_UNCERTAIN',
          `${pages} They were read as "${language}". A search may miss their words.`,
        );
      }
      // Only now, so that a signed PDF with nothing to recognise keeps its signature.
      if (write) await editPdfs([part], { ...context, progress: () => undefined }, write);
      if (hocr) await addExtra(part, '.hocr', 'text/vnd.hocr+html', joinHocr(texts.map((page) => page.hocr)));
      if (text) await addExtra(part, '.txt', 'text/plain', texts.map((page) => `${page.text.trimEnd()}\n\f`).join(''));
    }
    return [...parts, ...extras];
  },
});
