// The boxes of a JP2 file and the size segment of its codestream (ITU-T T.800, annexes I and A). Pixels are not read.
import { damaged } from '../../damage.ts';
import type { Size } from '../../pdf/pages/paper.ts';
import { dpiOfMetric } from '../../pdf/pages/picture.ts';

export interface Jpeg2000 {
  width: number;
  height: number;
  channels: number;
  dpi?: Size;
  /** Grey or RGB, with 8 bits for each channel of each pixel: what every PDF viewer shows alike. */
  isPlain: boolean;
  holdsOpacity: boolean;
  /** As a JP2 file, which is what PDF asks for. */
  file: Buffer;
}

const CODESTREAM_START = 0xff4fff51;
const CODESTREAM_END = Buffer.from([0xff, 0xd9]);
const COMPONENTS_AT = 42;
/** Eight bits without a sign, and no subsampling across or down. */
const PLAIN_COMPONENT = 0x070101;
const SPACE = { rgb: 16, grey: 17 };
const NAMED_SPACE = 1;

/** The content of the first box of each type. */
function readBoxes(bytes: Buffer): Map<string, Buffer> {
  const boxes = new Map<string, Buffer>();
  for (let at = 0; at + 8 <= bytes.length && !boxes.has('jp2c');) {
    const [stated, type] = [bytes.readUInt32BE(at), bytes.toString('latin1', at + 4, at + 8)];
    // 1 announces a length of 64 bits, and 0 means up to the end.
    const [head, length] =
      stated === 1 ? [16, Number(bytes.readBigUInt64BE(at + 8))] : [8, stated || bytes.length - at];
    if (length < head || at + length > bytes.length) throw damaged('the JPEG 2000 is cut off');
    if (!boxes.has(type)) boxes.set(type, bytes.subarray(at + head, at + length));
    at += length;
  }
  return boxes;
}

function long(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function box(type: string, ...content: Buffer[]): Buffer {
  const body = Buffer.concat(content);
  return Buffer.concat([long(8 + body.length), Buffer.from(type), body]);
}

function wrap(codestream: Buffer, width: number, height: number, channels: number): Buffer {
  const depth = codestream.readUInt8(COMPONENTS_AT);
  return Buffer.concat([
    box('jP  ', long(0x0d0a870a)),
    box('ftyp', Buffer.from('jp2 \0\0\0\0jp2 ')),
    box(
      'jp2h',
      box('ihdr', long(height), long(width), Buffer.from([0, channels, depth, 7, 0, 0])),
      box('colr', Buffer.from([NAMED_SPACE, 0, 0]), long(channels < 3 ? SPACE.grey : SPACE.rgb)),
    ),
    box('jp2c', codestream),
  ]);
}

function resolutionIn(header: Map<string, Buffer>): Size | undefined {
  const boxes = readBoxes(header.get('res ') ?? Buffer.alloc(0));
  const stated = boxes.get('resc') ?? boxes.get('resd');
  if (!stated) return undefined;
  const perMetre = (axis: number): number =>
    (stated.readUInt16BE(4 * axis) / stated.readUInt16BE(4 * axis + 2)) * 10 ** stated.readInt8(8 + axis);
  return dpiOfMetric(perMetre(1), perMetre(0));
}

function hasPlainColours(header: Map<string, Buffer>): boolean {
  const colours = header.get('colr');
  if (header.has('pclr')) return false;
  return colours?.[0] !== NAMED_SPACE || Object.values(SPACE).includes(colours.readUInt32BE(3));
}

export function readJpeg2000(bytes: Buffer): Jpeg2000 {
  const boxes = bytes.readUInt32BE() === CODESTREAM_START ? undefined : readBoxes(bytes);
  const codestream = boxes ? boxes.get('jp2c') : bytes;
  if (codestream?.readUInt32BE() !== CODESTREAM_START) throw damaged('the JPEG 2000 has no picture data');
  if (!codestream.includes(CODESTREAM_END, COMPONENTS_AT)) throw damaged('the JPEG 2000 is cut off');
  const width = codestream.readUInt32BE(8) - codestream.readUInt32BE(16);
  const height = codestream.readUInt32BE(12) - codestream.readUInt32BE(20);
  const channels = codestream.readUInt16BE(COMPONENTS_AT - 2);
  if (width <= 0 || height <= 0 || channels === 0) throw damaged('the JPEG 2000 has no size');
  const header = readBoxes(boxes?.get('jp2h') ?? Buffer.alloc(0));
  const components = Array.from({ length: channels }, (_, at) => codestream.readUIntBE(COMPONENTS_AT + 3 * at, 3));
  const hasPlainChannels = [1, 3].includes(channels) && components.every((one) => one === PLAIN_COMPONENT);
  return {
    width,
    height,
    channels,
    dpi: resolutionIn(header),
    isPlain: hasPlainChannels && hasPlainColours(header),
    holdsOpacity: channels === 2 || (channels === 4 && (!boxes || header.has('cdef'))),
    file: boxes ? bytes : wrap(codestream, width, height, channels),
  };
}
