import { DocgateError } from '../../../errors.ts';

/** Pages count from 1. Infinity stands for the last page. */
interface Range {
  text: string;
  from: number;
  to: number;
}

const RANGE = /^(\d{1,9}|last)?\s*([-–])?\s*(\d{1,9}|last)?$/i;

export const RANGES_HELP = 'Write pages and ranges, counted from 1, such as "1-3,7,9-" or "last-1" for all in reverse';

function readRange(written: string): Range | undefined {
  const text = written.trim();
  const [, first, dash, second] = RANGE.exec(text) ?? [];
  if (dash ? !first && !second : !first || second) return undefined;
  const numberOf = (word: string): number => (/\d/.test(word) ? Number(word) : Infinity);
  const from = numberOf(first ?? '1');
  const to = dash ? numberOf(second ?? 'last') : from;
  return from > 0 && to > 0 ? { text, from, to } : undefined;
}

/** Whether the text is well formed, which can be told before there is a document. */
export function isPageRanges(text: string): boolean {
  return text.split(',').every(readRange);
}

/** The page indices, from 0, of each range in the text. */
export function parseEachRange(text: string, pageCount: number): number[][] {
  return text.split(',').map((written) => {
    const range = readRange(written);
    if (!range) throw new DocgateError('INVALID_REQUEST', `"${written}" is not a page range. ${RANGES_HELP}.`);
    const indexOf = (page: number): number => {
      if (page === Infinity) return pageCount - 1;
      if (page <= pageCount) return page - 1;
      const message = `The range "${range.text}" names page ${page}, but the last page is ${pageCount}.`;
      throw new DocgateError('INVALID_REQUEST', `${message} Write "last" for the last page.`);
    };
    const from = indexOf(range.from);
    const to = indexOf(range.to);
    return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => from + step * Math.sign(to - from));
  });
}

/** The page indices, from 0, in the order written: "1-3,7,9-", "5-1", "last". A page may come more than once. */
export function parsePageRanges(text: string, pageCount: number): number[] {
  return parseEachRange(text, pageCount).flat();
}

/** Ascending indices as ranges, such as "1-3,7". */
export function spellPageRanges(indices: number[]): string {
  const starts = indices.filter((index, at) => indices[at - 1] !== index - 1);
  const ends = indices.filter((index, at) => indices[at + 1] !== index + 1);
  return starts.map((start, at) => [...new Set([start + 1, (ends[at] ?? start) + 1])].join('-')).join(',');
}
