// Writes the TrueType file of a font subset: the tables of the OpenType specification that PDF asks of a CID font
// (ISO 32000-1, section 9.9). It leaves out hinting, character maps and names. Each number below is one 16-bit word.
import { words, type GlyphRecord } from './outlines.ts';

/** Shares of the font size that hold for every font closely enough; viewers use them only to mark selected text. */
export const ASCENT = 0.9;
export const DESCENT = -0.21;
export const BOUNDS = [-1, -1, 3, 2];

const VERSION_1 = [1, 0];
const WITHOUT_GLYPH_NAMES = [3, 0];
const BASELINE_AT_ZERO = 1;
const LEFT_BEARING_AT_ZERO = 2;
const LONG_OFFSETS = 1;
const RECORD_BYTES = 16;

/** A 32-bit number as two words. */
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

function most(glyphs: GlyphRecord[], fact: 'advance' | 'points' | 'contours'): number {
  return glyphs.reduce((highest, glyph) => Math.max(highest, glyph[fact]), 0);
}

/** The fields' names are those of the specification, and their order is that of the file. */
function tableOf(fields: Record<string, number | number[]>): Buffer {
  return words(Object.values(fields).flat());
}

function fontHeader(unitsPerEm: number): Buffer {
  return tableOf({
    version: VERSION_1,
    fontRevision: VERSION_1,
    checksumAdjustment: long(0),
    magicNumber: long(0x5f0f3cf5),
    flags: BASELINE_AT_ZERO | LEFT_BEARING_AT_ZERO,
    unitsPerEm,
    created: zeros(4),
    modified: zeros(4),
    bounds: BOUNDS.map((share) => share * unitsPerEm),
    macStyle: 0,
    lowestRecPPEM: 8,
    fontDirectionHint: 2,
    indexToLocFormat: LONG_OFFSETS,
    glyphDataFormat: 0,
  });
}

function horizontalHeader(glyphs: GlyphRecord[], unitsPerEm: number): Buffer {
  return tableOf({
    version: VERSION_1,
    ascender: ASCENT * unitsPerEm,
    descender: DESCENT * unitsPerEm,
    lineGap: 0,
    advanceWidthMax: most(glyphs, 'advance'),
    minLeftSideBearing: 0,
    minRightSideBearing: 0,
    xMaxExtent: 0,
    caretSlopeRise: 1,
    caretSlopeRun: 0,
    caretOffset: 0,
    reserved: zeros(4),
    metricDataFormat: 0,
    numberOfHMetrics: glyphs.length,
  });
}

function maximumProfile(glyphs: GlyphRecord[]): Buffer {
  return tableOf({
    version: VERSION_1,
    numGlyphs: glyphs.length,
    maxPoints: most(glyphs, 'points'),
    maxContours: most(glyphs, 'contours'),
    maxCompositePoints: 0,
    maxCompositeContours: 0,
    maxZones: 2,
    limitsOfHintsAndComponents: zeros(8),
  });
}

/** Where each glyph begins, and where the last one ends. */
function glyphLocations(glyphs: GlyphRecord[]): Buffer {
  const offsets = [0];
  let end = 0;
  for (const { bytes } of glyphs) {
    end += bytes.length;
    offsets.push(end);
  }
  return words(offsets.flatMap(long));
}

/** In the order of their tags. */
function tablesOf(glyphs: GlyphRecord[], unitsPerEm: number): Record<string, Buffer> {
  return {
    glyf: Buffer.concat(glyphs.map(({ bytes }) => bytes)),
    head: fontHeader(unitsPerEm),
    hhea: horizontalHeader(glyphs, unitsPerEm),
    hmtx: words(glyphs.flatMap(({ advance, left }) => [advance, left])),
    loca: glyphLocations(glyphs),
    maxp: maximumProfile(glyphs),
    post: tableOf({ version: WITHOUT_GLYPH_NAMES, hintsForPrinters: zeros(14) }),
  };
}

function directoryHeader(numTables: number): Buffer {
  const entrySelector = Math.floor(Math.log2(numTables));
  const searchRange = RECORD_BYTES * 2 ** entrySelector;
  const rangeShift = RECORD_BYTES * numTables - searchRange;
  return tableOf({ sfntVersion: VERSION_1, numTables, searchRange, entrySelector, rangeShift });
}

/** A TrueType file with just these glyphs, numbered in their order. */
export function trueTypeFile(glyphs: GlyphRecord[], unitsPerEm: number): Buffer {
  const tables = Object.entries(tablesOf(glyphs, unitsPerEm));
  const header = directoryHeader(tables.length);
  const records: Buffer[] = [];
  const bodies: Buffer[] = [];
  let offset = header.length + RECORD_BYTES * tables.length;
  for (const [tag, table] of tables) {
    const padded = Buffer.concat([table], 4 * Math.ceil(table.length / 4));
    records.push(
      Buffer.from(tag),
      tableOf({ checksum: long(checksum(padded)), offset: long(offset), length: long(table.length) }),
    );
    bodies.push(padded);
    offset += padded.length;
  }
  return Buffer.concat([header, ...records, ...bodies]);
}
