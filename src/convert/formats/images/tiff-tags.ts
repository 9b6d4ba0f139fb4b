import type { Placement } from '../../pdf/picture.ts';

/** The first value of each numeric tag of one page. */
export type Tags = Map<number, number>;

export const TAG = { bitsPerSample: 258, photometric: 262, orientation: 274, xDpi: 282, yDpi: 283, unit: 296 };

const TYPE = { short: 3, long: 4, rational: 5 };
const UNIT = { none: 1, centimetre: 3 };
const BIG_TIFF = 43;

/** Walks the pages of a TIFF file or an EXIF block. Throws a `RangeError` where one lies past the end. */
export function* readTags(bytes: Buffer): Generator<Tags> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const little = bytes.toString('latin1', 0, 2) === 'II';
  const short = (at: number): number => view.getUint16(at, little);
  const long = (at: number): number => view.getUint32(at, little);
  const big = short(2) === BIG_TIFF;
  const wordSize = big ? 8 : 4;
  const word = big ? (at: number): number => Number(view.getBigUint64(at, little)) : long;

  const firstValue = (entry: number): number | undefined => {
    const type = short(entry + 2);
    const size = { [TYPE.short]: 2, [TYPE.long]: 4, [TYPE.rational]: 8 }[type];
    if (!size) return undefined;
    const field = entry + 4 + wordSize;
    const at = size * word(entry + 4) > wordSize ? word(field) : field;
    if (at + size > bytes.length) return undefined;
    return type === TYPE.short ? short(at) : long(at) / (type === TYPE.rational ? long(at + 4) : 1);
  };

  const seen = new Set<number>();
  for (let at = word(wordSize); at !== 0 && !seen.has(at); at = word(at)) {
    seen.add(at);
    const count = big ? word(at) : short(at);
    const tags: Tags = new Map();
    at += big ? 8 : 2;
    for (let index = 0; index < count; index++, at += 4 + 2 * wordSize) {
      const value = firstValue(at);
      if (value !== undefined) tags.set(short(at), value);
    }
    yield tags;
  }
}

export function placementOf(tags: Tags): Placement {
  const orientation = tags.get(TAG.orientation);
  const across = tags.get(TAG.xDpi);
  if (!across || tags.get(TAG.unit) === UNIT.none) return { orientation };
  const perInch = tags.get(TAG.unit) === UNIT.centimetre ? 2.54 : 1;
  return { orientation, dpi: [across * perInch, (tags.get(TAG.yDpi) ?? across) * perInch] };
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
