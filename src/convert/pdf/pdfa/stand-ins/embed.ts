// Puts a new program into a font's dictionary. The codes and widths stay, so no page has to change.
import { createHash } from 'node:crypto';
import { PDFString, type PDFContext, type PDFDict, type PDFRef } from 'pdf-lib';
import { dictAt, key, numberAt } from '../../file/objects.ts';
import { remove } from '../../file/walk.ts';
import type { Font } from '../../typeset/fonts.ts';
import { words } from '../../typeset/outlines.ts';
import { compressedStream } from '../../typeset/subset.ts';
import { toUnicodeMap } from '../character-maps.ts';
import { CODES } from './encodings.ts';
import { programOf, withCodes, type Borrowed } from './program.ts';

/** The glyphs of a new program, by code or by CID. */
export interface Replacement {
  glyphs: Map<number, Borrowed>;
  face: Font;
  /** Whether the outlines are another font's, and must be fitted to the widths. */
  fitted: boolean;
}

const SYMBOLIC = 4;
const NONSYMBOLIC = 32;
const USUAL_MEASURES = { ItalicAngle: 0, Ascent: 750, Descent: -210, CapHeight: 700, StemV: 80 };

/** Many files repeat a font on each page. */
const programs = new WeakMap<PDFContext, Map<string, PDFRef>>();

function describe(font: PDFDict, program: Buffer, face: Font): PDFDict {
  const { context } = font;
  const digest = createHash('sha256').update(program).digest();
  const known = programs.get(context) ?? new Map<string, PDFRef>();
  const file = known.get(digest.toString('hex')) ?? compressedStream(context, program, { Length1: program.length });
  programs.set(context, known.set(digest.toString('hex'), file));

  const name = key(`${String.fromCharCode(...digest.subarray(0, 6).map((byte) => 65 + (byte % 26)))}+${face.name}`);
  const old = dictAt(font, 'FontDescriptor');
  const measures = Object.entries(USUAL_MEASURES).map(([entry, usual]) => [entry, numberAt(old, entry) ?? usual]);
  const descriptor = context.obj({
    ...(Object.fromEntries(measures) as typeof USUAL_MEASURES),
    Type: 'FontDescriptor',
    FontName: name,
    Flags: ((numberAt(old, 'Flags') ?? 0) & ~NONSYMBOLIC) | SYMBOLIC,
    FontBBox: old?.get(key('FontBBox')) ?? [-200, -300, 1200, 1000],
    FontFile2: file,
  });
  font.set(key('FontDescriptor'), context.register(descriptor));
  font.set(key('BaseFont'), name);
  return descriptor;
}

/** Makes it a symbolic TrueType font, which can give any code any glyph. `texts` says what the codes mean. */
export function embedSimple(font: PDFDict, { glyphs, face, fitted }: Replacement, texts: Map<number, string>): void {
  const { context } = font;
  const codes = [...glyphs.keys()];
  const numbers = CODES.map((code) => codes.indexOf(code) + 1);
  describe(font, withCodes(programOf([...glyphs.values()], face, fitted), numbers, face.name), face);
  remove(font, 'Encoding');
  font.set(key('Type'), key('Font'));
  font.set(key('Subtype'), key('TrueType'));
  font.set(key('FirstChar'), context.obj(0));
  font.set(key('LastChar'), context.obj(CODES.length - 1));
  font.set(key('Widths'), context.obj(CODES.map((code) => glyphs.get(code)?.width ?? 0)));
  if (texts.size > 0) font.set(key('ToUnicode'), compressedStream(context, toUnicodeMap(texts)));
}

export function embedComposite(font: PDFDict, inner: PDFDict, { glyphs, face, fitted }: Replacement): void {
  const { context } = font;
  const cids = [...glyphs.keys()];
  const numbers = new Array<number>(Math.max(0, ...cids) + 1).fill(0);
  const listed = Buffer.alloc(Math.ceil(numbers.length / 8));
  for (const [at, cid] of cids.entries()) numbers[cid] = at + 1;
  for (const cid of [0, ...cids]) listed[cid >> 3] = (listed[cid >> 3] ?? 0) | (0x80 >> (cid & 7));
  const descriptor = describe(inner, programOf([...glyphs.values()], face, fitted), face);
  descriptor.set(key('CIDSet'), compressedStream(context, listed));
  font.set(key('BaseFont'), descriptor.get(key('FontName')) ?? key(face.name));
  inner.set(key('Subtype'), key('CIDFontType2'));
  inner.set(key('CIDToGIDMap'), compressedStream(context, words(numbers)));
  if (inner.has(key('CIDSystemInfo'))) return;
  const system = { Registry: PDFString.of('Adobe'), Ordering: PDFString.of('Identity'), Supplement: 0 };
  inner.set(key('CIDSystemInfo'), context.obj(system));
}
