// Makes the copies of a page that Tesseract reads. The PDF's own picture is never changed.
import type { GreyPicture } from '../../engines/tesseract.ts';
import { compose, transformBox, translation, turning, type Matrix } from '../../pdf/pages/geometry.ts';
import { DARKEST_PAPER, type Survey } from './survey.ts';

export type Size = Pick<GreyPicture, 'width' | 'height'>;

// Even faint print is darker than this.
const BLANK = 232;
// In pixels. Tesseract misreads letters that touch the edge.
const KEPT_MARGIN = 40;

/** Cuts off white paper at the right and the bottom, which costs Tesseract time. Every place keeps its coordinates. */
export function trimmed(picture: GreyPicture): GreyPicture {
  let [right, bottom] = [0, 0];
  for (let y = picture.height - 1; y >= 0; y -= 2) {
    let x = picture.width - 1;
    while (x > right && (picture.data[y * picture.width + x] ?? 0) >= BLANK) x -= 2;
    if (x > right) [right, bottom] = [x, Math.max(bottom, y)];
  }
  if (right === 0) return picture;
  const [width, height] = [
    Math.min(picture.width, right + KEPT_MARGIN),
    Math.min(picture.height, bottom + KEPT_MARGIN),
  ];
  const data = Buffer.alloc(width * height);
  for (let y = 0; y < height; y++) picture.data.copy(data, y * width, y * picture.width, y * picture.width + width);
  return { ...picture, width, height, data };
}

/** Divides each pixel by the brightness of the paper there, which makes all paper white. */
export function evenlyLit(picture: GreyPicture, { paper, cellSize }: Survey): GreyPicture {
  const { width, height } = picture;
  const data = Buffer.alloc(width * height);
  const place = (pixel: number, cells: number): number => Math.min(Math.max(pixel / cellSize - 0.5, 0), cells - 1);
  const between = (values: Uint8Array | Float32Array, at: number, next: number, share: number): number =>
    (values[at] ?? 0) * (1 - share) + (values[at + next] ?? 0) * share;
  const levels = new Float32Array(paper.width);
  for (let y = 0; y < height; y++) {
    const row = place(y, paper.height);
    for (let x = 0; x < paper.width; x++) {
      levels[x] = Math.max(DARKEST_PAPER, between(paper.data, Math.floor(row) * paper.width + x, paper.width, row % 1));
    }
    for (let x = 0; x < width; x++) {
      const column = place(x, paper.width);
      const cell = Math.floor(column);
      const level = between(levels, cell, 1, column - cell);
      data[y * width + x] = Math.min(255, (255 * (picture.data[y * width + x] ?? 0)) / level);
    }
  }
  return { ...picture, data };
}

/** The size of what holds a picture once it is turned. */
export function turnedSize({ width, height }: Size, degrees: number): Size {
  const [left, top, right, bottom] = transformBox(turning(degrees), [0, 0, width, height]);
  return { width: Math.round(right - left), height: Math.round(bottom - top) };
}

/** From the pixels of a picture to those of its copy that is turned clockwise about the middle. */
export function turningPixels(from: Size, degrees: number, to: Size): Matrix {
  const toMiddle = translation(-from.width / 2, -from.height / 2);
  return compose(toMiddle, turning(degrees), translation(to.width / 2, to.height / 2));
}

/** Clockwise. The new corners get the brightness `paper`. */
export async function turned(picture: GreyPicture, degrees: number, paper: number): Promise<GreyPicture> {
  if (degrees === 0) return picture;
  const { default: sharp } = await import('sharp');
  const raw = { width: picture.width, height: picture.height, channels: 1 } as const;
  const { data, info } = await sharp(picture.data, { raw, limitInputPixels: false })
    .rotate(degrees, { background: { r: paper, g: paper, b: paper } })
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data, dpi: picture.dpi };
}
