import type { PDFDict, PDFDocument } from 'pdf-lib';
import { key, textAt } from '../file/objects.ts';
import { dictOf, reachable, readableBytes, streamAt } from '../file/walk.ts';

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
