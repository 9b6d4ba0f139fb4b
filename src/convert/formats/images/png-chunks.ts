import { crc32 } from 'node:zlib';
import { damaged } from '../../parts/faults.ts';
import type { Picture } from '../../pdf/pages/picture.ts';

export type Chunks = Map<string, Buffer[]>;

const SIGNATURE_BYTES = 8;
/** A chunk's length, type and checksum. */
const FRAME_BYTES = 12;
/** The channels of the colour types that have no alpha. */
const PLAIN_CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 3 };
const PALETTE_TYPE = 3;

export function readChunks(bytes: Buffer): Chunks {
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

export function copyablePicture(chunks: Chunks): Picture | undefined {
  const [header] = chunks.get('IHDR') ?? [];
  const data = chunks.get('IDAT');
  if (!header || !data) throw damaged('the PNG has no picture data');
  const [width, height, bits] = [header.readUInt32BE(0), header.readUInt32BE(4), header.readUInt8(8)];
  const channels = PLAIN_CHANNELS[header.readUInt8(9)];
  const interlaced = header[12] !== 0;
  if (!channels || !width || !height || bits > 8 || interlaced || chunks.has('tRNS') || chunks.has('iCCP')) {
    return undefined;
  }
  const palette = header[9] === PALETTE_TYPE ? chunks.get('PLTE')?.[0] : undefined;
  if (header[9] === PALETTE_TYPE && !palette) throw damaged('the PNG has no palette');
  const decodeParms = { Predictor: 15, Colors: palette ? 1 : channels, BitsPerComponent: bits, Columns: width };
  return { width, height, channels, bits, palette, data: Buffer.concat(data), filter: 'FlateDecode', decodeParms };
}
