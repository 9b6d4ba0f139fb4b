// Reads the widths and the built-in encoding of a CFF program (Adobe technical notes 5176 and 5177). HarfBuzz reads its
// glyph names and outlines. It leaves out CID-keyed programs, other scales than 1000, and the expert encoding.
import type { PDFDict } from 'pdf-lib';
import { dictAt, textAt } from '../file/objects.ts';
import { readableBytes, streamAt } from '../file/walk.ts';
import type { Font } from '../typeset/fonts.ts';
import { trueTypeFile } from '../typeset/truetype.ts';
import { baseEncodingOf, differencesOf, namesIn } from './stand-ins/encodings.ts';
import { fontOf } from './stand-ins/faces.ts';
import { fontFile, TrueType } from './truetype.ts';

const ESCAPE = 12;
const KEY = { encoding: 16, glyphs: 17, private: 18, subrs: 19, usual: 20, nominal: 21, matrix: 1207, cids: 1230 };
const OP = { vmoveto: 4, callsubr: 10, return: 11, hmoveto: 22, callgsubr: 29 };
const FIRST_PRINTABLE = 0x20;
const DEEPEST_CALL = 10;
const NIBBLES = [...'0123456789.E', 'E-', '', '-', ''];

function readIndex(bytes: Buffer, at: number): { items: Buffer[]; end: number } {
  const count = bytes.readUInt16BE(at);
  if (count === 0) return { items: [], end: at + 2 };
  const size = bytes.readUInt8(at + 2);
  const start = (item: number): number => at + 2 + (count + 1) * size + bytes.readUIntBE(at + 3 + item * size, size);
  return { items: Array.from({ length: count }, (_, n) => bytes.subarray(start(n), start(n + 1))), end: start(count) };
}

/** The forms of a number that dictionaries and glyphs share. */
function readInteger(bytes: Buffer, at: number): [value: number, length: number] {
  const first = bytes.readUInt8(at);
  if (first === 28) return [bytes.readInt16BE(at + 1), 3];
  if (first <= 246) return [first - 139, 1];
  const second = bytes.readUInt8(at + 1);
  return [first <= 250 ? (first - 247) * 256 + second + 108 : (251 - first) * 256 - second - 108, 2];
}

function readReal(bytes: Buffer, at: number): [value: number, length: number] {
  const [digits = ''] = bytes.toString('hex', at + 1, at + 33).split('f');
  const text = [...digits].map((digit) => NIBBLES[parseInt(digit, 16)]).join('');
  return [Number(text), 2 + Math.floor(digits.length / 2)];
}

function readDict(bytes: Buffer): Map<number, number[]> {
  const entries = new Map<number, number[]>();
  const values: number[] = [];
  for (let at = 0; at < bytes.length;) {
    const first = bytes.readUInt8(at);
    let length = first === ESCAPE ? 2 : 1;
    if (first < 28) {
      entries.set(first === ESCAPE ? 1200 + bytes.readUInt8(at + 1) : first, values.splice(0));
    } else if (first === 29) {
      values.push(bytes.readInt32BE(at + 1));
      length = 5;
    } else {
      const [value, size] = first === 30 ? readReal(bytes, at) : readInteger(bytes, at);
      values.push(value);
      length = size;
    }
    at += length;
  }
  return entries;
}

/** Runs a glyph up to its first operator that draws or hints, and answers with that. Its operands are on the stack. */
function firstOperator(
  code: Buffer,
  stack: number[],
  subrs: Map<number, Buffer[]>,
  calls = { left: DEEPEST_CALL },
): number {
  for (let at = 0; at < code.length;) {
    const first = code.readUInt8(at);
    const callable = subrs.get(first);
    if (first === 28 || first >= 32) {
      const [value, length] = first === 255 ? [code.readInt32BE(at + 1) / 0x10000, 5] : readInteger(code, at);
      stack.push(value);
      at += length;
    } else if (callable) {
      const bias = callable.length < 1240 ? 107 : callable.length < 33900 ? 1131 : 32768;
      const called = callable[(stack.pop() ?? 0) + bias];
      const operator = called && calls.left-- > 0 ? firstOperator(called, stack, subrs, calls) : ESCAPE;
      if (operator !== OP.return) return operator;
      at++;
    } else return first;
  }
  return OP.return;
}

/** The glyph of each code, in an encoding of format 0 or 1. */
function readEncoding(bytes: Buffer, at: number): Map<number, number> {
  const hasRanges = (bytes.readUInt8(at) & 1) === 1;
  const codes = Array.from({ length: bytes.readUInt8(at + 1) }, (_, n) => {
    const first = bytes.readUInt8(at + 2 + (hasRanges ? 2 * n : n));
    return Array.from({ length: hasRanges ? bytes.readUInt8(at + 3 + 2 * n) + 1 : 1 }, (_, step) => first + step);
  });
  return new Map(codes.flat().map((code, index) => [code, index + 1]));
}

/** HarfBuzz reads a CFF program only inside an OpenType file. */
function faceOf(program: Buffer, glyphCount: number, name: string): Font {
  const blank = { bytes: Buffer.alloc(0), advance: 0, left: 0, points: 0, contours: 0 };
  const { tables } = new TrueType(trueTypeFile(new Array<typeof blank>(glyphCount).fill(blank), 1000));
  for (const tag of ['glyf', 'loca', 'post']) tables.delete(tag);
  return fontOf(fontFile(tables.set('CFF ', program)), name.replace(/^[A-Z]{6}\+|[^\w-]/g, ''));
}

export interface CompactFont {
  face: Font;
  /** 0 if the program lacks it, and undefined if that cannot be told. */
  glyphOf(code: number): number | undefined;
  /** Undefined if the glyph works its width out. */
  widthOf(glyph: number): number | undefined;
}

/** Undefined for a simple font with any other program. Throws if it is damaged. */
export function compactFontOf(font: PDFDict): CompactFont | undefined {
  const file = streamAt(dictAt(font, 'FontDescriptor'), 'FontFile3');
  const bytes = textAt(file?.dict, 'Subtype') === 'Type1C' ? readableBytes(file) : undefined;
  if (!bytes) return undefined;
  const tops = readIndex(bytes, readIndex(bytes, bytes.readUInt8(2)).end);
  const top = readDict(tops.items[0] ?? Buffer.alloc(0));
  const matrix = top.get(KEY.matrix)?.join();
  const [encoding = 0] = top.get(KEY.encoding) ?? [];
  if (top.has(KEY.cids) || encoding === 1 || (matrix && matrix !== '0.001,0,0,0.001,0,0')) return undefined;
  const [size = 0, start = 0] = top.get(KEY.private) ?? [];
  const own = readDict(bytes.subarray(start, start + size));
  const [localAt] = own.get(KEY.subrs) ?? [];
  const subrs = new Map([
    [OP.callsubr, localAt ? readIndex(bytes, start + localAt).items : []],
    [OP.callgsubr, readIndex(bytes, readIndex(bytes, tops.end).end).items],
  ]);
  const glyphs = readIndex(bytes, top.get(KEY.glyphs)?.[0] ?? 0).items;
  const face = faceOf(bytes, glyphs.length, textAt(font, 'BaseFont') ?? 'Font');
  const base = baseEncodingOf(font);
  if (base === 'MacExpertEncoding') return undefined;
  const builtIn = !base && encoding ? readEncoding(bytes, encoding) : undefined;
  const [names, differences] = [builtIn ? [] : namesIn(base ?? 'StandardEncoding'), differencesOf(font)];
  return {
    face,
    glyphOf(code): number | undefined {
      const name = differences.get(code) ?? names[code];
      if (!name && base && code < FIRST_PRINTABLE) return 0;
      return name ? (face.shaper.glyphFromName(name) ?? 0) : builtIn?.get(code);
    },
    widthOf(glyph): number | undefined {
      const stack: number[] = [];
      const operator = firstOperator(glyphs[glyph] ?? Buffer.alloc(0), stack, subrs);
      if (operator === ESCAPE) return undefined;
      // The width is one operand more than the operator takes.
      const takesOne = operator === OP.hmoveto || operator === OP.vmoveto;
      if (stack.length % 2 === Number(takesOne)) return own.get(KEY.usual)?.[0] ?? 0;
      return (own.get(KEY.nominal)?.[0] ?? 0) + (stack[0] ?? 0);
    },
  };
}
