// Tells whether two small grey pictures show the same page. Other letter shapes, a slight shift and the shades that
// a change of colour space brings are allowed. A line of text more or less, or a spoilt picture, is not.
import type { RenderedPage } from '../render/renderer.ts';

/** In pixels, from the top left. */
export type Area = [left: number, top: number, right: number, bottom: number];

// How far a pixel looks for its like, and by how many of 255 shades that may differ.
const REACH = 2;
const SHADES = 56;
// Fewer than a short word has.
const MOST_STRAYS = 12;

/** Whether a shade is lighter or darker than all that the picture has around a place. */
function isStray(shade: number, { width, height, data }: RenderedPage, x: number, y: number): boolean {
  let [darkest, lightest] = [255, 0];
  for (let row = Math.max(0, y - REACH); row <= Math.min(height - 1, y + REACH); row++) {
    for (let column = Math.max(0, x - REACH); column <= Math.min(width - 1, x + REACH); column++) {
      const near = data[row * width + column] ?? 0;
      darkest = Math.min(darkest, near);
      lightest = Math.max(lightest, near);
    }
  }
  return shade < darkest - SHADES || shade > lightest + SHADES;
}

export function looksAlike(before: RenderedPage, after: RenderedPage, ignored: Area[]): boolean {
  if (Math.abs(before.width - after.width) > 1 || Math.abs(before.height - after.height) > 1) return false;
  let strays = 0;
  for (let y = 0; y < Math.min(before.height, after.height); y++) {
    for (let x = 0; x < Math.min(before.width, after.width); x++) {
      const [was = 0, is = 0] = [before.data[y * before.width + x], after.data[y * after.width + x]];
      if (Math.abs(was - is) <= SHADES || !(isStray(was, after, x, y) || isStray(is, before, x, y))) continue;
      if (ignored.some(([left, top, right, bottom]) => x >= left && x <= right && y >= top && y <= bottom)) continue;
      if (++strays > MOST_STRAYS) return false;
    }
  }
  return true;
}
