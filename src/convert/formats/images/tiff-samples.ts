// Reads a TIFF's samples as numbers: integers of up to 32 bits, and floats of 16, 32 or 64. Predictors are those of
// TIFF 6.0, section 14, and of Adobe's TIFF Technical Note 3.
import { COMPRESSION, isLittleEndian, SAMPLE_FORMAT, type TiffPage } from './tiff-page.ts';
import type { Planes } from './tiff-planes.ts';
import { TAG } from './tiff-tags.ts';

/** Fills `row` with the samples of one row of the page, the channels of each pixel side by side. */
export type RowReader = (y: number, row: Float64Array) => void;

const PREDICTOR = { difference: 2, float: 3 };

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return NaN;
  return sign * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
}

function packedAt(bytes: Buffer, index: number, bits: number): number {
  let value = 0;
  for (let at = index * bits; at < (index + 1) * bits; at++) {
    value = 2 * value + (((bytes[at >>> 3] ?? 0) >> (7 - (at & 7))) & 1);
  }
  return value;
}

function sampleAt(bytes: Buffer, index: number, bits: number, isFloat: boolean, little: boolean): number {
  if (bits % 8 !== 0) return packedAt(bytes, index, bits);
  const at = (index * bits) / 8;
  if (isFloat && bits === 64) return little ? bytes.readDoubleLE(at) : bytes.readDoubleBE(at);
  if (isFloat && bits === 32) return little ? bytes.readFloatLE(at) : bytes.readFloatBE(at);
  const value = little ? bytes.readUIntLE(at, bits / 8) : bytes.readUIntBE(at, bits / 8);
  return isFloat ? halfFloat(value) : value;
}

/** The row holds differences of bytes, with the highest bytes of all samples first. Gives big-endian samples. */
function undoFloatPredictor(stored: Buffer, sampleBytes: number, stride: number): Buffer {
  const summed = Buffer.from(stored);
  for (let at = stride; at < summed.length; at++) summed[at] = (summed[at] ?? 0) + (summed[at - stride] ?? 0);
  const count = summed.length / sampleBytes;
  const row = Buffer.alloc(summed.length);
  for (let at = 0; at < row.length; at++)
    row[at] = summed[(at % sampleBytes) * count + Math.floor(at / sampleBytes)] ?? 0;
  return row;
}

export function canReadSamples({ bits, sampleFormat, tags }: TiffPage): boolean {
  if (tags.all(TAG.bitsPerSample).some((own) => own !== bits)) return false;
  if (sampleFormat !== SAMPLE_FORMAT.float) return sampleFormat <= SAMPLE_FORMAT.signed && bits <= 32;
  return [16, 32, 64].includes(bits) && tags.first(TAG.predictor) !== PREDICTOR.difference;
}

export function rowReader(page: TiffPage, { planes, pieceWidth, pieceHeight, rowBytes }: Planes): RowReader {
  const { width, channels, bits, sampleFormat, compression } = page;
  const predictor = compression === COMPRESSION.none ? undefined : page.tags.first(TAG.predictor);
  const isFloat = sampleFormat === SAMPLE_FORMAT.float;
  const isShuffled = isFloat && predictor === PREDICTOR.float;
  const little = isLittleEndian(page) && !isShuffled;
  const stride = channels / planes.length;
  const across = Math.ceil(width / pieceWidth);
  const range = 2 ** bits;
  const firstNegative = sampleFormat === SAMPLE_FORMAT.signed ? range / 2 : Infinity;

  const readPiece = (stored: Buffer, left: number, firstChannel: number, row: Float64Array): void => {
    const bytes = isShuffled ? undoFloatPredictor(stored, bits / 8, stride) : stored;
    for (let channel = 0; channel < stride; channel++) {
      for (let x = 0, value = 0; x < Math.min(pieceWidth, width - left); x++) {
        const sample = sampleAt(bytes, x * stride + channel, bits, isFloat, little);
        value = predictor === PREDICTOR.difference ? (value + sample) % range : sample;
        row[(left + x) * channels + firstChannel + channel] = value >= firstNegative ? value - range : value;
      }
    }
  };
  return (y, row) => {
    for (const [index, plane] of planes.entries()) {
      for (let column = 0; column < across; column++) {
        const piece = Math.floor(y / pieceHeight) * across + column;
        const start = (piece * pieceHeight + (y % pieceHeight)) * rowBytes;
        readPiece(plane.subarray(start, start + rowBytes), column * pieceWidth, index, row);
      }
    }
  };
}
