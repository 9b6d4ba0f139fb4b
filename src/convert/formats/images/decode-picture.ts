import { deflateSync } from 'node:zlib';
import sharp, { type Sharp } from 'sharp';
import { damaged, readWithLibrary } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { Picture } from '../../pdf/pages/picture.ts';
import { copyablePicture, readChunks } from './png-chunks.ts';

// No picture is read twice, so the cache would only hold memory.
sharp.cache(false);

/** A `photo` has been through lossy compression, and would grow tenfold if stored exactly. The others lose nothing. */
export type Kind = 'photo' | 'exact' | 'bilevel';

export interface Decoded {
  picture: Picture;
  frames: number;
}

// The loss is not visible at this quality, and above it the size climbs steeply.
const JPEG_QUALITY = 88;
// Codes fitted to the picture would save 3% of the size, and take five times as long.
const JPEG = { quality: JPEG_QUALITY, optimiseCoding: false };

/** One bit a pixel, each row padded to whole bytes. */
function packBits(grey: Buffer, width: number, height: number): Buffer {
  const rowBytes = Math.ceil(width / 8);
  const packed = Buffer.alloc(rowBytes * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = y * rowBytes + (x >> 3);
      packed[at] = (packed[at] ?? 0) | (((grey[y * width + x] ?? 0) & 0x80) >> (x & 7));
    }
  }
  return packed;
}

async function encode(image: Sharp, kind: Kind): Promise<Picture> {
  image.flatten({ background: 'white' });
  if (kind === 'exact') {
    const png = await readWithLibrary(() => image.png({ adaptiveFiltering: true }).toBuffer());
    const picture = copyablePicture(readChunks(png));
    if (!picture) throw damaged('its pixels cannot be read');
    return picture;
  }
  const output = kind === 'photo' ? image.jpeg(JPEG) : image.raw({ depth: 'uchar' });
  const { data, info } = await readWithLibrary(() => output.toBuffer({ resolveWithObject: true }));
  const { width, height, channels } = info;
  return kind === 'photo'
    ? { width, height, channels, bits: 8, data, filter: 'DCTDecode' }
    : { width, height, channels, bits: 1, data: deflateSync(packBits(data, width, height)), filter: 'FlateDecode' };
}

export function encodePhoto(
  pixels: Uint8Array,
  raw: { width: number; height: number; channels: 3 | 4 },
): Promise<Picture> {
  return encode(sharp(pixels, { raw, limitInputPixels: false }), 'photo');
}

export function encodeExactly(
  pixels: Uint8Array | Uint8ClampedArray,
  raw: { width: number; height: number; channels: 1 | 3 },
): Promise<Picture> {
  const image = sharp(pixels, { raw, limitInputPixels: false });
  return encode(image.toColourspace(raw.channels === 1 ? 'b-w' : 'srgb'), 'exact');
}

/** For pictures whose data PDF cannot hold as it is. What is transparent becomes white. */
export async function decodePicture(bytes: Buffer, limits: Limits, kind: Kind): Promise<Decoded> {
  const image = readWithLibrary(() => sharp(bytes, { limitInputPixels: false, failOn: 'error' }));
  const { width, height, channels, density, orientation, pages = 1 } = await readWithLibrary(() => image.metadata());
  checkLimit(limits, 'maxPixels', width * height);
  const picture = await encode(image.toColourspace(kind === 'bilevel' || channels <= 2 ? 'b-w' : 'srgb'), kind);
  return { picture: { ...picture, dpi: density ? [density, density] : undefined, orientation }, frames: pages };
}
