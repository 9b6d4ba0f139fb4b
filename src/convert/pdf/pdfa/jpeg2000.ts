// Judges a JPEG 2000 picture by the boxes of its header (ISO 19005-2, 6.2.8.3). It does not decode the picture.
import { PDFRawStream, type PDFStream } from 'pdf-lib';
import { key } from '../file/objects.ts';
import { filtersOf } from '../file/walk.ts';

const BOX_HEADER = 8;
const ENUMERATED = 1;
const LAST_METHOD = 3;
const BEST_APPROXIMATION = 1;
const DEEPEST = 38;
const SPACES = { cmyk: 12, cieJab: 19 };

function boxesOf(bytes: Buffer, type: string): Buffer[] {
  const found: Buffer[] = [];
  for (let at = 0; at + BOX_HEADER <= bytes.length;) {
    const length = bytes.readUInt32BE(at);
    if (length < BOX_HEADER) break;
    if (bytes.toString('latin1', at + 4, at + 8) === type) found.push(bytes.subarray(at + BOX_HEADER, at + length));
    at += length;
  }
  return found;
}

/** Whether parts 2 and 3 allow the picture, with an output intent of sRGB. */
export function isAllowedJpeg2000(picture: PDFStream): boolean {
  if (!(picture instanceof PDFRawStream) || filtersOf(picture.dict).length !== 1) return false;
  const [header = Buffer.alloc(0)] = boxesOf(Buffer.from(picture.contents), 'jp2h');
  const [image] = boxesOf(header, 'ihdr');
  if (!image || image.length < 11) return false;
  // Channels of different depths are marked by 255.
  const depth = (image.readUInt8(10) & 0x7f) + 1;
  if (![1, 3, 4].includes(image.readUInt16BE(8)) || depth > DEEPEST || boxesOf(header, 'bpcc').length > 0) return false;

  const colours = boxesOf(header, 'colr');
  const [colour, rival] = colours.length > 1 ? colours.filter((box) => box[2] === BEST_APPROXIMATION) : colours;
  if (!colour || rival || colour.length < 7) return false;
  const method = colour.readUInt8(0);
  if (method !== ENUMERATED) return method > 0 && method <= LAST_METHOD;
  const space = colour.readUInt32BE(3);
  return space !== SPACES.cieJab && (space !== SPACES.cmyk || picture.dict.has(key('ColorSpace')));
}
