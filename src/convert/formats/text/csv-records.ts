import { parse } from 'csv-parse/sync';

export interface Records {
  /** Lines above the header, such as the name of a report. */
  title: string[];
  /** The header first. They may differ in length. */
  rows: string[][];
}

// The first wins a tie: commas also occur in numbers and sentences.
const DELIMITERS = ['\t', ';', '|', ','];
// Enough to outweigh a title and a few ragged rows.
const SAMPLE_ROWS = 100;
const LONGEST_TITLE = 10;

function split(text: string, delimiter: string, to = -1): string[][] {
  const options = { delimiter, to, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  try {
    return parse(text, options);
  } catch {
    // A quote that never closes is a character like any other.
    return parse(text, { ...options, quote: false });
  }
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}

/** The most common number of cells above one, and the share of the rows that have it. */
function usualLength(rows: string[][]): { length: number; share: number } {
  const lengths = rows.filter((row) => row.some(isFilled)).map(({ length }) => length);
  const shares = [...new Set(lengths)]
    .filter((length) => length > 1)
    .map((length) => ({ length, share: lengths.filter((other) => other === length).length / lengths.length }));
  return shares.sort((a, b) => b.share - a.share || b.length - a.length)[0] ?? { length: 1, share: 0 };
}

function detectDelimiter(text: string): string {
  const scored = DELIMITERS.filter((delimiter) => text.includes(delimiter)).map((delimiter) => {
    const rows = split(text, delimiter, SAMPLE_ROWS);
    // The wrong delimiter leaves quotes at the edges of cells, or the right one inside them.
    const suspect = rows.filter((row) => row.some((cell) => /^"|"$/.test(cell) || /[\t;|]/.test(cell)));
    return { delimiter, score: usualLength(rows).share * (1 - suspect.length / rows.length / 2) };
  });
  return scored.sort((a, b) => b.score - a.score)[0]?.delimiter ?? ',';
}

function trimEnd(row: string[]): string[] {
  return row.slice(0, row.findLastIndex(isFilled) + 1);
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at < 0 ? text.length : at;
}

/** The rows that have content, at least. It is many times quicker than parsing them. */
function countRows(text: string, delimiter: string): number {
  let rows = 0;
  let isRowFilled = false;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\n') isRowFilled = false;
    else if (character === '"' && [undefined, '\n', delimiter].includes(text[at - 1])) {
      const end = closingQuote(text, at);
      const hasText: boolean = !isRowFilled && isFilled(text.slice(at + 1, end));
      if (hasText) rows++;
      isRowFilled ||= hasText;
      at = end;
    } else if (!isRowFilled && character !== delimiter && isFilled(character)) {
      rows++;
      isRowFilled = true;
    }
  }
  return rows;
}

/** `onRows` hears early how many rows there are at least, and may throw. */
export function readRecords(text: string, onRows: (count: number) => void): Records {
  // Excel's way to name the delimiter.
  const [hint = '', named] = /^"?sep=(.)"?\1*\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const delimiter = named ?? detectDelimiter(body);
  onRows(countRows(body, delimiter) - LONGEST_TITLE);
  const all = split(body, delimiter).map(trimEnd);
  const filled = all.map(({ length }) => length > 0);
  const rows = all.slice(filled.indexOf(true), filled.lastIndexOf(true) + 1);
  const usual = usualLength(rows.slice(0, SAMPLE_ROWS));
  const header = rows.slice(0, LONGEST_TITLE).findIndex(({ length }) => length > usual.length / 2);
  const title = rows.splice(0, Math.max(0, header)).map((row) => row.join(delimiter));
  return { title, rows };
}
