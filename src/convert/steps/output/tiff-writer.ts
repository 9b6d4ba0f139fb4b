import { DocgateError } from '../../../errors.ts';

// TIFF's own numbers.
const [SHORT, LONG, RATIONAL] = [3, 4, 5];
const [GROUP_4, DEFLATE] = [4, 8];
const [WHITE_IS_ZERO, RGB] = [0, 2];
const [ONE_OF_SEVERAL_PAGES, INCH] = [2, 2];
const HEADER = Buffer.from('II*\0\x08\0\0\0', 'latin1');
const ENTRY_BYTES = 12;
const MAX_OFFSET = 2 ** 32 - 1;

const ENTRIES = 14;
const DIRECTORY_BYTES = 2 + ENTRIES * ENTRY_BYTES + 4;
// Behind each directory stand the values too long for it: the resolution, then the bits of three channels.
const RESOLUTION_BYTES = 8;
const HEAD_BYTES = DIRECTORY_BYTES + RESOLUTION_BYTES + 6;

export interface CodedPage {
  width: number;
  height: number;
  channels: 1 | 3;
  /** One channel as Group 4, or three as Deflate. */
  pixels: Uint8Array;
}

type Entry = [tag: number, type: number, count: number, value: number];

/** Lays out a TIFF page by page, each directory before its pixels, so that nothing has to be kept or revisited. */
export class TiffWriter {
  #offset = HEADER.length;
  #written = 0;

  constructor(
    private readonly pageCount: number,
    private readonly dpi: number,
  ) {}

  /** The next bytes of the file. */
  add(page: CodedPage): Buffer {
    const { pixels } = page;
    const padding = Buffer.alloc(pixels.length % 2);
    const end = this.#offset + HEAD_BYTES + pixels.length + padding.length;
    if (end > MAX_OFFSET) {
      throw new DocgateError('LIMIT_EXCEEDED', 'A TIFF holds at most 4 GB. Send fewer pages, or lower the resolution.');
    }
    const head = Buffer.alloc(HEAD_BYTES);
    let at = head.writeUInt16LE(ENTRIES);
    for (const [tag, type, count, value] of this.#entries(page, pixels.length)) {
      at = head.writeUInt16LE(type, head.writeUInt16LE(tag, at));
      at = head.writeUInt32LE(value, head.writeUInt32LE(count, at));
    }
    at = head.writeUInt32LE(++this.#written < this.pageCount ? end : 0, at);
    at = head.writeUInt32LE(1, head.writeUInt32LE(this.dpi, at));
    head.fill(Buffer.of(8, 0), at);
    this.#offset = end;
    return Buffer.concat([...(this.#written === 1 ? [HEADER] : []), head, pixels, padding]);
  }

  #entries({ width, height, channels }: CodedPage, bytes: number): Entry[] {
    const colour = channels === 3;
    const resolution = this.#offset + DIRECTORY_BYTES;
    const twoShorts = (first: number, second: number): number => (first & 0xffff) + (second & 0xffff) * 0x10000;
    return Object.values<Entry>({
      subfileType: [254, LONG, 1, ONE_OF_SEVERAL_PAGES],
      width: [256, LONG, 1, width],
      height: [257, LONG, 1, height],
      bitsPerSample: [258, SHORT, channels, colour ? resolution + RESOLUTION_BYTES : 1],
      compression: [259, SHORT, 1, colour ? DEFLATE : GROUP_4],
      photometric: [262, SHORT, 1, colour ? RGB : WHITE_IS_ZERO],
      stripOffsets: [273, LONG, 1, this.#offset + HEAD_BYTES],
      samplesPerPixel: [277, SHORT, 1, channels],
      rowsPerStrip: [278, LONG, 1, height],
      stripByteCounts: [279, LONG, 1, bytes],
      xResolution: [282, RATIONAL, 1, resolution],
      yResolution: [283, RATIONAL, 1, resolution],
      resolutionUnit: [296, SHORT, 1, INCH],
      pageNumber: [297, SHORT, 2, twoShorts(this.#written, this.pageCount)],
    });
  }
}
