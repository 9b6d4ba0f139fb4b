import sharp, { type Sharp } from 'sharp';
import { DocgateError } from '../../../errors.ts';
import type { Box } from '../../pdf/pages/geometry.ts';
import { POINTS_PER_INCH, type RenderedPage, type Renderer } from '../../pdf/render/renderer.ts';
import { writePng } from './png-writer.ts';
import { roundRims } from './rims.ts';

const MAX_JPEG_SIDE = 65_500;
// Predicting pixels from their neighbours shrinks photos and swells text. It pays from this share of rows with pictures.
const PREDICTED_FROM = 0.25;

// No picture is read twice, so the cache would only hold memory.
sharp.cache(false);

export interface PictureOptions {
  dpi: number;
  format: 'png' | 'jpeg';
  quality: number;
}

/** sharp works later, so it needs a copy. */
function toSharp({ data, ...raw }: RenderedPage): Sharp {
  return sharp(Buffer.from(data), { raw, limitInputPixels: false });
}

/** 1 for each row of pixels that a picture touches. */
function rowsWithPictures(boxes: Box[], height: number, dpi: number): Uint8Array {
  const rows = new Uint8Array(height);
  const rowAt = (points: number): number => Math.round(height - (points * dpi) / POINTS_PER_INCH);
  for (const [, bottom, , top] of boxes) rows.fill(1, Math.max(0, rowAt(top) - 1), Math.max(0, rowAt(bottom) + 1));
  return rows;
}

function toPng(page: RenderedPage, pictures: Box[], dpi: number): Buffer | Promise<Buffer> {
  const pictured = rowsWithPictures(pictures, page.height, dpi);
  const tones = roundRims(page, pictured, dpi);
  const picturedShare = pictured.filter(Boolean).length / page.height;
  if (tones === 'fewGreys' || picturedShare < PREDICTED_FROM) return writePng(page, tones, dpi);
  const picture = toSharp(page).withDensity(dpi);
  if (tones === 'greys') picture.extractChannel(0).toColourspace('b-w');
  return picture.png({ adaptiveFiltering: true }).toBuffer();
}

function toJpeg(page: RenderedPage, { dpi, quality }: PictureOptions): Promise<Buffer> {
  if (Math.max(page.width, page.height) > MAX_JPEG_SIDE) {
    throw new DocgateError('LIMIT_EXCEEDED', 'A page is too long for JPEG. Choose PNG, or lower the resolution.');
  }
  return toSharp(page).withMetadata({ density: dpi }).jpeg({ quality }).toBuffer();
}

/** A page as a PNG or JPEG file. */
export async function pagePicture(renderer: Renderer, pageIndex: number, options: PictureOptions): Promise<Buffer> {
  const { dpi, format } = options;
  return renderer.keepingOpen(pageIndex, () => {
    const pictures = renderer.pictureBoxes(pageIndex);
    return renderer.withPixels(pageIndex, { dpi }, (page) =>
      format === 'png' ? toPng(page, pictures, dpi) : toJpeg(page, options),
    );
  });
}
