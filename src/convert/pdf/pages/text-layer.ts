import { PDFArray, type PDFDocument, type PDFPage } from 'pdf-lib';
import { key } from '../file/objects.ts';
import { spellNumbers } from '../file/page-content.ts';
import { fontFor } from '../typeset/fonts.ts';
import { compressedStream, Subset } from '../typeset/subset.ts';
import { compose, invert, transformBox, translation, turning, viewOf, type Matrix } from './geometry.ts';

/** In pixels from the top left. */
export type PixelBox = [left: number, top: number, right: number, bottom: number];

export interface Line {
  box: PixelBox;
  /** Counter-clockwise, in degrees: 0, or a quarter turn for text that runs up or down. */
  angle: number;
  /** The slope, and the distance from the bottom left of the box. */
  baseline: [slope: number, offset: number];
  /** From the ascenders to the descenders. */
  size: number;
  words: { box: PixelBox; text: string }[];
}

// Every character gets the same glyph, of this width, so one small font serves all scripts.
const STAND_IN = 'H';
const WIDTH = 0.6;
// The share of a line's height that lies below its baseline, where Tesseract gives no baseline.
const DESCENDER = 0.2;
// Readers break up lines that are only just askew, so a slope below this (half a degree) counts as level.
const LEVEL = 0.009;
const RIGHT_TO_LEFT = /[\p{Script=Hebrew}\p{Script=Arabic}\p{Script=Syriac}\p{Script=Thaana}]/u;

/** A PDF holds characters from left to right. Numbers run that way in every script. */
function fromLeftToRight(word: string): string[] {
  if (!RIGHT_TO_LEFT.test(word)) return [...word];
  return (word.match(/[\p{N}\p{Script=Latin}]+|./gu) ?? []).reverse().flatMap((run) => [...run]);
}

/** Writes recognised words into the pages of one PDF as invisible text. */
export class TextLayer {
  readonly #subsets: Subset[] = [];
  readonly #font = fontFor(STAND_IN, { mono: true });
  readonly #outlines = [{ id: this.#font.shaper.nominalGlyph(STAND_IN.charCodeAt(0)) ?? 0, x: 0, y: 0 }];

  constructor(private readonly document: PDFDocument) {}

  /** The lines were read from a picture of the page as it is displayed, with this many pixels. */
  add(page: PDFPage, lines: Line[], pixels: { width: number; height: number }): void {
    if (lines.length === 0) return;
    const { width, height, matrix } = viewOf(page);
    const toPage = compose([width / pixels.width, 0, 0, -height / pixels.height, 0, height], matrix);
    const operators = ['q BT 3 Tr', ...lines.flatMap((line) => this.#line(line, toPage)), 'ET Q\n'];
    const { context } = this.document;
    const { node } = page;
    for (const subset of this.#subsets) node.setFontDictionary(key(this.#nameOf(subset)), subset.ref);
    const contents = node.Contents();
    const before = contents instanceof PDFArray ? contents.asArray() : [];
    // First, where no state that the page's own content leaves behind can move it.
    node.set(key('Contents'), context.obj([compressedStream(context, operators.join('\n')), ...before]));
  }

  finish(): void {
    for (const subset of this.#subsets) subset.embed();
  }

  #line({ box, angle, baseline: [slope, offset], size, words }: Line, toPage: Matrix): string[] {
    // In the line's own space its words run to the right, and y points up.
    const toPixels = compose(turning(angle), [1, 0, 0, -1, 0, 0]);
    const [start, bottom, , top] = transformBox(invert(toPixels), box);
    const fontSize = size > 0 ? size : Math.max(1, top - bottom);
    const base = angle ? bottom + DESCENDER * fontSize : bottom - offset;
    const tilt = Math.abs(slope) < LEVEL ? 0 : -slope;
    return words
      .filter(({ text }) => text)
      .flatMap((word) => {
        const [left, , right] = transformBox(invert(toPixels), word.box);
        const characters = fromLeftToRight(word.text);
        const stretch = Math.max(1, right - left) / (characters.length * WIDTH);
        const origin = translation(left, base - slope * ((tilt ? left : (left + right) / 2) - start));
        const look: Matrix = [stretch, stretch * tilt, -fontSize * tilt, fontSize, 0, 0];
        return [`${spellNumbers(compose(look, origin, toPixels, toPage))} Tm`, ...this.#show([...characters, ' '])];
      });
  }

  #show(characters: string[]): string[] {
    const runs: { subset: Subset; codes: string }[] = [];
    for (const character of characters) {
      const [subset, code] = this.#encode(character);
      const last = runs.at(-1);
      if (last?.subset === subset) last.codes += code;
      else runs.push({ subset, codes: code });
    }
    return runs.map(({ subset, codes }) => `/${this.#nameOf(subset)} 1 Tf <${codes}> Tj`);
  }

  #encode(text: string): [Subset, string] {
    // A space has no width, so that it cannot reach into the next word.
    const look = text === ' ' ? { width: 0, outlines: [] } : { width: WIDTH, outlines: this.#outlines };
    const subset = this.#subsets.at(-1);
    const code = subset?.codeOf({ key: text, text, font: this.#font, level: 0, ...look });
    if (subset && code) return [subset, code];
    this.#subsets.push(new Subset(this.document.context, this.#font));
    return this.#encode(text);
  }

  #nameOf({ ref }: Subset): string {
    return `DocgateOcr${ref.objectNumber}`;
  }
}
