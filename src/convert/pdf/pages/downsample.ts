// Scales down the pictures of a PDF that are finer on their page than a given resolution. It takes grey and RGB pictures
// of 8 bits, as JPEG or deflated. Black-and-white, palette, CMYK and JPEG 2000 pictures stay as they are.
import { crc32, deflateSync } from 'node:zlib';
import { PDFArray, PDFNumber, PDFRawStream, PDFRef, PDFStream, type PDFDict, type PDFDocument } from 'pdf-lib';
import sharp, { type Raw, type Sharp } from 'sharp';
import { rethrowLimit, type Limits } from '../../limits.ts';
import { dictAt, key, numberAt, textAt, textOf } from '../file/objects.ts';
import { drawingOf, isDrawing, operationsOf } from '../file/operations.ts';
import { bytesOf, dictOf, filtersOf, remove, streamAt, valuesAt } from '../file/walk.ts';
import { compose, numbersOf, translation, type Matrix } from './geometry.ts';

const JPEG_QUALITY = 80;
// Less would cost sharpness and save next to nothing.
const LEAST_EXCESS = 1.05;
const DEEPEST_FORM = 12;
// Forms that draw each other many times could keep the walk going for ever.
const MOST_FORMS = 100_000;
const FIRST_PNG_PREDICTOR = 10;
const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const CHANNELS: Record<string, 1 | 3> = { DeviceGray: 1, CalGray: 1, DeviceRGB: 3, CalRGB: 3 };

/** In points. */
interface Extent {
  across: number;
  down: number;
}

function matrixOf(numbers: number[]): Matrix {
  return numbers.length === 6 ? (numbers as Matrix) : translation(0, 0);
}

/** The largest size at which the pages show each picture. */
class Extents {
  readonly found = new Map<PDFRef, Extent>();
  #forms = 0;

  add(owner: PDFDict | PDFStream, resources: PDFDict | undefined, start: Matrix, depth: number): void {
    const pictures = dictAt(resources, 'XObject');
    if (!pictures || depth > DEEPEST_FORM) return;
    if (++this.#forms > MOST_FORMS) throw new Error('The page draws too many forms.');
    const saved: Matrix[] = [];
    let matrix = start;
    for (const { operator, operands } of operationsOf(drawingOf(owner), pictures.context)) {
      if (operator === 'q') saved.push(matrix);
      if (operator === 'Q') matrix = saved.pop() ?? matrix;
      if (operator === 'cm') {
        const numbers = operands.filter((operand) => operand instanceof PDFNumber).map((number) => number.asNumber());
        matrix = compose(matrixOf(numbers), matrix);
      }
      const ref = operator === 'Do' ? pictures.get(key(textOf(operands[0]) ?? '')) : undefined;
      if (!(ref instanceof PDFRef)) continue;
      const drawn = pictures.context.lookup(ref);
      if (isDrawing(drawn)) {
        const inner = compose(matrixOf(numbersOf(drawn.dict.lookup(key('Matrix')))), matrix);
        this.add(drawn, dictAt(drawn.dict, 'Resources') ?? resources, inner, depth + 1);
      } else {
        this.#note(ref, matrix);
      }
    }
  }

  #note(picture: PDFRef, [a, b, c, d]: Matrix): void {
    const { across = 0, down = 0 } = this.found.get(picture) ?? {};
    this.found.set(picture, { across: Math.max(across, Math.hypot(a, b)), down: Math.max(down, Math.hypot(c, d)) });
  }
}

function channelsOf(picture: PDFDict): 1 | 3 | undefined {
  const [family, profile] = valuesAt(picture, 'ColorSpace');
  if (textOf(family) !== 'ICCBased') return CHANNELS[textOf(family) ?? ''];
  const count = profile instanceof PDFStream ? numberAt(profile.dict, 'N') : undefined;
  return count === 1 || count === 3 ? count : undefined;
}

/** Such masks speak of single pixels, or of exact colours. */
function dependsOnPixels(picture: PDFDict): boolean {
  return picture.lookup(key('Mask')) instanceof PDFArray || streamAt(picture, 'SMask')?.dict.has(key('Matte')) === true;
}

function pngChunk(type: string, data: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** Data with PNG's predictors is that of a PNG, so it gets a PNG's frame and is decoded as one. */
async function pixelsOf(picture: PDFRawStream, { width, height, channels }: Raw): Promise<Buffer | undefined> {
  const parameters = dictOf(valuesAt(picture.dict, 'DecodeParms').at(-1));
  const predictor = numberAt(parameters, 'Predictor') ?? 1;
  if (predictor === 1) return bytesOf(picture);
  const fitsRows = numberAt(parameters, 'Columns') === width && (numberAt(parameters, 'Colors') ?? 1) === channels;
  if (predictor < FIRST_PNG_PREDICTOR || !fitsRows || filtersOf(picture.dict).join() !== 'FlateDecode')
    return undefined;
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  // The bits of a channel, and the colour type.
  header.set([8, channels === 1 ? 0 : 2], 8);
  const chunks = [pngChunk('IHDR', header), pngChunk('IDAT', picture.contents), pngChunk('IEND', Buffer.alloc(0))];
  const png = sharp(Buffer.concat([PNG_SIGNATURE, ...chunks]), { limitInputPixels: false });
  return png
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .raw()
    .toBuffer();
}

function isBlackAndWhite(pixels: Buffer): boolean {
  return pixels.every((value) => value === 0 || value === 255);
}

/** Undefined for a picture that is to stay as it is. */
async function smaller(
  picture: PDFRawStream,
  extent: Extent,
  maxDpi: number,
  limits: Limits,
): Promise<PDFRawStream | undefined> {
  const { dict } = picture;
  const channels = channelsOf(dict);
  const width = numberAt(dict, 'Width') ?? 0;
  const height = numberAt(dict, 'Height') ?? 0;
  if (!channels || textAt(dict, 'Subtype') !== 'Image' || numberAt(dict, 'BitsPerComponent') !== 8) return undefined;
  const size = {
    width: Math.min(width, Math.max(1, Math.floor((extent.across * maxDpi) / 72))),
    height: Math.min(height, Math.max(1, Math.floor((extent.down * maxDpi) / 72))),
  };
  const excess = Math.max(width / size.width, height / size.height);
  if (!(excess >= LEAST_EXCESS) || width * height > limits.maxPixels || dependsOnPixels(dict)) return undefined;

  const scaled = (source: Sharp): Sharp =>
    source.resize({ ...size, fit: 'fill' }).toColourspace(channels === 1 ? 'b-w' : 'srgb');
  const isJpeg = filtersOf(dict).join() === 'DCTDecode';
  let data: Buffer;
  if (isJpeg) {
    if (numberAt(dictAt(dict, 'DecodeParms'), 'ColorTransform') === 0) return undefined;
    // The PDF's own colour space goes on saying what the values mean.
    const source = sharp(picture.contents, { ignoreIcc: true, limitInputPixels: limits.maxPixels });
    data = await scaled(source).jpeg({ quality: JPEG_QUALITY }).toBuffer();
  } else {
    const raw = { width, height, channels };
    const pixels = await pixelsOf(picture, raw);
    if (!pixels || (channels === 1 && isBlackAndWhite(pixels))) return undefined;
    data = deflateSync(
      await scaled(sharp(pixels, { raw, limitInputPixels: false }))
        .raw()
        .toBuffer(),
    );
  }
  if (data.length >= picture.contents.length) return undefined;
  const changed = dict.clone();
  remove(changed, 'DecodeParms', 'DL');
  changed.set(key('Filter'), key(isJpeg ? 'DCTDecode' : 'FlateDecode'));
  changed.set(key('Width'), PDFNumber.of(size.width));
  changed.set(key('Height'), PDFNumber.of(size.height));
  return PDFRawStream.of(changed, data);
}

/** The pictures that are to take the place of those in the document. One that cannot be read stays, and none grows. */
export async function smallerPictures(
  document: PDFDocument,
  maxDpi: number,
  limits: Limits,
): Promise<Map<PDFRef, PDFRawStream>> {
  await document.flush();
  const extents = new Extents();
  const replacements = new Map<PDFRef, PDFRawStream>();
  try {
    for (const { node } of document.getPages()) {
      const unit = numberAt(node, 'UserUnit') ?? 1;
      extents.add(node, node.Resources(), [unit, 0, 0, unit, 0, 0], 0);
    }
  } catch (error) {
    rethrowLimit(error);
    // A page that cannot be read may show any picture at any size.
    return replacements;
  }
  for (const [ref, extent] of extents.found) {
    const picture = document.context.lookup(ref);
    if (!(picture instanceof PDFRawStream)) continue;
    const replacement = await smaller(picture, extent, maxDpi, limits).catch(() => undefined);
    if (replacement) replacements.set(ref, replacement);
  }
  return replacements;
}
