import type { Pdf } from '../document.ts';
import { surroundContent } from '../file/page-content.ts';
import { linesOf } from '../typeset/line-breaks.ts';
import { Pen } from '../typeset/pen.ts';
import { LEADING } from '../typeset/sheet.ts';
import { regionOf } from '../typeset/system-fonts.ts';
import { NAME_MARK, PICTURE_MARGIN, type PicturePage } from './picture-layout.ts';

const SIZE = 9;
const COLOUR = '#5b6470';
// Between the last baseline and the picture.
const GAP = 8;
const MOST_LINES = 3;

/** Writes the name above the picture, on each page that has room. Gives the characters that no font has. */
export function writeName(pdf: Pdf, pages: PicturePage[], name: string, locale: string): string[] {
  const document = pdf.edit();
  const pen = new Pen(document.context);
  for (const [index, page] of document.getPages().entries()) {
    if (!pages[index]?.hasRoomForName) continue;
    const text = pages.length > 1 ? `${name} (${index + 1}/${pages.length})` : name;
    const width = page.getWidth() - 2 * PICTURE_MARGIN;
    const lines = [...linesOf({ text, size: SIZE }, width, regionOf(text, locale))].slice(0, MOST_LINES);
    const bottom = page.getHeight() - PICTURE_MARGIN + GAP;
    const operators = lines.map((line, at) =>
      pen.write(page, line, PICTURE_MARGIN, bottom + (lines.length - 1 - at) * SIZE * LEADING, COLOUR),
    );
    surroundContent(page, '', `/${NAME_MARK} BMC q\n${operators.join('')}Q EMC`);
  }
  return pen.finish();
}
