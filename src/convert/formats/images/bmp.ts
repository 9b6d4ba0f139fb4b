import { readFile } from 'node:fs/promises';
import { deflateSync } from 'node:zlib';
import { DocgateError } from '../../../errors.ts';
import { damaged, readWithOwnReader } from '../../damage.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { dpiOfMetric, type Picture } from '../../pdf/pages/picture.ts';
import type { FormatContext } from '../format.ts';
import { renderPictures } from './pages.ts';

interface Bitmap {
  width: number;
  height: number;
  bits: number;
  coding: number;
  topDown: boolean;
  /** The header of OS/2 has shorter fields, and fewer. */
  old: boolean;
  file: Buffer;
  data: Buffer;
}

const FILE_HEADER_BYTES = 14;
const OLD_HEADER_BYTES = 12;
const MASKS_AT = 54;
const CODING = { plain: 0, runs8: 1, runs4: 2, masks: 3 };
const ESCAPE = { endOfRow: 0, endOfPicture: 1, move: 2 };
const MIRRORED_VERTICALLY = 4;

function readHeader(file: Buffer): Bitmap {
  if (file.toString('latin1', 0, 2) !== 'BM' || file.length < 30) throw damaged('it is not a BMP');
  const old = file.readUInt32LE(FILE_HEADER_BYTES) === OLD_HEADER_BYTES;
  const [width, height, bits, coding] = old
    ? [file.readUInt16LE(18), file.readUInt16LE(20), file.readUInt16LE(24), CODING.plain]
    : [file.readInt32LE(18), file.readInt32LE(22), file.readUInt16LE(28), file.readUInt32LE(30)];
  if (width <= 0 || height === 0) throw damaged('the BMP has no size');
  if (coding > CODING.masks || ![1, 2, 4, 8, 16, 24, 32].includes(bits)) {
    throw new DocgateError('UNSUPPORTED_FORMAT', 'This kind of BMP is not supported. Save the picture as a PNG.');
  }
  const data = file.subarray(file.readUInt32LE(10));
  return { width, height: Math.abs(height), bits, coding, topDown: height < 0, old, file, data };
}

/** Without the padding that brings each row to a multiple of four bytes. */
function plainPixels({ width, height, bits, data }: Bitmap): Buffer {
  const rowBytes = Math.ceil((width * bits) / 8);
  const stride = 4 * Math.ceil(rowBytes / 4);
  if (data.length < stride * (height - 1) + rowBytes) throw damaged('the BMP is cut off');
  const pixels = Buffer.alloc(rowBytes * height);
  for (let y = 0; y < height; y++) data.copy(pixels, y * rowBytes, y * stride, y * stride + rowBytes);
  return pixels;
}

/** One byte a pixel. */
function expandRuns({ width, height, bits, data }: Bitmap): Buffer {
  const pixels = Buffer.alloc(width * height);
  let [at, x, y] = [0, 0, 0];
  const next = (): number => {
    if (at >= data.length) throw damaged('the BMP is cut off');
    return data.readUInt8(at++);
  };
  const put = (count: number, nextByte: () => number): void => {
    for (let index = 0, byte = 0; index < count; index++, x++) {
      if (bits === 8 || index % 2 === 0) byte = nextByte();
      if (x < width) pixels[y * width + x] = bits === 8 ? byte : index % 2 ? byte & 15 : byte >> 4;
    }
  };
  while (y < height - 1 || (y < height && x < width)) {
    const [count, value] = [next(), next()];
    if (count > 0) put(count, () => value);
    else if (value === ESCAPE.endOfPicture) break;
    else if (value === ESCAPE.endOfRow) [x, y] = [0, y + 1];
    else if (value === ESCAPE.move) [x, y] = [x + next(), y + next()];
    else put(value, next);
    at += at % 2;
  }
  return pixels;
}

function paletteOf({ file, old, bits }: Bitmap): Buffer {
  const start = FILE_HEADER_BYTES + file.readUInt32LE(FILE_HEADER_BYTES);
  const palette = Buffer.alloc(3 << bits);
  for (let at = 0; at < palette.length; at++) {
    palette[at] = file[start + Math.floor(at / 3) * (old ? 3 : 4) + 2 - (at % 3)] ?? 0;
  }
  return palette;
}

/** Red, green, blue, and opacity where the header has room for it. */
function masksOf({ file, coding, bits }: Bitmap): number[] {
  if (coding !== CODING.masks) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const count = FILE_HEADER_BYTES + file.readUInt32LE(FILE_HEADER_BYTES) >= MASKS_AT + 16 ? 4 : 3;
  return Array.from({ length: count }, (_, index) => file.readUInt32LE(MASKS_AT + 4 * index));
}

function toRgb(bitmap: Bitmap): Buffer {
  const pixels = plainPixels(bitmap);
  const [size, count] = [bitmap.bits / 8, bitmap.width * bitmap.height];
  const masks = masksOf(bitmap);
  const share = (pixel: number, mask = 0): number => ((pixel & mask) >>> 0) / mask;
  // Many programs declare opacity and leave it at zero throughout.
  let translucent = false;
  for (let at = 0; masks[3] && !translucent && at < count; at++) {
    translucent = share(pixels.readUIntLE(at * size, size), masks[3]) > 0;
  }
  const rgb = Buffer.alloc(3 * count);
  for (let at = 0; at < count; at++) {
    const pixel = pixels.readUIntLE(at * size, size);
    const opacity = translucent ? share(pixel, masks[3]) : 1;
    for (let channel = 0; channel < 3; channel++) {
      rgb[3 * at + channel] = Math.round(255 * (1 - opacity * (1 - share(pixel, masks[channel]))));
    }
  }
  return rgb;
}

function pixelsOf(bitmap: Bitmap): Pick<Picture, 'channels' | 'bits' | 'data' | 'palette'> {
  if (bitmap.bits > 8) return { channels: 3, bits: 8, data: deflateSync(toRgb(bitmap)) };
  const runs = bitmap.coding === CODING.runs8 || bitmap.coding === CODING.runs4;
  const data = deflateSync(runs ? expandRuns(bitmap) : plainPixels(bitmap));
  return { channels: 3, bits: runs ? 8 : bitmap.bits, data, palette: paletteOf(bitmap) };
}

function readPicture(bytes: Buffer, limits: Limits): Picture {
  const bitmap = readHeader(bytes);
  const { width, height, file } = bitmap;
  checkLimit(limits, 'maxPixels', width * height);
  return {
    ...pixelsOf(bitmap),
    width,
    height,
    filter: 'FlateDecode',
    dpi: bitmap.old ? undefined : dpiOfMetric(file.readInt32LE(38), file.readInt32LE(42)),
    orientation: bitmap.topDown ? undefined : MIRRORED_VERTICALLY,
  };
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const bytes = await readFile(part.path);
  const picture = readWithOwnReader(() => readPicture(bytes, workspace.limits));
  return renderPictures([picture], part, context);
}
