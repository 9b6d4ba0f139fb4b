import { closeRow, whiteRow, type Row } from '../../formats/images/fax-reader.ts';
import { FaxWriter } from '../../formats/images/fax-writer.ts';
import type { RenderedPage } from '../../pdf/render/renderer.ts';

const WHITE = 255;
// Anything lighter is never black. The lightest ink in use, yellow, is at 226.
const NO_INK = 240;
// The bits that four pixels in one word all have, if none has ink.
const FOUR_NO_INK = 0xf0f0f0f0 | 0;
const LOW_BITS = 0x01010101;
// Multiplying by this moves the low bits of a word's four bytes side by side, to its top.
const GATHER = 0x80402010 | 0;
// In pixels: two words.
const BLOCK = 8;
// Even areas beyond these are scanned paper or ink, and get no dots.
const PAPER = 216;
const INK = 64;
// A greater difference between neighbours is an edge; the grain of a scan stays below it.
const EDGE = 48;
// Far enough to look across the smoothed rim of a letter.
const REACH = 2;
// Bayer's order, in which the dots of a 4 by 4 cell turn white.
const DOTS = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5].map(
  (rank) => INK + ((rank + 0.5) * (PAPER - INK)) / 16,
);

/** Edges are cut halfway between their two sides, which keeps pale letters sharp. Even greys become dots. */
function isBlack({ data, width }: RenderedPage, x: number, y: number): boolean {
  const at = y * width + x;
  const grey = data[at] ?? WHITE;
  if (grey >= NO_INK) return false;
  if (grey === 0) return true;
  const left = data[x >= REACH ? at - REACH : at] ?? grey;
  const right = data[x + REACH < width ? at + REACH : at] ?? grey;
  const above = data[at - REACH * width] ?? grey;
  const below = data[at + REACH * width] ?? grey;
  const darkest = Math.min(grey, left, right, above, below);
  const lightest = Math.max(grey, left, right, above, below);
  if (lightest - darkest > EDGE || lightest === WHITE) return 2 * grey < darkest + lightest;
  return grey < (DOTS[4 * (y & 3) + (x & 3)] ?? 0);
}

/** Whether each of the four pixels in a word is pure black or pure white. */
function isPure(word: number): boolean {
  return Math.imul(word & LOW_BITS, WHITE) === word;
}

/** A bit for each of four pure pixels, the first one highest, and set for black. */
function blackBits(word: number): number {
  return Math.imul(~word & LOW_BITS, GATHER) >>> 28;
}

/** The same for the pixels of any block. */
function judgeBlock(page: RenderedPage, start: number, y: number): number {
  let bits = 0;
  for (let x = start; x < start + BLOCK; x++) {
    // Beyond the row's end its last pixel is repeated, which makes no change.
    bits = (bits << 1) | Number(isBlack(page, Math.min(x, page.width - 1), y));
  }
  return bits;
}

/** Goes a block at a time. Only blocks with greys in them are judged pixel by pixel. */
function changesIn(page: RenderedPage, words: DataView, y: number, row: Row): void {
  const { width } = page;
  const rowStart = y * width;
  let count = 0;
  for (let start = 0; start < width; start += BLOCK) {
    let bits: number;
    if (start + BLOCK <= width) {
      const first = words.getInt32(rowStart + start, true);
      const second = words.getInt32(rowStart + start + 4, true);
      if ((first & second & FOUR_NO_INK) === FOUR_NO_INK) bits = 0;
      else if (isPure(first) && isPure(second)) bits = (blackBits(first) << 4) | blackBits(second);
      else bits = judgeBlock(page, start, y);
    } else bits = judgeBlock(page, start, y);
    // A bit for each pixel that differs from the one before it. After an odd count of changes the row is black.
    let changes = (bits ^ ((bits >> 1) | ((count & 1) << (BLOCK - 1)))) << (32 - BLOCK);
    while (changes !== 0) {
      const offset = Math.clz32(changes);
      row[count++] = start + offset;
      changes ^= 1 << (31 - offset);
    }
  }
  closeRow(row, count, width);
}

/** A grey page in black and white, as CCITT Group 4. */
export function toGroup4(page: RenderedPage): Uint8Array {
  const { data, width, height } = page;
  const writer = new FaxWriter();
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  const blank = Buffer.alloc(width, WHITE);
  let [row, above] = [whiteRow(width), whiteRow(width)];
  for (let y = 0; y < height; y++) {
    if (blank.compare(data, y * width, (y + 1) * width) === 0) closeRow(row, 0, width);
    else changesIn(page, words, y, row);
    writer.writeRow(row, above, width);
    [row, above] = [above, row];
  }
  return writer.finish();
}
