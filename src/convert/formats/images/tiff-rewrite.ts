// Writes a TIFF of one page (TIFF 6.0, section 2), so that sharp can be given data in a form that it knows.
import { TAG } from './tiff-tags.ts';

const HEADER_BYTES = 8;
const ENTRY_BYTES = 12;
const TYPE = { long: 4, bytes: 7 };

export type TagValues = Map<number, number[]>;

/** `tags` says nothing of where the pieces lie. They are tiles if it gives a tile's width, and else strips. */
export function writeTiff(tags: TagValues, pieces: Buffer[], littleEndian: boolean): Buffer {
  const number = (value: number, size: number): Buffer => {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntBE(value, 0, size);
    return littleEndian ? bytes.reverse() : bytes;
  };
  const body: Buffer[] = [];
  let end = HEADER_BYTES;
  const append = (bytes: Buffer): number => {
    body.push(bytes);
    end += bytes.length;
    return end - bytes.length;
  };

  const tiled = tags.has(TAG.tileWidth);
  const all = new Map(tags).set(tiled ? TAG.tileOffsets : TAG.stripOffsets, pieces.map(append)).set(
    tiled ? TAG.tileLengths : TAG.stripLengths,
    pieces.map(({ length }) => length),
  );
  const entries = [...all]
    .sort(([one], [other]) => one - other)
    .map(([tag, values]) => {
      const type = tag === TAG.iccProfile ? TYPE.bytes : TYPE.long;
      const data = type === TYPE.bytes ? Buffer.from(values) : Buffer.concat(values.map((value) => number(value, 4)));
      const field = data.length > 4 ? number(append(data), 4) : data;
      return Buffer.concat([number(tag, 2), number(type, 2), number(values.length, 4), field], ENTRY_BYTES);
    });
  const header = [Buffer.from(littleEndian ? 'II' : 'MM'), number(42, 2), number(end, 4)];
  return Buffer.concat([...header, ...body, number(entries.length, 2), ...entries, number(0, 4)]);
}
