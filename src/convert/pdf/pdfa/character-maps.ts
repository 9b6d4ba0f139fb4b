import type { PDFDict, PDFDocument } from 'pdf-lib';
import { key, textAt } from '../file/objects.ts';
import { dictOf, reachable, readableBytes, streamAt } from '../file/walk.ts';
import { spellToUnicode } from '../typeset/to-unicode.ts';

// Twice the codes that there are, against a map that repeats huge ranges.
const MOST_MAPPED = 0x20000;

/** How a composite font turns the bytes of a text into the numbers of its characters. */
export interface CharacterMap {
  bytesEach: number;
  cidOf(code: number): number;
}

function sections(text: string, name: string): string {
  return [...text.matchAll(new RegExp(`begin${name}([^]*?)end${name}`, 'g'))].map(([, body]) => body).join('\n');
}

/** Undefined for a map that is not in the file, builds on another, or has codes of several lengths. */
export function characterMapOf(font: PDFDict): CharacterMap | undefined {
  if (textAt(font, 'Encoding')?.startsWith('Identity-')) return { bytesEach: 2, cidOf: (code) => code };
  const text = readableBytes(streamAt(font, 'Encoding'))?.toString('latin1') ?? '';
  const bounds = sections(text, 'codespacerange').match(/[\da-f]+/gi) ?? [];
  const [bytesEach, other] = new Set(bounds.map(({ length }) => length / 2));
  if ((bytesEach !== 1 && bytesEach !== 2) || other || text.includes('usecmap')) return undefined;
  const entries = `${sections(text, 'cidrange')} ${sections(text, 'cidchar')}`;
  const ranges = [...entries.matchAll(/<(\w+)>\s*(?:<(\w+)>\s*)?(\d+)/g)].map(([, first = '', last = first, cid]) => ({
    first: parseInt(first, 16),
    last: parseInt(last, 16),
    cid: Number(cid),
  }));
  const cidOf = (code: number): number => {
    const range = ranges.findLast(({ first, last }) => code >= first && code <= last);
    return range ? range.cid + code - range.first : 0;
  };
  return { bytesEach, cidOf };
}

/** Ghostscript 10.0 swaps the bytes of a ligature's letters, so that "ff" is read as two Chinese characters. */
export function mendLigatures({ context, catalog }: PDFDocument): void {
  for (const font of reachable(context, [catalog]).map(dictOf)) {
    const text = readableBytes(streamAt(font, 'ToUnicode'))?.toString('latin1');
    const mended = text?.replace(/<((?:[2-7][\da-f]00){2,})>/gi, (_, units: string) => `<00${units.slice(0, -2)}>`);
    if (mended && mended !== text) font?.set(key('ToUnicode'), context.register(context.flateStream(mended)));
  }
}

/** The distinct codes in these strings. */
export function codesOf(strings: Uint8Array[], bytesEach: number): Set<number> {
  const codes = new Set<number>();
  for (const text of strings) {
    for (let at = 0; at < text.length; at += bytesEach) {
      codes.add(text.subarray(at, at + bytesEach).reduce((code, byte) => (code << 8) | byte, 0));
    }
  }
  return codes;
}

function textOfHex(hex: string, added = 0): string {
  const units = (hex.match(/.{1,4}/g) ?? []).map((unit) => parseInt(unit, 16));
  return units.map((unit, at) => String.fromCharCode(at === units.length - 1 ? unit + added : unit)).join('');
}

/** What a font's ToUnicode map says that its codes mean. */
export function textsOf(font: PDFDict): Map<number, string> {
  const map = readableBytes(streamAt(font, 'ToUnicode'))?.toString('latin1').replace(/\s/g, '') ?? '';
  const texts = new Map<number, string>();
  const ranges = sections(map, 'bfrange').matchAll(/<(\w{1,4})><(\w{1,4})>(?:<(\w*)>|\[([<>\w]*)\])/g);
  let room = MOST_MAPPED;
  for (const [, from = '', to = '', start, list] of ranges) {
    const [first, last, items] = [parseInt(from, 16), parseInt(to, 16), list?.match(/\w+/g)];
    for (let code = first; code <= last && room > 0; code++, room--) {
      texts.set(code, start ? textOfHex(start, code - first) : textOfHex(items?.[code - first] ?? ''));
    }
  }
  for (const [, code = '', text = ''] of sections(map, 'bfchar').matchAll(/<(\w+)><(\w*)>/g)) {
    texts.set(parseInt(code, 16), textOfHex(text));
  }
  return texts;
}

/** The ToUnicode map of a simple font. */
export function toUnicodeMap(texts: Map<number, string>): string {
  const mapped = [...texts].filter(([code, text]) => code <= 0xff && text);
  return spellToUnicode(mapped, 1);
}
