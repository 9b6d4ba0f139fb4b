// Makes the signs of Symbol and Wingdings searchable. LibreOffice draws them with OpenSymbol, but says in the PDF's
// ToUnicode map (ISO 32000-1, 9.10.3) what the document stores: "m" or U+F06D for a mu. The glyph's outline, looked up
// in the installed OpenSymbol, tells which font was meant. Signs of other such fonts stay as they are.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import * as dingbats from 'dingbat-to-unicode';
import type * as HarfBuzz from 'harfbuzzjs';
import { PDFDict } from 'pdf-lib';
import type { Pdf } from '../../pdf/document.ts';
import { dictAt, key, textAt } from '../../pdf/file/objects.ts';
import { bytesOf, streamAt } from '../../pdf/file/walk.ts';
import { TrueType } from '../../pdf/pdfa/truetype.ts';

/** A line of the map that says a byte of a sign font, as it is or moved to U+F000. */
const STORED_SIGN = /^<([\dA-F]{2})> <(00|F0)([\dA-F]{2})>$/gm;
// Where OpenSymbol keeps each font's signs, in Unicode's private area.
const SYMBOL = { first: 0xe100, last: 0xe16a };
// Wingdings is in its own order, with gaps closed. Each run is given by its first code, and the code point of that.
const WINGDINGS_RUNS = [
  [0x21, 0xe400],
  [0x3f, 0xe41d],
  [0x4a, 0xe425],
  [0x54, 0xe42e],
  [0x5d, 0xe434],
  [0x6c, 0xe437],
  [0x7b, 0xe444],
  [0x80, 0xe448],
  [0xd7, 0xe49d],
] as const;
// Symbol's bullet, which LibreOffice also draws for signs that it lacks.
const BULLET = 0xe12c;
/** Of two characters that look alike, the one in Adobe's table for Symbol, or the one that people search for. */
const USUAL: Record<string, string> = { '∍': '∋', '*': '∗', '~': '∼', '∕': '⁄', '🗹': '☑', '🗷': '☒', '🗶': '✗' };
const MAC_MAP = '1,0';
const MATCH_TIMEOUT_MS = 30_000;

/** The code points under which OpenSymbol has each outline. */
let installed: Map<string, number[]> | undefined;

function readInstalled({ Blob, Face, Font }: typeof HarfBuzz): Map<string, number[]> {
  const path = execFileSync('fc-match', ['--format', '%{file}', 'OpenSymbol'], { timeout: MATCH_TIMEOUT_MS });
  const face = new Face(new Blob(readFileSync(path)));
  const font = new Font(face);
  const outlines = new Map<string, number[]>();
  for (const codePoint of face.collectUnicodes()) {
    const outline = font.glyphToPath(font.nominalGlyph(codePoint) ?? 0);
    outlines.set(outline, [...(outlines.get(outline) ?? []), codePoint]);
  }
  return outlines;
}

function isWingding(code: number, codePoint: number): boolean {
  const run = WINGDINGS_RUNS.findLast(([firstCode]) => firstCode <= code);
  return run !== undefined && codePoint - run[1] === code - run[0];
}

/** What a glyph means that has these code points in OpenSymbol, and that the document stores as `code`. */
function signOf(code: number, codePoints: number[]): string | undefined {
  const symbol = dingbats.codePoint('Symbol', code);
  const isSymbol = (point: number): boolean =>
    point === symbol?.codePoint || (point >= SYMBOL.first && point <= SYMBOL.last);
  if (codePoints.some((point) => isWingding(code, point))) return dingbats.codePoint('Wingdings', code)?.string;
  if (codePoints.includes(BULLET)) return '•';
  if (codePoints.some(isSymbol)) return symbol?.string;
  return codePoints.map((point) => String.fromCodePoint(point)).find((sign) => /[\p{L}\p{N}\p{P}\p{S}]/u.test(sign));
}

function toHex(text: string): string {
  return Buffer.from(text, 'utf16le').swap16().toString('hex').toUpperCase();
}

async function mendFont(font: PDFDict, pdf: Pdf): Promise<void> {
  const mapStream = streamAt(font, 'ToUnicode');
  const fileStream = streamAt(dictAt(font, 'FontDescriptor'), 'FontFile2');
  if (!mapStream || !fileStream) return;
  const map = bytesOf(mapStream).toString('latin1');
  if (!map.match(STORED_SIGN)) return;
  const harfbuzz = await import('harfbuzzjs');
  installed ??= readInstalled(harfbuzz);
  const file = bytesOf(fileStream);
  const subset = new TrueType(file);
  const shapes = new harfbuzz.Font(new harfbuzz.Face(new harfbuzz.Blob(file)));
  const mended = map.replace(STORED_SIGN, (line, byte: string, high: string, low: string) => {
    const glyph = subset.glyph(MAC_MAP, parseInt(byte, 16));
    const outline = glyph === 0 ? '' : shapes.glyphToPath(glyph);
    const codePoints = (outline && installed?.get(outline)) || [];
    const code = parseInt(low, 16);
    const isItself = high === '00' && codePoints.includes(code);
    const sign = isItself ? undefined : signOf(code, codePoints);
    // A circled number would be taken for a number of the text.
    if (!sign || /\p{No}/u.test(sign)) return line;
    return `<${byte}> <${toHex(USUAL[sign] ?? sign)}>`;
  });
  if (mended === map) return;
  const { context } = pdf.edit();
  font.set(key('ToUnicode'), context.register(context.flateStream(mended)));
}

/** For a PDF that LibreOffice wrote. */
export async function mendSigns(pdf: Pdf): Promise<Pdf> {
  for (const [, object] of pdf.document.context.enumerateIndirectObjects()) {
    if (object instanceof PDFDict && textAt(object, 'BaseFont')?.endsWith('+OpenSymbol')) await mendFont(object, pdf);
  }
  return pdf;
}
