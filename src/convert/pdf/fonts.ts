import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as fontkit from '@cantoo/fontkit';
import type { PDFDocument, PDFFont } from 'pdf-lib';

export type Weight = 'regular' | 'bold';

const require = createRequire(import.meta.url);
const read = (name: string): Uint8Array =>
  new Uint8Array(readFileSync(require.resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`)));

// Fixed pitch, because plain text lines up its columns with spaces.
const FILES: Record<Weight, Uint8Array> = { regular: read('DejaVuSansMono'), bold: read('DejaVuSansMono-Bold') };

/** The width of every character, as a share of the font size. */
export const PITCH = 1233 / 2048;

export interface Font {
  embedded: PDFFont;
  has(character: string): boolean;
}

const coverage = new Map<Weight, Set<number>>();

/** Only the glyphs that are drawn go into the document. */
export async function embedFont(document: PDFDocument, weight: Weight): Promise<Font> {
  document.registerFontkit(fontkit);
  const embedded = await document.embedFont(FILES[weight], { subset: true, features: { liga: false } });
  const known = coverage.get(weight) ?? new Set(embedded.getCharacterSet());
  coverage.set(weight, known);
  return { embedded, has: (character) => known.has(character.codePointAt(0) ?? 0) };
}
