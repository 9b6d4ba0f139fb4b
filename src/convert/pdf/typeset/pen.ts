import type { PDFContext, PDFName, PDFPage } from 'pdf-lib';
import type { Font } from './fonts.ts';
import type { Line } from './line-breaks.ts';
import type { Glyph } from './shape.ts';
import { Subset } from './subset.ts';

/** Numbers for a content stream. */
export function operands(...values: number[]): string {
  return values.map((value) => Math.round(value * 1000) / 1000).join(' ');
}

/** The operator that sets a `#rrggbb` colour for filling. */
export function fillColor(color?: string): string {
  if (!color) return '0 g';
  return `${operands(...[1, 3, 5].map((at) => (parseInt(color.slice(at, at + 2), 16) || 0) / 255))} rg`;
}

/** Writes single lines on any pages of one document. */
export class Pen {
  readonly #context: PDFContext;
  readonly #subsets: Subset[] = [];
  readonly #open = new Map<Font, Subset>();
  readonly #names = new Map<PDFPage, Map<Subset, PDFName>>();

  constructor(context: PDFContext) {
    this.#context = context;
  }

  /** The operators that draw a line with its baseline starting at x, y. Adds its fonts to the page's resources. */
  write(page: PDFPage, line: Line, x: number, y: number, color?: string): string {
    if (line.glyphs.length === 0) return '';
    let operators = `BT ${fillColor(color)} ${operands(x, y)} Td `;
    let current: Subset | undefined;
    for (const glyph of line.glyphs) {
      let code = current?.font === glyph.font ? current.codeOf(glyph) : undefined;
      if (code === undefined) {
        const subset = this.#subsetFor(glyph);
        operators += `${current ? '> Tj ' : ''}${this.#nameOn(page, subset).asString()} ${operands(line.size)} Tf <`;
        current = subset;
        code = subset.codeOf(glyph);
      }
      operators += code;
    }
    return `${operators}> Tj ET\n`;
  }

  /** Embeds the fonts, after the last line. Gives the characters that no font has. */
  finish(): string[] {
    for (const subset of this.#subsets) subset.embed();
    const boxes = this.#subsets.flatMap(({ glyphs }) =>
      glyphs.filter(({ outlines }) => outlines.some(({ id }) => !id)),
    );
    return [...new Set(boxes.map(({ text }) => text))];
  }

  #subsetFor(glyph: Glyph): Subset {
    const open = this.#open.get(glyph.font);
    if (open?.codeOf(glyph) !== undefined) return open;
    const subset = new Subset(this.#context, glyph.font);
    this.#open.set(glyph.font, subset);
    this.#subsets.push(subset);
    return subset;
  }

  #nameOn(page: PDFPage, subset: Subset): PDFName {
    const names = this.#names.get(page) ?? new Map<Subset, PDFName>();
    const name = names.get(subset) ?? page.node.newFontDictionary('F', subset.ref);
    this.#names.set(page, names.set(subset, name));
    return name;
  }
}
