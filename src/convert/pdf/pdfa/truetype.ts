/** What the checks need of a TrueType program. Reading a damaged one throws. */
export class TrueType {
  readonly #tables = new Map<string, Buffer>();
  /** The character maps, by platform and encoding, such as `3,1`. */
  readonly maps = new Map<string, Buffer>();

  constructor(bytes: Buffer) {
    for (let index = 0, at = 12; index < bytes.readUInt16BE(4); index++, at += 16) {
      const start = bytes.readUInt32BE(at + 8);
      this.#tables.set(
        bytes.toString('latin1', at, at + 4),
        bytes.subarray(start, start + bytes.readUInt32BE(at + 12)),
      );
    }
    const cmap = this.#tables.get('cmap');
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
    const word = (at: number): number => map.readUInt16BE(at);
    if (word(0) === 0) return code < 256 ? map.readUInt8(6 + code) : 0;
    if (word(0) === 6) return code >= word(6) && code < word(6) + word(8) ? word(10 + 2 * (code - word(6))) : 0;
    if (word(0) !== 4) return 0;
    const span = word(6);
    for (let at = 14; at < 14 + span; at += 2) {
      if (word(at) < code) continue;
      const [start, delta, rangeAt] = [word(at + span + 2), word(at + 2 * span + 2), at + 3 * span + 2];
      if (start > code) return 0;
      if (!word(rangeAt)) return (code + delta) & 0xffff;
      const listed = word(rangeAt + word(rangeAt) + 2 * (code - start));
      return listed && (listed + delta) & 0xffff;
    }
    return 0;
  }

  #word(name: string, at: number): number {
    const table = this.#tables.get(name);
    if (!table) throw new Error(`the font has no ${name} table`);
    return table.readUInt16BE(at);
  }
}
