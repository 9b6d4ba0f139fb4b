// What the codes of a simple font stand for (ISO 32000-1, section 9.6.6 and annex D). It leaves out MacExpertEncoding.
import iconv from 'iconv-lite';
import { PDFNumber, type PDFDict } from 'pdf-lib';
import { Encodings, Font as Metrics, FontNames } from 'pdf-lib/standard-fonts';
import { dictAt, textAt, textOf } from '../../file/objects.ts';
import { valuesAt } from '../../file/walk.ts';
import { namingFont } from './faces.ts';

type Table = (typeof Encodings)['Symbol'];

export const CODES = Array.from({ length: 256 }, (_, code) => code);

/** The codes of StandardEncoding. The metrics of a standard font list their glyphs first, in this order. */
const STANDARD_CODES = '32-126 161-175 177-180 182-189 191 193-200 202-203 205-208 225 227 232-235 241 245 248-251'
  .split(' ')
  .map((range) => range.split('-').map(Number))
  .flatMap(([first = 0, last = first]) => CODES.slice(first, last + 1));
// Where PDF departs from the code pages of today, and names that the fonts spell otherwise.
const SAME_GLYPH: Record<string, string> = { '\u00a0': ' ', '\u00ad': '-' };
const MAC_CURRENCY = 0xdb;
const OTHER_NAMES = { space: ' ', nbspace: ' ', hyphen: '-', sfthyphen: '-', fi: '\ufb01', fl: '\ufb02' };

function entriesOf(table: Table): { code: number; name: string; character: string }[] {
  return table.supportedCodePoints.map((point) => ({
    ...table.encodeUnicodeCodePoint(point),
    character: String.fromCodePoint(point),
  }));
}

let characters: Map<string, string> | undefined;
let names: Map<string, string> | undefined;

function knownNames(): Map<string, string> {
  if (characters) return characters;
  const { shaper } = namingFont();
  characters = new Map();
  for (let point = 0xffff; point >= 0x20; point--) {
    const glyph = shaper.nominalGlyph(point);
    if (glyph) characters.set(shaper.glyphName(glyph), String.fromCodePoint(point));
  }
  for (const table of [Encodings.ZapfDingbats, Encodings.Symbol, Encodings.WinAnsi]) {
    for (const { name, character } of entriesOf(table)) characters.set(name, character);
  }
  for (const [name, character] of Object.entries(OTHER_NAMES)) characters.set(name, character);
  return characters;
}

/** Undefined for a name that says nothing, such as `g17`. */
export function characterOf(name: string): string | undefined {
  const [, hex] = /^uni([\dA-F]{4})$/.exec(name) ?? [];
  return hex ? String.fromCharCode(parseInt(hex, 16)) : knownNames().get(name);
}

function nameOf(character: string): string | undefined {
  names ??= new Map([
    ...[...knownNames()].map(([name, known]) => [known, name] as const),
    ...entriesOf(Encodings.WinAnsi).map(({ name, character: known }) => [known, name] as const),
  ]);
  return character < ' ' ? undefined : names.get(SAME_GLYPH[character] ?? character);
}

function namesInCodePage(codePage: string): (string | undefined)[] {
  return CODES.map((code) => iconv.decode(Buffer.of(code), codePage)).map((character) =>
    // An unused code of WinAnsiEncoding shows a bullet.
    /[\x7f\ufffd]/.test(character) && codePage === 'windows-1252' ? 'bullet' : nameOf(character),
  );
}

/** The glyph name of each code. `base` names an encoding, or one of the two standard fonts of signs. */
export function namesIn(base: string): (string | undefined)[] {
  if (base === 'WinAnsiEncoding') return namesInCodePage('windows-1252');
  if (base === 'MacRomanEncoding') return namesInCodePage('macintosh').with(MAC_CURRENCY, 'currency');
  if (base === 'Symbol' || base === 'ZapfDingbats') {
    const entries = entriesOf(Encodings[base]);
    return CODES.map((code) => entries.find((entry) => entry.code === code)?.name);
  }
  const { CharMetrics } = Metrics.load(FontNames.Helvetica);
  return CODES.map((code) => CharMetrics[STANDARD_CODES.indexOf(code)]?.N);
}

export function baseEncodingOf(font: PDFDict): string | undefined {
  return textAt(dictAt(font, 'Encoding'), 'BaseEncoding') ?? textAt(font, 'Encoding');
}

/** The names that a font gives to codes, in place of those of its base encoding. */
export function differencesOf(font: PDFDict): Map<number, string> {
  const differences = new Map<number, string>();
  let next = 0;
  for (const item of valuesAt(dictAt(font, 'Encoding'), 'Differences')) {
    if (item instanceof PDFNumber) next = item.asNumber();
    else differences.set(next++, textOf(item) ?? '');
  }
  return differences;
}
