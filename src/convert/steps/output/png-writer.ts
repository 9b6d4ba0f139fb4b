// Writes a page of text and drawings as a PNG, with the fewest bits that hold it. See the W3C's PNG specification,
// sections 5 and 11. It uses no filters, since they swell text, and no palette.
import { crc32, deflateSync } from 'node:zlib';
import type { RenderedPage } from '../../pdf/render/renderer.ts';
import type { Tones } from './rims.ts';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
// PNG's own numbers.
const [GREY, RGB] = [0, 2];
const [NO_FILTER, PER_METRE, PERCEPTUAL] = [0, 1, 0];
const LAYOUTS = {
  fewGreys: { depth: 4, colourType: GREY, bytesPerPixel: 0.5 },
  greys: { depth: 8, colourType: GREY, bytesPerPixel: 1 },
  colours: { depth: 8, colourType: RGB, bytesPerPixel: 3 },
};
const METRES_PER_INCH = 0.0254;

// Fresh memory for each page takes longer than the coding. This holds an A4 page in colour at 150 dpi.
const REUSED = Buffer.allocUnsafeSlow(8 * 2 ** 20);

function numbers(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32BE(value, 4 * index);
  return bytes;
}

function chunk(type: string, ...data: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([numbers(body.length - type.length), body, numbers(crc32(body))]);
}

function packRow(rgb: Buffer, tones: Tones, row: Buffer): void {
  if (tones === 'colours') {
    rgb.copy(row);
  } else if (tones === 'greys') {
    for (let at = 0; at < row.length; at++) row[at] = rgb[3 * at] ?? 0;
  } else {
    // Each of the sixteen shades has the same number in both halves of its byte.
    for (let at = 0; at < row.length; at++) row[at] = ((rgb[6 * at] ?? 0) & 0xf0) | ((rgb[6 * at + 3] ?? 0) & 0x0f);
  }
}

/** Each row stands behind a byte that names its filter. */
function rowsOf({ data, width, height }: RenderedPage, tones: Tones): Buffer {
  const rowBytes = 1 + Math.ceil(width * LAYOUTS[tones].bytesPerPixel);
  const size = rowBytes * height;
  const rows = size <= REUSED.length ? REUSED.subarray(0, size) : Buffer.alloc(size);
  const blank = Buffer.alloc(3 * width, 0xff);
  for (let y = 0; y < height; y++) {
    const rgb = data.subarray(3 * width * y, 3 * width * (y + 1));
    const row = rows.subarray(rowBytes * y + 1, rowBytes * (y + 1));
    rows[rowBytes * y] = NO_FILTER;
    if (rgb.equals(blank)) row.fill(0xff);
    else packRow(rgb, tones, row);
  }
  return rows;
}

/** `page` is RGB, and has only these `tones`. */
export function writePng(page: RenderedPage, tones: Tones, dpi: number): Buffer {
  const { depth, colourType } = LAYOUTS[tones];
  const perMetre = Math.round(dpi / METRES_PER_INCH);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', numbers(page.width, page.height), Buffer.of(depth, colourType, 0, 0, 0)),
    chunk('sRGB', Buffer.of(PERCEPTUAL)),
    chunk('pHYs', numbers(perMetre, perMetre), Buffer.of(PER_METRE)),
    chunk('IDAT', deflateSync(rowsOf(page, tones))),
    chunk('IEND'),
  ]);
}
