import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import sharp from 'sharp';
import type { Limits } from '../../conversion.ts';
import { checkLimit } from '../../flow/limits.ts';
import type { Picture } from '../../pdf/picture.ts';

// No picture is read twice, so the cache would only hold memory.
sharp.cache(false);

export interface Decoded {
  picture: Picture;
  frames: number;
}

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

/** For pictures whose data PDF cannot hold as it is. Stores the pixels without loss, on white. */
export async function decodePicture(
  bytes: Buffer,
  limits: Limits,
  { page = 0, bilevel = false }: { page?: number; bilevel?: boolean } = {},
): Promise<Decoded> {
  const image = sharp(bytes, { page, limitInputPixels: false, failOn: 'error' });
  const { width, height, channels, density, orientation, pages = 1 } = await image.metadata();
  checkLimit(limits, 'maxPixels', width * height);
  const { data, info } = await image
    .flatten({ background: 'white' })
    .toColourspace(bilevel || channels <= 2 ? 'b-w' : 'srgb')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const picture: Picture = {
    width,
    height,
    channels: info.channels,
    bits: bilevel ? 1 : 8,
    data: await promisify(deflate)(bilevel ? packBits(data, width, height) : data),
    filter: 'FlateDecode',
    dpi: density ? [density, density] : undefined,
    orientation,
  };
  return { picture, frames: pages };
}
