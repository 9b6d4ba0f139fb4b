// PDFium smooths the rims of letters and lines with 256 shades. A few look the same, and make a PNG half as large or less.
import type { RenderedPage } from '../../pdf/render/renderer.ts';

const WHITE = 255;
// The four shades are among the sixteen.
const NEAREST_OF_16 = nearestShades(16);
const NEAREST_OF_4 = nearestShades(4);
// Below this resolution, small letters are little else than rims.
const FOUR_SHADES_FROM_DPI = 150;
// What the core of a thin black stroke reaches.
const BLACK_INK = 64;
// A greater difference between neighbours is a rim. Even areas and gradients stay below it.
const RIM = 34;
const EVEN = 2;
const CHANNELS = 3;
// Four pixels, which are three words.
const BLOCK_BYTES = 12;

/** `fewGreys` are the sixteen shades. */
export type Tones = 'fewGreys' | 'greys' | 'colours';

function nearestShades(count: number): Uint8Array {
  const step = WHITE / (count - 1);
  return Uint8Array.from({ length: WHITE + 1 }, (_, value) => Math.round(value / step) * step);
}

/** Whether the next two pixels in one direction are about the same. `step` is in bytes. */
function continues(data: Buffer, at: number, step: number): boolean {
  const value = data[at] ?? WHITE;
  const next = data[at + step] ?? Infinity;
  const afterNext = data[at + 2 * step] ?? Infinity;
  if (next === WHITE || next === 0) return false;
  return Math.abs(next - value) <= EVEN && Math.abs(afterNext - value) <= EVEN;
}

/** A faint pixel by itself, as at the tip of a letter. */
function isSpeck(data: Buffer, at: number, rowBytes: number): boolean {
  return ![CHANNELS, -CHANNELS, rowBytes, -rowBytes].some((step) => continues(data, at, step));
}

/** What a grey pixel becomes. `blackOnWhite` has the shades for the rims of black on white. */
function shadeAt(data: Buffer, at: number, rowBytes: number, blackOnWhite: Uint8Array): number {
  const grey = data[at] ?? WHITE;
  let darkest = grey;
  let lightest = grey;
  // A smoothed rim can be two pixels wide.
  for (let pixels = 1; pixels <= 2; pixels++) {
    const left = data[at - pixels * CHANNELS] ?? grey;
    const right = data[at + pixels * CHANNELS] ?? grey;
    const above = data[at - pixels * rowBytes] ?? grey;
    const below = data[at + pixels * rowBytes] ?? grey;
    darkest = Math.min(darkest, left, right, above, below);
    lightest = Math.max(lightest, left, right, above, below);
  }
  if (lightest === WHITE && darkest <= BLACK_INK && grey > darkest) return blackOnWhite[grey] ?? grey;
  return lightest - darkest > RIM || isSpeck(data, at, rowBytes) ? (NEAREST_OF_16[grey] ?? grey) : grey;
}

function isWhiteBlock(words: DataView, at: number): boolean {
  return (words.getInt32(at, true) & words.getInt32(at + 4, true) & words.getInt32(at + 8, true)) === -1;
}

/** Rounds the grey rims on an RGB page, in all rows but the `exact` ones. Answers with the tones that the page then has. */
export function roundRims({ data, width, height }: RenderedPage, exact: Uint8Array, dpi: number): Tones {
  const rowBytes = width * CHANNELS;
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  const blackOnWhite = dpi >= FOUR_SHADES_FROM_DPI ? NEAREST_OF_4 : NEAREST_OF_16;
  let hasColours = false;
  let hasOtherGreys = false;
  for (let y = 0; y < height; y++) {
    if (exact[y] && hasColours) continue;
    const end = (y + 1) * rowBytes;
    for (let at = y * rowBytes; at < end; at += CHANNELS) {
      while (at + BLOCK_BYTES < end && isWhiteBlock(words, at)) at += BLOCK_BYTES;
      const grey = data[at] ?? WHITE;
      if (data[at + 1] !== grey || data[at + 2] !== grey) {
        hasColours = true;
      } else if (grey !== WHITE && grey !== 0) {
        const shade = exact[y] ? grey : shadeAt(data, at, rowBytes, blackOnWhite);
        data[at] = data[at + 1] = data[at + 2] = shade;
        if (NEAREST_OF_16[shade] !== shade) hasOtherGreys = true;
      }
    }
  }
  if (hasColours) return 'colours';
  return hasOtherGreys ? 'greys' : 'fewGreys';
}
