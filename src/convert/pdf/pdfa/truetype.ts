// Reads widths and character maps from a TrueType program (OpenType specification: head, hhea, hmtx, maxp and cmap).
// Of the character maps it knows the formats 0, 4 and 6. It reads no outlines.
import { words } from '../typeset/outlines.ts';

/** Format 4: four lists, which hold each segment's last code, first code, delta, and offset to its glyphs. */
function glyphInSegments(map: Buffer, code: number): number {
  const listBytes = map.readUInt16BE(6);
  const lastCodes = 14;
  // A reserved word follows the first list.
  const firstCodes = lastCodes + listBytes + 2;
  const deltas = firstCodes + listBytes;
  const offsets = deltas + listBytes;
  for (let at = 0; at < listBytes; at += 2) {
    if (map.readUInt16BE(lastCodes + at) < code) continue;
    const firstCode = map.readUInt16BE(firstCodes + at);
    const delta = map.readUInt16BE(deltas + at);
    if (firstCode > code) return 0;
    const offset = map.readUInt16BE(offsets + at);
    if (offset === 0) return (code + delta) & 0xffff;
    const listed = map.readUInt16BE(offsets + at + offset + 2 * (code - firstCode));
    return listed === 0 ? 0 : (listed + delta) & 0xffff;
  }
  return 0;
}

/** Format 6: the glyphs of one unbroken range of codes. */
function glyphInRange(map: Buffer, code: number): number {
  const index = code - map.readUInt16BE(6);
  const count = map.readUInt16BE(8);
  return index >= 0 && index < count ? map.readUInt16BE(10 + 2 * index) : 0;
}

/** What the checks need of a TrueType program. Reading a damaged one throws. */
export class TrueType {
  readonly tables = new Map<string, Buffer>();
  /** The character maps, by platform and encoding, such as `3,1`. */
  readonly maps = new Map<string, Buffer>();

  constructor(bytes: Buffer) {
    for (let index = 0, at = 12; index < bytes.readUInt16BE(4); index++, at += 16) {
      const start = bytes.readUInt32BE(at + 8);
      this.tables.set(bytes.toString('latin1', at, at + 4), bytes.subarray(start, start + bytes.readUInt32BE(at + 12)));
    }
    const cmap = this.tables.get('cmap');
    for (let index = 0, at = 4; cmap && index < cmap.readUInt16BE(2); index++, at += 8) {
      this.maps.set(`${cmap.readUInt16BE(at)},${cmap.readUInt16BE(at + 2)}`, cmap.subarray(cmap.readUInt32BE(at + 4)));
    }
  }

  get glyphCount(): number {
    return this.#word('maxp', 4);
  }

  /** In thousandths of the font's size. */
  width(glyph: number): number {
    const listed = Math.min(glyph, this.#word('hhea', 34) - 1);
    return (1000 * this.#word('hmtx', 4 * listed)) / this.#word('head', 18);
  }

  /** 0 if that map has none for the code. */
  glyph(mapName: string, code: number): number {
    const map = this.maps.get(mapName);
    if (!map) return 0;
    switch (map.readUInt16BE(0)) {
      case 0:
        return code < 256 ? map.readUInt8(6 + code) : 0;
      case 4:
        return glyphInSegments(map, code);
      case 6:
        return glyphInRange(map, code);
      default:
        return 0;
    }
  }

  #word(name: string, at: number): number {
    const table = this.tables.get(name);
    if (!table) throw new Error(`the font has no ${name} table`);
    return table.readUInt16BE(at);
  }
}

/** A font file with these tables. */
export function fontFile(tables: Map<string, Buffer>): Buffer {
  const directory = Buffer.alloc(12 + 16 * tables.size);
  const selector = Math.floor(Math.log2(tables.size));
  directory.write(tables.has('CFF ') ? 'OTTO' : '\0\x01\0\0', 'latin1');
  words([tables.size, 16 << selector, selector, 16 * tables.size - (16 << selector)]).copy(directory, 4);
  const bodies: Buffer[] = [];
  let offset = directory.length;
  for (const [index, [tag, table]] of [...tables].sort(([a], [b]) => (a < b ? -1 : 1)).entries()) {
    const padded = Buffer.concat([table], 4 * Math.ceil(table.length / 4));
    let checksum = 0;
    for (let at = 0; at < padded.length; at += 4) checksum = (checksum + padded.readUInt32BE(at)) >>> 0;
    const record = directory.subarray(12 + 16 * index);
    record.write(tag, 'latin1');
    record.writeUInt32BE(checksum, 4);
    record.writeUInt32BE(offset, 8);
    record.writeUInt32BE(table.length, 12);
    bodies.push(padded);
    offset += padded.length;
  }
  return Buffer.concat([directory, ...bodies]);
}
