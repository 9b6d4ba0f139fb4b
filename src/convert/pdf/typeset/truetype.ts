import { words, type GlyphRecord } from './outlines.ts';

/** Shares of the font size that hold for every font closely enough; viewers use them only to mark selected text. */
export const ASCENT = 0.9;
export const DESCENT = -0.21;
export const BOUNDS = [-1, -1, 3, 2];

function long(value: number): number[] {
  return [value >>> 16, value & 0xffff];
}

function checksum(padded: Buffer): number {
  let sum = 0;
  for (let at = 0; at < padded.length; at += 4) sum = (sum + padded.readUInt32BE(at)) >>> 0;
  return sum;
}

function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

/** The tables that PDF asks of a CID font, in the order of their tags. */
function tablesOf(glyphs: GlyphRecord[], unitsPerEm: number): Record<string, Buffer> {
  const most = (fact: 'advance' | 'points' | 'contours'): number =>
    glyphs.reduce((highest, glyph) => Math.max(highest, glyph[fact]), 0);
  const units = (shares: number[]): number[] => shares.map((share) => share * unitsPerEm);
  const [version, magic, longOffsets] = [[1, 0], long(0x5f0f3cf5), 1];
  let offset = 0;
  return {
    glyf: Buffer.concat(glyphs.map(({ bytes }) => bytes)),
    head: words(
      [version, version, long(0), magic, 3, unitsPerEm, zeros(8), units(BOUNDS), 0, 8, 2, longOffsets, 0].flat(),
    ),
    hhea: words([version, units([ASCENT, DESCENT, 0]), most('advance'), zeros(3), 1, zeros(7), glyphs.length].flat()),
    hmtx: words(glyphs.flatMap(({ advance, left }) => [advance, left])),
    loca: words([...long(0), ...glyphs.flatMap(({ bytes }) => long((offset += bytes.length)))]),
    maxp: words([version, glyphs.length, most('points'), most('contours'), 0, 0, 2, zeros(8)].flat()),
    post: words([3, ...zeros(15)]),
  };
}

/** A TrueType file with just these glyphs, numbered in their order. */
export function trueTypeFile(glyphs: GlyphRecord[], unitsPerEm: number): Buffer {
  const tables = Object.entries(tablesOf(glyphs, unitsPerEm));
  const log = Math.floor(Math.log2(tables.length));
  const directory = [words([1, 0, tables.length, 16 << log, log, 16 * tables.length - (16 << log)])];
  let offset = 12 + 16 * tables.length;
  const bodies = tables.map(([tag, table]) => {
    const padded = Buffer.concat([table, Buffer.alloc(-table.length & 3)]);
    directory.push(Buffer.from(tag), words([checksum(padded), offset, table.length].flatMap(long)));
    offset += padded.length;
    return padded;
  });
  return Buffer.concat([...directory, ...bodies]);
}
