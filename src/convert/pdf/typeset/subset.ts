// Embeds the glyphs that a document uses as a composite font (ISO 32000-1, section 9.7), with the map that gives
// their text back (section 9.10.3). Only horizontal writing is supported.
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { PDFString, type PDFContext, type PDFRef } from 'pdf-lib';
import type { Font } from './fonts.ts';
import { glyphRecord } from './outlines.ts';
import type { Glyph } from './shape.ts';
import { ASCENT, BOUNDS, DESCENT, trueTypeFile } from './truetype.ts';
import { spellToUnicode } from './to-unicode.ts';

// PDF/A-1 allows no longer array, and the widths are one.
const MAX_GLYPHS = 8191;
// The limit of the CMap format.
const MAX_MAPPED_LENGTH = 256;
const SYMBOLIC = 4;

export function compressedStream(context: PDFContext, data: Buffer | string, entries = {}): PDFRef {
  // The fastest level: the best takes several times as long to save a few percent.
  return context.register(context.stream(deflateSync(data, { level: 1 }), { ...entries, Filter: 'FlateDecode' }));
}

function hex(code: number): string {
  return code.toString(16).padStart(4, '0');
}

function toUnicode(glyphs: Glyph[]): string {
  const texts = glyphs.map(({ text }, code): [number, string] => [code, text.slice(0, MAX_MAPPED_LENGTH)]);
  return spellToUnicode(texts.slice(1), 2);
}

function cidSet(count: number): Buffer {
  const bits = Buffer.alloc(Math.ceil(count / 8), 0xff);
  if (count % 8) bits[bits.length - 1] = 0xff00 >> (count % 8);
  return bits;
}

/** The glyphs of one font that a document uses. They are always embedded as TrueType, in the form PDF/A-1 asks for. */
export class Subset {
  readonly ref: PDFRef;
  readonly font: Font;
  readonly #context: PDFContext;
  readonly #codes = new Map<string, string>();
  readonly glyphs: Glyph[];

  constructor(context: PDFContext, font: Font) {
    this.#context = context;
    this.font = font;
    this.ref = context.nextRef();
    // Code 0 is reserved, and PDF/A forbids drawing it.
    this.glyphs = [{ key: '', text: '', font, width: 0, outlines: [], level: 0 }];
  }

  /** The glyph's code in hexadecimal, or undefined if the subset is full. */
  codeOf(glyph: Glyph): string | undefined {
    const known = this.#codes.get(glyph.key);
    if (known !== undefined || this.glyphs.length === MAX_GLYPHS) return known;
    const code = hex(this.glyphs.length);
    this.glyphs.push(glyph);
    this.#codes.set(glyph.key, code);
    return code;
  }

  embed(): void {
    const context = this.#context;
    const file = trueTypeFile(this.glyphs.map(glyphRecord), this.font.unitsPerEm);
    const digest = createHash('sha256').update(file).digest().subarray(0, 6);
    const name = `${String.fromCharCode(...digest.map((byte) => 65 + (byte % 26)))}+${this.font.name}`;
    const descriptor = context.obj({
      Type: 'FontDescriptor',
      FontName: name,
      Flags: SYMBOLIC,
      FontBBox: BOUNDS.map((share) => share * 1000),
      ItalicAngle: 0,
      Ascent: ASCENT * 1000,
      Descent: DESCENT * 1000,
      CapHeight: 700,
      StemV: 80,
      FontFile2: compressedStream(context, file, { Length1: file.length }),
      CIDSet: compressedStream(context, cidSet(this.glyphs.length)),
    });
    const descendant = context.obj({
      Type: 'Font',
      Subtype: 'CIDFontType2',
      BaseFont: name,
      CIDSystemInfo: { Registry: PDFString.of('Adobe'), Ordering: PDFString.of('Identity'), Supplement: 0 },
      FontDescriptor: context.register(descriptor),
      CIDToGIDMap: 'Identity',
      W: [0, this.glyphs.map(({ width }) => Math.round(width * 1e5) / 100)],
    });
    const font = context.obj({
      Type: 'Font',
      Subtype: 'Type0',
      BaseFont: name,
      Encoding: 'Identity-H',
      DescendantFonts: [context.register(descendant)],
      ToUnicode: compressedStream(context, toUnicode(this.glyphs)),
    });
    context.assign(this.ref, font);
  }
}
