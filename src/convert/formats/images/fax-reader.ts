import { LONGEST_CODE, lookupTable, MODE, MODE_CODES, RUN_CODES, SHORT_RUNS } from './fax-codes.ts';

/** The columns at which a row changes colour, starting from white. Three times the width closes the list. */
export type Row = Int32Array;

const WHITE = lookupTable(RUN_CODES[0]);
const BLACK = lookupTable(RUN_CODES[1]);
const MODES = lookupTable(MODE_CODES);
const END_OF_LINE_ZEROS = 11;
const CLOSING = 3;

export function whiteRow(width: number): Row {
  return new Int32Array(width + 2 * CLOSING).fill(width);
}

/** Ends a row after `count` changes. */
export function closeRow(row: Row, count: number, width: number): void {
  for (let at = count; at < count + CLOSING; at++) row[at] = width;
}

/** Whether Group 4 data ends with its two end-of-line codes. */
export function isClosed(data: Uint8Array): boolean {
  const tail = [...data.subarray(-8)].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  return /(0{11}1){2}0*$/.test(tail);
}

/** The index of the first change in `above` that is right of `column` and leaves `colour`, searched from `near`. */
export function changeAfter(above: Row, near: number, column: number, colour: number): number {
  let at = Math.max(0, near - 2);
  if ((at & 1) !== colour) at++;
  while ((above[at] ?? Infinity) <= column) at += 2;
  return at;
}

/** Reads one strip of CCITT data. A method that reads a row answers whether it was sound. */
export class FaxReader {
  /** In bits. */
  position = 0;
  readonly #bytes: Uint8Array;
  readonly #width: number;

  constructor(bytes: Uint8Array, width: number) {
    this.#bytes = bytes;
    this.#width = width;
  }

  bit(): number {
    const at = this.position++;
    return ((this.#bytes[at >>> 3] ?? 0) >> (7 - (at & 7))) & 1;
  }

  /** Moves behind the next end-of-line code, if there is one. */
  findLine(): boolean {
    for (let zeros = 0; this.position < 8 * this.#bytes.length;) {
      if (this.bit() === 0) zeros++;
      else if (zeros >= END_OF_LINE_ZEROS) return true;
      else zeros = 0;
    }
    return false;
  }

  /** A row coded by itself. */
  readRuns(row: Row): boolean {
    let [count, column] = [0, 0];
    while (column < this.#width) {
      column += this.#run(count & 1);
      if (!(column <= this.#width)) return false;
      count = addChange(row, count, column);
    }
    return this.#close(row, count);
  }

  /** A row coded by how it differs from the one above. */
  readChanges(row: Row, above: Row): boolean {
    const width = this.#width;
    let count = 0;
    for (let column = -1, near = 0; column < width;) {
      const mode = this.#code(MODES);
      const colour = count & 1;
      near = changeAfter(above, near, column, colour);
      if (mode === MODE.pass) {
        column = above[near + 1] ?? width;
      } else if (mode === MODE.horizontal) {
        const middle = Math.max(column, 0) + this.#run(colour);
        column = middle + this.#run(colour ^ 1);
        if (!(column <= width)) return false;
        count = addChange(row, addChange(row, count, middle), column);
      } else {
        const next = (above[near] ?? width) + mode - MODE.straight;
        if (mode < 0 || next < Math.max(column, 0) || next > width) return false;
        count = addChange(row, count, (column = next));
      }
    }
    return this.#close(row, count);
  }

  #close(row: Row, count: number): boolean {
    closeRow(row, count, this.#width);
    return this.position <= 8 * this.#bytes.length;
  }

  /** The index of the next code, or -1. */
  #code(table: Uint16Array): number {
    const bytes = this.#bytes;
    const at = this.position >>> 3;
    const window = ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    const found = table[(window >> (24 - LONGEST_CODE - (this.position & 7))) & (table.length - 1)] ?? 0;
    this.position += found & 15;
    return found === 0 ? -1 : found >> 4;
  }

  /** Longer than the row where the code is bad. */
  #run(colour: number): number {
    for (let run = 0; run <= this.#width;) {
      const index = this.#code(colour ? BLACK : WHITE);
      if (index < 0) break;
      if (index < SHORT_RUNS) return run + index;
      run += (index - SHORT_RUNS + 1) * SHORT_RUNS;
    }
    return this.#width + 1;
  }
}

/** Answers the new count. Two changes in one column are none. */
function addChange(row: Row, count: number, column: number): number {
  if (count > 0 && row[count - 1] === column) return count - 1;
  row[count] = column;
  return count + 1;
}
