import { readFile } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { damaged } from '../../flow/faults.ts';
import { checkLimit } from '../../flow/limits.ts';
import type { FilePart } from '../../flow/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { picturesToPdf, type Picture, type Placement } from '../../pdf/picture.ts';
import type { FormatContext } from '../format.ts';
import { exifPlacement } from './tiff-tags.ts';

type Chunks = Map<string, Buffer[]>;

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;
/** The channels of the colour types that have neither alpha nor a palette. */
const PLAIN_CHANNELS: Record<number, number> = { 0: 1, 2: 3 };
const METRES_PER_INCH = 0.0254;

function readChunks(bytes: Buffer): Chunks {
  if (bytes.toString('latin1', 1, 4) !== 'PNG') throw damaged('it is not a PNG');
  const chunks: Chunks = new Map();
  for (let at = SIGNATURE_BYTES; at + FRAME_BYTES <= bytes.length;) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    const end = at + FRAME_BYTES + bytes.readUInt32BE(at);
    if (type === 'IEND') return chunks;
    if (end > bytes.length) break;
    // Copied data is never decoded, so only its checksum can show damage.
    if (type === 'IDAT' && crc32(bytes.subarray(at + 4, end - 4)) !== bytes.readUInt32BE(end - 4)) {
      throw damaged('a checksum in the PNG is wrong');
    }
    const ofType = chunks.get(type) ?? [];
    ofType.push(bytes.subarray(at + 8, end - 4));
    chunks.set(type, ofType);
    at = end;
  }
  throw damaged('the PNG is cut off');
}

function placement(chunks: Chunks): Placement {
  const [exif] = chunks.get('eXIf') ?? [];
  const [density] = chunks.get('pHYs') ?? [];
  const dpiAt = (at: number): number => Math.round((density?.readUInt32BE(at) ?? 0) * METRES_PER_INCH);
  return {
    orientation: exif && exifPlacement(exif).orientation,
    dpi: density?.[8] === 1 ? [dpiAt(0), dpiAt(4)] : undefined,
  };
}

function copyablePicture(chunks: Chunks): Picture | undefined {
  const [header] = chunks.get('IHDR') ?? [];
  const data = chunks.get('IDAT');
  if (!header || !data) throw damaged('the PNG has no picture data');
  const [width, height, bits] = [header.readUInt32BE(0), header.readUInt32BE(4), header.readUInt8(8)];
  const channels = PLAIN_CHANNELS[header.readUInt8(9)];
  const interlaced = header[12] !== 0;
  if (!channels || !width || !height || bits > 8 || interlaced || chunks.has('tRNS') || chunks.has('iCCP')) {
    return undefined;
  }
  const decodeParms = { Predictor: 15, Colors: channels, BitsPerComponent: bits, Columns: width };
  return { width, height, channels, bits, data: Buffer.concat(data), filter: 'FlateDecode', decodeParms };
}

export async function render(part: FilePart, { options, workspace }: FormatContext): Promise<Pdf> {
  const bytes = await readFile(part.path);
  const chunks = readChunks(bytes);
  const picture =
    copyablePicture(chunks) ??
    (await (await import('./decode-picture.ts')).decodePicture(bytes, workspace.limits)).picture;
  checkLimit(workspace.limits, 'maxPixels', picture.width * picture.height);
  if (chunks.has('acTL')) workspace.warn(part, 'ANIMATION_DROPPED', 'Only the first of its frames is shown.');
  return picturesToPdf([{ ...picture, ...placement(chunks) }], options.pageSize);
}
