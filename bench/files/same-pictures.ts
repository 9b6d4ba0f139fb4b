import sharp, { type Sharp } from 'sharp';

// Fine enough to tell one line of digits from another, and too coarse for the differences between renderers.
const COMPARED = { width: 400, height: 560, fit: 'fill' } as const;

function shrunk(picture: Sharp): Promise<Buffer> {
  return picture.resize(COMPARED).toColourspace('b-w').raw().toBuffer();
}

function distance(one: Buffer, other: Buffer): number {
  return one.reduce((sum, shade, at) => sum + (shade - (other[at] ?? 0)) ** 2, 0);
}

/** Throws unless the picture has the model's size, and is much more like it than like the decoy. */
export async function checkAlike(picture: Sharp, model: Sharp, decoy: Sharp): Promise<void> {
  const [found, wanted] = [await picture.metadata(), await model.metadata()];
  if (Math.abs(found.width - wanted.width) > 1 || Math.abs(found.height - wanted.height) > 1) {
    throw new Error(`A picture has ${found.width} by ${found.height} pixels, not ${wanted.width} by ${wanted.height}.`);
  }
  const shown = await shrunk(picture);
  if (distance(shown, await shrunk(model)) < 0.75 * distance(shown, await shrunk(decoy))) return;
  throw new Error('A picture does not show what it should.');
}

/** Compares the number of pages, and the first and the last pixel by pixel. */
export async function checkSamePixels(tiff: string, model: string): Promise<void> {
  const { pages = 1 } = await sharp(model).metadata();
  if ((await sharp(tiff).metadata()).pages !== pages) throw new Error(`${tiff} does not have ${pages} pages.`);
  for (const page of [0, pages - 1]) {
    const pixels = (path: string): Promise<Buffer> => sharp(path, { page }).toColourspace('b-w').raw().toBuffer();
    if (!(await pixels(tiff)).equals(await pixels(model))) throw new Error(`Page ${page + 1} of ${tiff} differs.`);
  }
}
