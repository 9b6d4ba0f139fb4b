import { whiteRow, type Row } from '../../formats/images/fax-reader.ts';
import { FaxWriter } from '../../formats/images/fax-writer.ts';
import type { RenderedPage } from '../../pdf/render/renderer.ts';

const WHITE = 255;
// Anything lighter is never black. The lightest ink in use, yellow, is at 226.
const NO_INK = 240;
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

function changesIn(page: RenderedPage, y: number, row: Row): void {
  row.fill(page.width);
  for (let x = 0, count = 0; x < page.width; x++) {
    if (isBlack(page, x, y) !== (count % 2 === 1)) row[count++] = x;
  }
}

/** A grey page in black and white, as CCITT Group 4. */
export function toGroup4(page: RenderedPage): Uint8Array {
  const writer = new FaxWriter();
  let [row, above] = [whiteRow(page.width), whiteRow(page.width)];
  for (let y = 0; y < page.height; y++) {
    changesIn(page, y, row);
    writer.writeRow(row, above, page.width);
    [row, above] = [above, row];
  }
  return writer.finish();
}
