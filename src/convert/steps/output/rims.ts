// PDFium smooths the rims of letters and lines with 256 shades. Sixteen look the same, and make a PNG a third as large.
import type { RenderedPage } from '../../pdf/render/renderer.ts';

const SHADES = 16;
const WHITE = 255;
const SHADE_STEP = WHITE / (SHADES - 1);
const NEAREST_SHADE = Uint8Array.from({ length: 256 }, (_, value) => Math.round(value / SHADE_STEP) * SHADE_STEP);
// A greater difference between neighbours is a rim. Even areas and gradients stay below it.
const RIM = 2 * SHADE_STEP;
const EVEN = 2;
const CHANNELS = 3;
// Four pixels, which are three words.
const BLOCK_BYTES = 12;

/** `fewGreys` are the sixteen shades. */
export type Tones = 'fewGreys' | 'greys' | 'colours';

function contrastWithin(data: Buffer, at: number, rowBytes: number, pixels: number): number {
  const value = data[at] ?? WHITE;
  const left = data[at - pixels * CHANNELS] ?? value;
  const right = data[at + pixels * CHANNELS] ?? value;
  const above = data[at - pixels * rowBytes] ?? value;
  const below = data[at + pixels * rowBytes] ?? value;
  return Math.max(value, left, right, above, below) - Math.min(value, left, right, above, below);
}

/** A smoothed rim can be two pixels wide. */
function isRim(data: Buffer, at: number, rowBytes: number): boolean {
  return contrastWithin(data, at, rowBytes, 1) > RIM || contrastWithin(data, at, rowBytes, 2) > RIM;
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

function isWhiteBlock(words: DataView, at: number): boolean {
  return (words.getInt32(at, true) & words.getInt32(at + 4, true) & words.getInt32(at + 8, true)) === -1;
}

/** Rounds the grey rims on an RGB page, in all rows but the `exact` ones. Answers with the tones that the page then has. */
export function roundRims({ data, width, height }: RenderedPage, exact: Uint8Array): Tones {
  const rowBytes = width * CHANNELS;
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  let hasColours = false;
  let hasOtherGreys = false;
  for (let y = 0; y < height; y++) {
    if (exact[y] && hasColours) continue;
    const end = (y + 1) * rowBytes;
    for (let at = y * rowBytes; at < end; at += CHANNELS) {
      while (at + BLOCK_BYTES < end && isWhiteBlock(words, at)) at += BLOCK_BYTES;
      const grey = data[at] ?? WHITE;
      const shade = NEAREST_SHADE[grey] ?? grey;
      if (data[at + 1] !== grey || data[at + 2] !== grey) hasColours = true;
      else if (shade === grey) continue;
      else if (exact[y] || !(isRim(data, at, rowBytes) || isSpeck(data, at, rowBytes))) hasOtherGreys = true;
      else data[at] = data[at + 1] = data[at + 2] = shade;
    }
  }
  if (hasColours) return 'colours';
  return hasOtherGreys ? 'greys' : 'fewGreys';
}
