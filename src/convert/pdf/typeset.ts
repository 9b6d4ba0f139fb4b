import { beginText, endText, setFontAndSize, setTextMatrix, showText, type PDFName, type PDFPage } from 'pdf-lib';
import { Pdf } from './document.ts';
import { embedFont, PITCH, type Font, type Weight } from './fonts.ts';
import { rowsOf } from './line-breaks.ts';
import type { Size } from './paper.ts';

/** Lines in one weight. A form feed starts a new page. */
export interface TextBlock {
  text: string;
  weight?: Weight;
}

export interface Typeset {
  pdf: Pdf;
  /** The characters that the font lacks. Each is drawn as U+FFFD. */
  missing: string[];
}

// With these, the 80 columns that plain text is written for fit on A4 and Letter.
const FONT_SIZE = 10;
const LINE_HEIGHT = 13;
const MARGIN = 54;

/** `onPage` hears the count before each page is added, and may throw to stop a text that is too long. */
export async function typeset(blocks: TextBlock[], paper: Size, onPage: (count: number) => void): Promise<Typeset> {
  const pdf = await Pdf.create();
  const document = pdf.edit();
  const columns = Math.floor((paper[0] - 2 * MARGIN) / (PITCH * FONT_SIZE));
  const fonts: Partial<Record<Weight, Font>> = {};
  const missing = new Set<string>();
  let y = 0;
  let fontKeys: Partial<Record<Weight, PDFName>> = {};

  const newPage = (): PDFPage => {
    onPage(pdf.pageCount + 1);
    y = paper[1] - MARGIN - FONT_SIZE;
    fontKeys = {};
    return document.addPage([...paper]);
  };
  const drawable = (character: string, font: Font): string => {
    if (font.has(character)) return character;
    missing.add(character);
    return '\ufffd';
  };

  let page = newPage();
  for (const { text, weight = 'regular' } of blocks) {
    for (const [index, section] of text.split('\f').entries()) {
      if (index > 0) page = newPage();
      for (const row of rowsOf(section, columns)) {
        if (y < MARGIN) page = newPage();
        if (row) {
          const font = (fonts[weight] ??= await embedFont(document, weight));
          const key = (fontKeys[weight] ??= page.node.newFontDictionary(weight, font.embedded.ref));
          const glyphs = font.embedded.encodeText([...row].map((character) => drawable(character, font)).join(''));
          const position = setTextMatrix(1, 0, 0, 1, MARGIN, y);
          page.pushOperators(beginText(), setFontAndSize(key, FONT_SIZE), position, showText(glyphs), endText());
        }
        y -= LINE_HEIGHT;
      }
    }
  }
  return { pdf, missing: [...missing] };
}
