import type { PDFDocument, PDFPage } from 'pdf-lib';
import { spellNumbers, surroundContent } from '../file/page-content.ts';
import { linesOf } from '../typeset/line-breaks.ts';
import { Pen } from '../typeset/pen.ts';
import { LEADING } from '../typeset/sheet.ts';
import { regionOf } from '../typeset/system-fonts.ts';
import { compose, transformBox, translation, turning, viewOf } from './geometry.ts';

export interface Look {
  /** Such as `top-left`, `bottom` or `center`. */
  position: string;
  margin: number;
  size: number;
  bold: boolean;
  color: string;
  opacity: number;
  angle: number;
}

/** Writes text on pages of one document, placed by how they are displayed. */
export class Stamper {
  readonly #pen: Pen;
  readonly #look: Look;

  constructor(document: PDFDocument, look: Look) {
    this.#pen = new Pen(document.context);
    this.#look = look;
  }

  stamp(page: PDFPage, text: string): void {
    const { position, size, bold, color, opacity, angle } = this.#look;
    const view = viewOf(page);
    const margin = Math.min(this.#look.margin, view.width / 4, view.height / 4);
    const share = (low: string, high: string): number => {
      if (position.includes(low)) return 0;
      return position.includes(high) ? 1 : 0.5;
    };
    const across = share('left', 'right');
    const up = share('bottom', 'top');

    // pdf-lib rewrites the list of content streams as it first adds a font, and pages may share that list.
    surroundContent(page, '', '');
    const lines = [...linesOf({ text, size, bold }, Infinity, regionOf(text, 'en'))];
    const width = Math.max(...lines.map((line) => line.width));
    const height = lines.length * size * LEADING;
    const operators = lines.map((line, index) =>
      this.#pen.write(page, line, (width - line.width) * across, height - size * (index * LEADING + 1), color),
    );

    const [left, bottom, right, top] = transformBox(turning(angle), [0, 0, width, height]);
    const roomX = view.width - 2 * margin;
    const roomY = view.height - 2 * margin;
    // Text that would leave the page is shrunk.
    const scale = Math.min(1, roomX / (right - left), roomY / (top - bottom));
    const matrix = compose(
      turning(angle),
      translation(-left, -bottom),
      [scale, 0, 0, scale, 0, 0],
      translation(margin + (roomX - scale * (right - left)) * across, margin + (roomY - scale * (top - bottom)) * up),
      view.matrix,
    );
    const { context } = page.node;
    const state = opacity < 1 ? `${page.node.newExtGState('Stamp', context.obj({ ca: opacity })).asString()} gs` : '';
    const content = `/Artifact BMC q ${spellNumbers(matrix)} cm ${state}\n${operators.join('')}Q EMC\n`;
    page.node.addContentStream(context.register(context.stream(content)));
  }

  /** Embeds the fonts. Gives the characters that no font has. */
  finish(): string[] {
    return this.#pen.finish();
  }
}
