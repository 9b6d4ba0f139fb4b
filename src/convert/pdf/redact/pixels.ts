import { deflateSync } from 'node:zlib';
import type { PDFContext, PDFRef } from 'pdf-lib';
import sharp from 'sharp';
import type { Limits } from '../../limits.ts';
import type { Box, View } from '../pages/geometry.ts';
import { POINTS_PER_INCH, type RenderedPage } from '../render/renderer.ts';
import { wholePixels } from './boxes.ts';

const PRINT_DPI = 300;
// A3 at that resolution fits.
const MOST_PIXELS = 20_000_000;
// The longest edge of a JPEG, with room for rounding.
const MOST_ACROSS = 65_000;
// Pages of text and drawings deflate to fewer bytes a pixel than this; photographs and grainy scans do not.
const PHOTO_BYTES = 0.15;
// Less difference than this is the grain of paper.
const CONTRAST = 24;

export function dpiFor({ width, height }: View, { maxPixels }: Limits): number {
  const pixels = Math.min(MOST_PIXELS, 0.9 * maxPixels);
  const scale = Math.min(Math.sqrt(pixels / (width * height)), MOST_ACROSS / Math.max(width, height));
  return Math.min(PRINT_DPI, scale * POINTS_PER_INCH);
}

/** With a pixel to spare, since smoothing spreads ink that far. */
export function blackOut(picture: RenderedPage, box: Box): void {
  const { data, width, channels } = picture;
  const [left, top, right, bottom] = wholePixels(box, 1, picture);
  for (let y = top; y < bottom; y++) data.fill(0, (y * width + left) * channels, (y * width + right) * channels);
}

/** Whether anything stands out in these whole pixels. */
export function showsInk({ data, width, channels }: RenderedPage, [left, top, right, bottom]: Box): boolean {
  const first = (top * width + left) * channels;
  for (let y = top; y < bottom; y++) {
    for (let at = (y * width + left) * channels; at < (y * width + right) * channels; at++) {
      if (Math.abs((data[at] ?? 0) - (data[first + (at % channels)] ?? 0)) > CONTRAST) return true;
    }
  }
  return false;
}

function asGrey({ data, channels }: RenderedPage): Buffer | undefined {
  if (channels === 1) return data;
  const grey = Buffer.allocUnsafe(data.length / 3);
  for (let from = 0, to = 0; to < grey.length; from += 3, to++) {
    const red = data[from] ?? 0;
    if (red !== data[from + 1] || red !== data[from + 2]) return undefined;
    grey[to] = red;
  }
  return grey;
}

function asBilevel(grey: Buffer, { width, height }: RenderedPage): Buffer | undefined {
  const stride = Math.ceil(width / 8);
  const bits = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const value = grey[y * width + x];
      const at = y * stride + (x >> 3);
      if (value === 255) bits[at] = (bits[at] ?? 0) | (0x80 >> (x & 7));
      else if (value !== 0) return undefined;
    }
  }
  return bits;
}

/** Without loss, unless it is a photograph that JPEG makes far smaller. */
export async function embedPixels(context: PDFContext, picture: RenderedPage): Promise<PDFRef> {
  const { width, height } = picture;
  const grey = asGrey(picture);
  const bilevel = grey && asBilevel(grey, picture);
  const deflated = deflateSync(bilevel ?? grey ?? picture.data, { level: 4 });
  const jpeg =
    !bilevel &&
    deflated.length > PHOTO_BYTES * width * height &&
    (await sharp(grey ?? picture.data, { raw: { width, height, channels: grey ? 1 : 3 } })
      .toColourspace(grey ? 'b-w' : 'srgb')
      .jpeg({ quality: 85 })
      .toBuffer());
  const data = jpeg && jpeg.length < deflated.length / 2 ? jpeg : deflated;
  const stream = context.stream(data, {
    Type: 'XObject',
    Subtype: 'Image',
    Width: width,
    Height: height,
    BitsPerComponent: bilevel ? 1 : 8,
    ColorSpace: grey ? 'DeviceGray' : 'DeviceRGB',
    Filter: data === deflated ? 'FlateDecode' : 'DCTDecode',
  });
  return context.register(stream);
}
