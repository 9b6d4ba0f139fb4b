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
  words: { box: PixelBox; text: string; /** Of 100, if OCR gave one. */ confidence?: number }[];
}

// Every character gets the same glyph, of this width, so one small font serves all scripts.
const STAND_IN = 'H';
const WIDTH = 0.6;
// The share of a line's height that lies below its baseline, where Tesseract gives no baseline.
const DESCENDER = 0.2;
// In font sizes: the steps in which an outline follows a leaning word, and how far it follows.
const [LIFT_STEP, MOST_LIFT] = [0.25, 4];
const RIGHT_TO_LEFT = /[\p{Script=Hebrew}\p{Script=Arabic}\p{Script=Syriac}\p{Script=Thaana}]/u;

/** A PDF holds characters from left to right. Numbers run that way in every script. */
function fromLeftToRight(word: string): string[] {
  if (!RIGHT_TO_LEFT.test(word)) return [...word];
  return (word.match(/[\p{N}\p{Script=Latin}]+|./gu) ?? []).reverse().flatMap((run) => [...run]);
}

/**
 * Lays a word along the nearest edge of the page, keeping its middle: readers cut up a word whose letters step up or
 * down. `lifts` say, in font sizes, how far above that level each visible letter is. A word that is level has none.
 */
function levelled(leaning: Matrix, count: number): { matrix: Matrix; lifts: number[] } {
  const quarter = turning(90 * Math.round(Math.atan2(leaning[1], leaning[0]) / (Math.PI / 2)));
  const [along, climb, , height, left, start] = compose(leaning, invert(quarter));
  const lifts = Array.from({ length: count }, (_, at) => {
    const lift = (climb * WIDTH * (at + 0.5 - count / 2)) / height;
    return LIFT_STEP * Math.round(Math.min(Math.max(lift, -MOST_LIFT), MOST_LIFT) / LIFT_STEP);
  });
  const matrix = compose([along, 0, 0, height, left, start + (climb * WIDTH * count) / 2], quarter);
  return { matrix, lifts: lifts.some(Boolean) ? lifts : [] };
}

/** Writes recognised words into the pages of one PDF as invisible text. */
export class TextLayer {
  readonly #subsets: Subset[] = [];
  readonly #font = fontFor(STAND_IN, { mono: true });
  readonly #standIn = this.#font.shaper.nominalGlyph(STAND_IN.charCodeAt(0)) ?? 0;

  constructor(private readonly document: PDFDocument) {}

  /** `toShown` takes the lines to a picture of the page as it is displayed, which has this many pixels. */
  add(page: PDFPage, lines: Line[], pixels: { width: number; height: number }, toShown = translation(0, 0)): void {
    if (lines.length === 0) return;
    const { width, height, matrix } = viewOf(page);
    const toPage = compose(toShown, [width / pixels.width, 0, 0, -height / pixels.height, 0, height], matrix);
    const text = ['q BT 3 Tr', ...lines.flatMap((line) => this.#line(line, toPage)), 'ET Q\n'];
    // In a tagged file, all content is either in the structure tree or an artifact.
    const operators = this.document.catalog.has(key('StructTreeRoot')) ? ['/Artifact BMC', ...text, 'EMC\n'] : text;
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
    return words
      .filter(({ text }) => text)
      .flatMap((word) => {
        const [left, , right] = transformBox(invert(toPixels), word.box);
        const characters = fromLeftToRight(word.text);
        const stretch = Math.max(1, right - left) / (characters.length * WIDTH);
        const origin = translation(left, base - slope * ((left + right) / 2 - start));
        const look: Matrix = [stretch, 0, 0, fontSize, 0, 0];
        const { matrix, lifts } = levelled(compose(look, origin, toPixels, toPage), characters.length);
        return [`${spellNumbers(matrix)} Tm`, ...this.#show([...characters, ' '], lifts)];
      });
  }

  #show(characters: string[], lifts: number[]): string[] {
    const runs: { subset: Subset; codes: string }[] = [];
    for (const [at, character] of characters.entries()) {
      const [subset, code] = this.#encode(character, lifts[at]);
      const last = runs.at(-1);
      if (last?.subset === subset) last.codes += code;
      else runs.push({ subset, codes: code });
    }
    return runs.map(({ subset, codes }) => `/${this.#nameOf(subset)} 1 Tf <${codes}> Tj`);
  }

  #encode(text: string, lift?: number): [Subset, string] {
    // Redaction removes the glyphs whose outline an area touches, so in a leaning word that is moved onto its letter.
    const heights = lift === undefined ? [0] : [lift - 1.5 * LIFT_STEP, lift + LIFT_STEP];
    const outlines = heights.map((height) => ({ id: this.#standIn, x: 0, y: height * this.#font.unitsPerEm }));
    // A space has no width, so that it cannot reach into the next word.
    const look = text === ' ' ? { width: 0, outlines: [] } : { width: WIDTH, outlines };
    const subset = this.#subsets.at(-1);
    const code = subset?.codeOf({ key: `${text} ${lift}`, text, font: this.#font, level: 0, ...look });
    if (subset && code) return [subset, code];
    this.#subsets.push(new Subset(this.document.context, this.#font));
    return this.#encode(text, lift);
  }

  #nameOf({ ref }: Subset): string {
    return `DocgateOcr${ref.objectNumber}`;
  }
}
