import type { Placement } from '../../pdf/pages/picture.ts';

/** The numeric tags of one page. Reading one throws a `RangeError` where it lies past the end. */
export interface Tags {
  first: (tag: number) => number | undefined;
  all: (tag: number) => number[];
  /** Lets `work` see the file as if this were its only page. */
  alone: <T>(work: () => Promise<T>) => Promise<T>;
}

export const TAG = {
  subfileType: 254,
  oldSubfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripLengths: 279,
  xDpi: 282,
  yDpi: 283,
  planar: 284,
  group3Options: 292,
  unit: 296,
  predictor: 317,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileLengths: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  jpegStart: 513,
  jpegLength: 514,
  jpegRestartInterval: 515,
  jpegQuantisation: 519,
  jpegDcTables: 520,
  jpegAcTables: 521,
  subsampling: 530,
  iccProfile: 34675,
};

const UNIT = { none: 1, centimetre: 3 };
const BIG_TIFF = 43;

/** Walks the pages of a TIFF file or an EXIF block. Throws a `RangeError` where one lies past the end. */
export function* readTags(bytes: Buffer): Generator<Tags> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const little = bytes.toString('latin1', 0, 2) === 'II';
  const byte = (at: number): number => view.getUint8(at);
  const short = (at: number): number => view.getUint16(at, little);
  const long = (at: number): number => view.getUint32(at, little);
  const huge = (at: number): number => Number(view.getBigUint64(at, little));
  const big = short(2) === BIG_TIFF;
  const wordSize = big ? 8 : 4;
  const word = big ? huge : long;
  const types: Record<number, [size: number, read: (at: number) => number]> = {
    1: [1, byte],
    3: [2, short],
    4: [4, long],
    5: [8, (at): number => long(at) / long(at + 4)],
    7: [1, byte],
    8: [2, short],
    9: [4, long],
    16: [8, huge],
  };

  const values = (entry: number | undefined, most: number): number[] => {
    const type = entry === undefined ? undefined : types[short(entry + 2)];
    if (entry === undefined || !type) return [];
    const [size, read] = type;
    const [count, field] = [word(entry + 4), entry + 4 + wordSize];
    const at = size * count > wordSize ? word(field) : field;
    if (at + size * count > bytes.length) throw new RangeError('A tag lies past the end');
    return Array.from({ length: Math.min(count, most) }, (_, index) => read(at + index * size));
  };

  const seen = new Set<number>();
  for (let link = wordSize; word(link) !== 0 && !seen.has(word(link));) {
    const [linkHere, start] = [link, word(link)];
    seen.add(start);
    const entries = new Map<number, number>();
    link = start + (big ? 8 : 2);
    for (let left = big ? word(start) : short(start); left > 0; left--, link += 4 + 2 * wordSize) {
      entries.set(short(link), link);
    }
    const linkOn = link;
    yield {
      first: (tag): number | undefined => values(entries.get(tag), 1)[0],
      all: (tag): number[] => values(entries.get(tag), Infinity),
      async alone<T>(work: () => Promise<T>): Promise<T> {
        const links = [wordSize, linkOn].map((at) => ({ at, was: Buffer.from(bytes.subarray(at, at + wordSize)) }));
        bytes.copyWithin(wordSize, linkHere, linkHere + wordSize).fill(0, linkOn, linkOn + wordSize);
        try {
          return await work();
        } finally {
          for (const { at, was } of links) was.copy(bytes, at);
        }
      },
    };
  }
}

export function placementOf(tags: Tags): Placement {
  const orientation = tags.first(TAG.orientation);
  const across = tags.first(TAG.xDpi);
  if (!across) return { orientation };
  const down = tags.first(TAG.yDpi) || across;
  // Without a unit, the two still give the shape of a pixel.
  const unit = tags.first(TAG.unit);
  if (unit === UNIT.none && across === down) return { orientation };
  const perInch = unit === UNIT.centimetre ? 2.54 : 1;
  return { orientation, dpi: [across * perInch, down * perInch] };
}

/** Viewers show a picture whose EXIF block is broken, and so do we. */
export function exifPlacement(exif: Buffer): Placement {
  try {
    const [tags] = readTags(exif);
    return tags ? placementOf(tags) : {};
  } catch {
    return {};
  }
}
