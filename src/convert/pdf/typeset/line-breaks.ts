// Breaks a text into lines. `linebreak` says where a line may end (UAX 14), and each line takes as much as fits.
// Lines are then put in visual order (UAX 9, rule L2). Words are never hyphenated.
import { LineBreaker } from 'linebreak';
import type { Text } from './blocks.ts';
import { Shaper, type Glyph } from './shape.ts';
import type { Region } from './system-fonts.ts';

export const DEFAULT_SIZE = 10;

/** Ready to draw: glyphs from left to right, and lengths in points. */
export interface Line {
  glyphs: Glyph[];
  size: number;
  width: number;
  rightToLeft: boolean;
}

export const LINE_END = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/;
const TAB_STOP = 8;
// Absorbs rounding, so that a text fits the width that was measured for it.
export const SLACK = 0.01;
// eslint-disable-next-line no-control-regex -- logs saved from a terminal keep its colour codes
const TERMINAL_COLOURS = /\x1b\[[\d;]*[mK]/g;
export const SET_WITHOUT_SPACES = /[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\u{1f000}-\u{3ffff}\u200b]/u;
const BETWEEN_PLAIN_WORDS = /^[a-z\d,.] [a-z\d]$/i;
// How many glyphs after a place the rules may look at, as in "$(1".
const LOOKAHEAD = 4;

function printable(line: string): string {
  if (!/[^ -~]/.test(line)) return line.trimEnd();
  const pieces = line.replace(TERMINAL_COLOURS, '').normalize('NFC').split('\t');
  let column = 0;
  const padded = pieces.map((piece) => {
    const visible = piece.replace(/[\p{Cc}\ufeff]/gu, '');
    const gap = TAB_STOP - ((column + visible.length) % TAB_STOP);
    column += visible.length + gap;
    return visible + ' '.repeat(gap);
  });
  return padded.join('').trimEnd();
}

/**
 * UAX 14 also allows a break after a hyphen or a slash. We take none of those: numbers and addresses should stay
 * whole for those who search for them.
 */
function keepsWordsWhole(before: string, after: string): boolean {
  return before === ' ' || SET_WITHOUT_SPACES.test(before + after);
}

/** The last place after `start`, and up to `end`, before which a line may end. */
function lastBreak(glyphs: Glyph[], start: number, end: number): number | undefined {
  const texts = glyphs.slice(start, end + LOOKAHEAD).map(({ text }) => text);
  const breaker = new LineBreaker(texts.join(''));
  let last: number | undefined;
  let count = 0;
  let offset = 0;
  for (let next = breaker.nextBreak(); next; next = breaker.nextBreak()) {
    for (; offset < next.position; count++) offset += texts[count]?.length ?? 0;
    if (start + count > end) break;
    const isBetweenGlyphs = offset === next.position;
    if (isBetweenGlyphs && keepsWordsWhole(texts[count - 1] ?? '', texts[count] ?? '')) last = start + count;
  }
  return last;
}

function lastSpace(glyphs: Glyph[], start: number, end: number): number | undefined {
  for (let at = end; at > start; at--) if (glyphs[at - 1]?.text === ' ') return at;
  return undefined;
}

/** Most lines end between two plain words, where the rules always allow it. Seeing that here halves the time. */
function isPlainBreak(glyphs: Glyph[], at: number, end: number): boolean {
  for (let next = at; next <= end; next++) if (SET_WITHOUT_SPACES.test(glyphs[next]?.text ?? '')) return false;
  return BETWEEN_PLAIN_WORDS.test(`${glyphs[at - 2]?.text}${glyphs[at - 1]?.text}${glyphs[at]?.text}`);
}

/** Where the line that begins at `start` ends: at the last break that fits, or inside a word that is too long. */
function lineEnd(glyphs: Glyph[], start: number, room: number): number {
  let end = start;
  for (let left = room; end < glyphs.length; end++) {
    left -= glyphs[end]?.width ?? 0;
    if (left < 0 && end > start && glyphs[end]?.text !== ' ') break;
  }
  if (end === glyphs.length) return end;
  let word = start;
  while (glyphs[word]?.text === ' ') word++;
  const afterSpace = lastSpace(glyphs, word, end);
  if (afterSpace !== undefined && isPlainBreak(glyphs, afterSpace, end)) return afterSpace;
  // Where the rules allow no break at all, as in a row of spaced dots, a space is still better than a cut.
  return lastBreak(glyphs, word, end) ?? afterSpace ?? end;
}

/** Rule L2 of the Unicode bidirectional algorithm. */
function visualOrder(glyphs: Glyph[], level = 0): Glyph[] {
  if (level === 0 && glyphs.every((glyph) => glyph.level === 0)) return glyphs;
  const groups: Glyph[][] = [];
  let deeper: Glyph[] = [];
  for (const glyph of [...glyphs, undefined]) {
    if (glyph && glyph.level > level) {
      deeper.push(glyph);
      continue;
    }
    if (deeper.length > 0) groups.push(visualOrder(deeper, level + 1));
    if (glyph) groups.push([glyph]);
    deeper = [];
  }
  return (level % 2 ? groups.reverse() : groups).flat();
}

/** The lines that a text fills at a width. An empty text has one. */
export function* linesOf(text: Text, width = Infinity, region?: Region): Generator<Line> {
  const size = text.size ?? DEFAULT_SIZE;
  const shaper = Shaper.for({ bold: text.bold, mono: text.mono, region });
  for (const paragraph of text.text.split(LINE_END)) {
    const { glyphs, rightToLeft } = shaper.shape(printable(paragraph));
    let start = 0;
    do {
      const end = lineEnd(glyphs, start, (width + SLACK) / size);
      const own = glyphs.slice(start, end);
      while (own.at(-1)?.text === ' ') own.pop();
      yield {
        glyphs: visualOrder(own),
        size,
        width: size * own.reduce((sum, glyph) => sum + glyph.width, 0),
        rightToLeft,
      };
      start = end;
    } while (start < glyphs.length);
  }
}

/** The width at which a text need not wrap. */
export function widthOf(text: Text): number {
  let widest = 0;
  for (const { width } of linesOf(text)) widest = Math.max(widest, width);
  return widest;
}
