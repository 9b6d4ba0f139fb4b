import iconv from 'iconv-lite';
import { PDFArray, PDFNumber, PDFString, type PDFDict, type PDFObject, type PDFStream } from 'pdf-lib';
import { dictAt, dictsAt, key, numberAt, textAt } from '../file/objects.ts';
import { readableBytes, remove, streamAt, valuesAt } from '../file/walk.ts';
import { compactFontOf, type CompactFont } from './cff.ts';
import { characterMapOf } from './character-maps.ts';
import type { Level, Report } from './level.ts';
import { TrueType } from './truetype.ts';
import { glyphNames } from './type1.ts';

/** Checks the bytes of a string that is shown in one font. */
export type TextCheck = (text: Uint8Array) => void;

const SYMBOLIC = 4;
const CODE_PAGES: Record<string, string> = { WinAnsiEncoding: 'windows-1252', MacRomanEncoding: 'macintosh' };
const MISSING_GLYPH = 'a character that its font lacks';
const WRONG_WIDTHS = 'a font whose widths disagree with its program';

const isSubset = (font: PDFDict): boolean => /^[A-Z]{6}\+/.test(textAt(font, 'BaseFont') ?? '');
const numberOf = (value: PDFObject | undefined): number => (value instanceof PDFNumber ? value.asNumber() : 0);

/** The stream that holds the program of a simple font, or of a composite one's descendant. */
export function programFileOf(font: PDFDict): PDFStream | undefined {
  const descriptor = dictAt(font, 'FontDescriptor');
  return streamAt(descriptor, 'FontFile2') ?? streamAt(descriptor, 'FontFile3') ?? streamAt(descriptor, 'FontFile');
}

export function simpleWidths(font: PDFDict): (code: number) => number {
  const widths = valuesAt(font, 'Widths').map(numberOf);
  const first = numberAt(font, 'FirstChar') ?? 0;
  return (code) => widths[code - first] ?? numberAt(dictAt(font, 'FontDescriptor'), 'MissingWidth') ?? 0;
}

export function cidWidths(font: PDFDict): (cid: number) => number {
  const runs: { first: number; last: number; widths: number[] }[] = [];
  const items = valuesAt(font, 'W');
  for (let at = 0; at < items.length;) {
    const first = numberOf(items[at]);
    const next = items[at + 1];
    at += 2;
    if (next instanceof PDFArray) {
      const widths = next.asArray().map((item) => numberOf(font.context.lookup(item)));
      runs.push({ first, last: first + widths.length - 1, widths });
    } else runs.push({ first, last: numberOf(next), widths: [numberOf(items[at++])] });
  }
  return (cid) => {
    const run = runs.find(({ first, last }) => cid >= first && cid <= last);
    return run?.widths[cid - run.first] ?? run?.widths[0] ?? numberAt(font, 'DW') ?? 1000;
  };
}

function cidGlyphs(font: PDFDict): (cid: number) => number {
  const map = readableBytes(streamAt(font, 'CIDToGIDMap'));
  return (cid) => (map ? ((map[2 * cid] ?? 0) << 8) | (map[2 * cid + 1] ?? 0) : cid);
}

function checkGlyph(program: TrueType, glyph: number, width: number, report: Report): void {
  if (glyph === 0 || glyph >= program.glyphCount) report(MISSING_GLYPH);
  else if (Math.abs(program.width(glyph) - width) > 1) report(WRONG_WIDTHS);
}

function checkComposite(font: PDFDict, inner: PDFDict, program: TrueType | undefined, report: Report): TextCheck {
  const map = characterMapOf(font);
  if (!map) {
    report('a font with a character map that cannot be checked');
    return () => undefined;
  }
  const widthOf = cidWidths(inner);
  const glyphOf = cidGlyphs(inner);
  const seen = new Set<number>();
  return (text) => {
    for (let at = 0; at < text.length; at += map.bytesEach) {
      const cid = map.cidOf(text.subarray(at, at + map.bytesEach).reduce((code, byte) => (code << 8) | byte, 0));
      if (seen.has(cid)) continue;
      seen.add(cid);
      if (program) checkGlyph(program, glyphOf(cid), widthOf(cid), report);
      else if (cid === 0) report(MISSING_GLYPH);
    }
  };
}

function checkTrueType(font: PDFDict, program: TrueType, report: Report): TextCheck {
  const symbolic = (numberAt(dictAt(font, 'FontDescriptor'), 'Flags') ?? 0) & SYMBOLIC;
  const encoding = dictAt(font, 'Encoding');
  const plain = valuesAt(encoding, 'Differences').length === 0;
  const codePage = CODE_PAGES[textAt(encoding, 'BaseEncoding') ?? textAt(font, 'Encoding') ?? ''];
  if (symbolic ? font.has(key('Encoding')) || program.maps.size !== 1 : !codePage || !plain) {
    report('a TrueType font with an ambiguous encoding');
    return () => undefined;
  }
  const glyphOf = (code: number): number => {
    const [only = ''] = program.maps.keys();
    if (!codePage) return program.glyph(only, code) || program.glyph(only, 0xf000 + code);
    const character = iconv.decode(Buffer.of(code), codePage);
    const macintosh = iconv.encode(character, 'macintosh').readUInt8();
    return program.glyph('3,1', character.charCodeAt(0)) || program.glyph('1,0', macintosh);
  };
  const widthOf = simpleWidths(font);
  const seen = new Set<number>();
  return (text) => {
    for (const code of text) {
      if (!seen.has(code)) checkGlyph(program, glyphOf(code), widthOf(code), report);
      seen.add(code);
    }
  };
}

export function checkCompact(font: PDFDict, program: CompactFont, report: Report): TextCheck {
  const widthOf = simpleWidths(font);
  const checkCodes = checkType1(font, report);
  const seen = new Set<number>();
  return (text) => {
    checkCodes?.(text);
    for (const code of text) {
      const glyph = seen.has(code) ? undefined : program.glyphOf(code);
      seen.add(code);
      const width = glyph ? program.widthOf(glyph) : undefined;
      if (glyph === 0) report(MISSING_GLYPH);
      else if (width !== undefined && Math.abs(width - widthOf(code)) > 1) report(WRONG_WIDTHS);
    }
  };
}

/** The standard encodings have no glyph for a control code, so the font must name one. */
function checkType1(font: PDFDict, report: Report): TextCheck | undefined {
  const encoding = dictAt(font, 'Encoding');
  if (!textAt(font, 'Encoding') && !textAt(encoding, 'BaseEncoding')) return undefined;
  const named = new Set<number>();
  let next = 0;
  for (const item of valuesAt(encoding, 'Differences')) {
    if (item instanceof PDFNumber) next = item.asNumber();
    else if (item === key('.notdef')) next++;
    else named.add(next++);
  }
  return (text) => {
    if (text.some((code) => code < 0x20 && !named.has(code))) report(MISSING_GLYPH);
  };
}

/** Checks a font other than Type 3, and gives the check for its text. Both throw if its program is damaged. */
export function checkFont(font: PDFDict, level: Level, report: Report): TextCheck | undefined {
  const [inner] = dictsAt(font, 'DescendantFonts');
  const descriptor = dictAt(inner ?? font, 'FontDescriptor');
  const trueType = streamAt(descriptor, 'FontFile2');
  const file = programFileOf(inner ?? font);
  const bytes = readableBytes(file);
  if (!bytes?.length) {
    report(`the unembedded font ${textAt(font, 'BaseFont') ?? 'without a name'}`);
    return undefined;
  }
  if (level === '1b' && textAt(file?.dict, 'Subtype') === 'OpenType') report('an OpenType font');
  if (level === '1b' && isSubset(inner ?? font) && (inner || !trueType)) {
    if (!descriptor?.has(key(inner ? 'CIDSet' : 'CharSet'))) report('a font subset that does not list its glyphs');
  }
  const program = trueType && new TrueType(bytes);
  if (inner) return checkComposite(font, inner, program, report);
  const count = (numberAt(font, 'LastChar') ?? NaN) - (numberAt(font, 'FirstChar') ?? NaN) + 1;
  if (valuesAt(font, 'Widths').length !== count) report('a font without its widths');
  const compact = compactFontOf(font);
  if (compact) return checkCompact(font, compact, report);
  return program ? checkTrueType(font, program, report) : checkType1(font, report);
}

function cidSet(font: PDFDict, program: Buffer): Buffer | undefined {
  try {
    const { glyphCount } = new TrueType(program);
    const glyphOf = cidGlyphs(font);
    const bits = Buffer.alloc(0x10000 / 8);
    for (let cid = 0; cid < 0x10000; cid++) {
      const present = cid === 0 || (glyphOf(cid) > 0 && glyphOf(cid) < glyphCount);
      if (present) bits[cid >> 3] = (bits[cid >> 3] ?? 0) | (0x80 >> (cid & 7));
    }
    return bits.subarray(0, bits.findLastIndex(Boolean) + 1);
  } catch {
    // The check reports the damaged program.
    return undefined;
  }
}

function addCharSet(descriptor: PDFDict): void {
  const file = streamAt(descriptor, 'FontFile');
  const program = readableBytes(file);
  const names = program ? glyphNames(program, numberAt(file?.dict, 'Length1') ?? 0).join('') : '';
  if (/^[\w./-]+$/.test(names)) descriptor.set(key('CharSet'), PDFString.of(names));
}

/** PDF/A-1 wants the list of a subset's glyphs. Later parts only want it right, and it seldom is. */
export function mendFont(font: PDFDict, level: Level): void {
  const { context } = font;
  const descriptor = dictAt(font, 'FontDescriptor');
  if (level !== '1b') remove(descriptor, 'CIDSet', 'CharSet');
  else if (descriptor && !descriptor.has(key('CharSet'))) addCharSet(descriptor);
  // A Type 3 font names all its glyphs itself, and some validators reject one that builds on another encoding.
  const encoding = font.has(key('CharProcs')) ? dictAt(font, 'Encoding') : undefined;
  if (valuesAt(encoding, 'Differences').length > 0) remove(encoding, 'BaseEncoding');
  if (textAt(font, 'Subtype') !== 'CIDFontType2') return;
  if (!font.has(key('CIDToGIDMap'))) font.set(key('CIDToGIDMap'), key('Identity'));
  if (level !== '1b' || !descriptor || descriptor.has(key('CIDSet'))) return;
  const program = readableBytes(streamAt(descriptor, 'FontFile2'));
  const bits = program && cidSet(font, program);
  if (bits) descriptor.set(key('CIDSet'), context.register(context.flateStream(bits)));
}
