// Says quickly how many pages the typesetter will need at least, so that a text that is far too long is not set first.
// It never says more than the truth: it breaks lines wherever the typesetter might, and what it cannot measure is free.
import { MARGIN, type Block, type Text } from './blocks.ts';
import { DEFAULT_SIZE, LINE_END, SET_WITHOUT_SPACES, SLACK } from './line-breaks.ts';
import { needsShaping, Shaper } from './shape.ts';
import { LEADING, type Layout } from './sheet.ts';
import { ROW_PADDING } from './table.ts';

const SPACE = 32;
// Absorbs rounding.
const MARGIN_OF_ERROR = 1e-6;
// These are taken out before a line is set.
const MAY_CHANGE = /[\p{Cc}\ufeff]/u;

/** The widths of characters that need no shaping, in font sizes, by their code. */
const WIDTHS = new Map<Shaper, number[]>();

function widthsOf(shaper: Shaper): number[] {
  if (!WIDTHS.has(shaper)) WIDTHS.set(shaper, []);
  return WIDTHS.get(shaper) ?? [];
}

function isMeasurable(paragraph: string): boolean {
  if (!/[^ -~]/.test(paragraph)) return true;
  return !needsShaping(paragraph) && !MAY_CHANGE.test(paragraph) && paragraph === paragraph.normalize('NFC');
}

/** `room` is in font sizes. Spaces may hang over the edge. */
function leastLines(line: string, room: number, shaper: Shaper): number {
  // A tab is one space or more.
  const paragraph = line.trimEnd().replaceAll('\t', ' ');
  if (!isMeasurable(paragraph)) return 1;
  const widths = widthsOf(shaper);
  const breaksAnywhere = SET_WITHOUT_SPACES.test(paragraph);
  let lines = 1;
  let used = 0;
  let word = 0;
  let followsWord = false;
  for (let at = 0; at < paragraph.length; at++) {
    const code = paragraph.charCodeAt(at);
    const width = (widths[code] ??= shaper.shape(paragraph.charAt(at)).glyphs[0]?.width ?? 0);
    if (code === SPACE) {
      followsWord ||= word > 0;
      word = 0;
    } else {
      if (used + width > room && used > 0) {
        lines++;
        // The word moves down whole, unless it is alone on its line.
        word = followsWord && !breaksAnywhere ? word : 0;
        used = word;
        followsWord = false;
      }
      word += width;
    }
    used += width;
  }
  return lines;
}

/** Goes down the pages as the typesetter does, without drawing. */
class PageCounter {
  #pages = 1;
  #used = 0;
  readonly #width: number;
  readonly #capacity: number;

  constructor(private readonly layout: Layout) {
    this.#width = layout.paper[0] - 2 * MARGIN;
    this.#capacity = layout.paper[1] - 2 * MARGIN + MARGIN_OF_ERROR;
  }

  need(height: number): void {
    if (this.#used + height <= this.#capacity || this.#used === 0) return;
    this.layout.onPage(++this.#pages);
    this.#used = 0;
  }

  add(height: number): void {
    this.need(height);
    this.#used += height;
  }

  text({ text, size = DEFAULT_SIZE, bold, mono }: Text): void {
    const shaper = Shaper.for({ bold, mono, region: this.layout.region });
    const room = (this.#width + SLACK) / size + MARGIN_OF_ERROR;
    for (const section of piecesOf(text, /\n?\f\n?/)) {
      if (section.follows) this.need(Infinity);
      for (const paragraph of piecesOf(section.text, LINE_END)) {
        for (let left = leastLines(paragraph.text, room, shaper); left > 0; left--) this.add(size * LEADING);
      }
    }
  }
}

/** As `split`, but one at a time, since the count may stop long before the end. */
function* piecesOf(text: string, separator: RegExp): Iterable<{ text: string; follows: boolean }> {
  let start = 0;
  for (const { 0: found, index } of text.matchAll(new RegExp(separator, 'g'))) {
    yield { text: text.slice(start, index), follows: start > 0 };
    start = index + found.length;
  }
  yield { text: text.slice(start), follows: start > 0 };
}

/** Tells `layout.onPage` of each page that the blocks are sure to need. */
export function countLeastPages(blocks: Block[], layout: Layout): void {
  const counter = new PageCounter(layout);
  for (const block of blocks) {
    if (block.type === 'text') counter.text(block);
    if (block.type !== 'table') continue;
    for (const { cells } of block.rows) {
      const size = cells[0] ? (cells[0].size ?? DEFAULT_SIZE) : 0;
      counter.add(2 * ROW_PADDING + size * LEADING);
    }
  }
}
