import { DocgateError } from '../../../errors.ts';
import { damaged } from '../../parts/faults.ts';
import { TAG, type Tags } from './tiff-tags.ts';

export const COMPRESSION = {
  none: 1,
  huffman: 2,
  group3: 3,
  group4: 4,
  oldJpeg: 6,
  jpeg: 7,
  deflate: 8,
  lzma: 34925,
  zstd: 50000,
};
export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, cmyk: 5, yCbCr: 6, lab: 8, iccLab: 9 };
export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3 };
const UNDEFINED_FORMAT = 4;

/** One page of a TIFF, with the defaults of its tags filled in. */
export interface TiffPage {
  file: Buffer;
  tags: Tags;
  width: number;
  height: number;
  channels: number;
  bits: number;
  sampleFormat: number;
  compression: number;
  photometric: number;
  /** Its strips or tiles. */
  pieces: Buffer[];
  rowsPerPiece: number;
  /** Whether each piece holds whole rows, with all their channels. */
  inStrips: boolean;
}

export function isLittleEndian({ file }: TiffPage): boolean {
  return file.toString('latin1', 0, 2) === 'II';
}

export function unsupportedTiff(feature: string): DocgateError {
  return new DocgateError('UNSUPPORTED_FORMAT', `A TIFF with ${feature} is not supported. Save the picture as a PNG.`);
}

function piecesOf(file: Buffer, tags: Tags): Buffer[] {
  const tiled = tags.first(TAG.tileOffsets) !== undefined;
  const lengths = tags.all(tiled ? TAG.tileLengths : TAG.stripLengths);
  const offsets = tags.all(tiled ? TAG.tileOffsets : TAG.stripOffsets);
  // Scanners that write old-style JPEG often overstate its length; there the end mark decides.
  const exact = tags.first(TAG.compression) !== COMPRESSION.oldJpeg;
  return offsets.map((start, index) => {
    // Some fax programs leave out the length of a lone strip.
    const end = start + (lengths[index] || (offsets.length === 1 ? file.length - start : 0));
    if (start >= file.length || (exact && end > file.length)) throw damaged('the TIFF is cut off');
    return file.subarray(start, end);
  });
}

export function readPage(file: Buffer, tags: Tags): TiffPage {
  const [width, height] = [tags.first(TAG.width), tags.first(TAG.height)];
  if (!width || !height) throw damaged('a page of the TIFF has no size');
  const channels = tags.first(TAG.samplesPerPixel) ?? 1;
  const planar = channels > 1 && tags.first(TAG.planar) === 2;
  const sampleFormat = tags.first(TAG.sampleFormat) ?? UNDEFINED_FORMAT;
  return {
    file,
    tags,
    width,
    height,
    channels,
    bits: tags.first(TAG.bitsPerSample) ?? 1,
    sampleFormat: sampleFormat === UNDEFINED_FORMAT ? SAMPLE_FORMAT.unsigned : sampleFormat,
    compression: tags.first(TAG.compression) ?? COMPRESSION.none,
    photometric: tags.first(TAG.photometric) ?? PHOTOMETRIC.whiteIsZero,
    pieces: piecesOf(file, tags),
    rowsPerPiece: Math.min(height, tags.first(TAG.tileHeight) || tags.first(TAG.rowsPerStrip) || height),
    inStrips: !planar && (tags.first(TAG.tileWidth) ?? width) === width,
  };
}
