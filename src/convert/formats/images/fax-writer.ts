import { lengthOf, LONGEST_RUN, MODE, MODE_CODES, RUN_CODES, SHORT_RUNS, type Code } from './fax-codes.ts';
import { changeAfter, type Row } from './fax-reader.ts';

const END_OF_LINE: Code = 0x1001;

/** Writes Group 4 data. */
export class FaxWriter {
  #bytes = new Uint8Array(1 << 16);
  #length = 0;
  #pending = 0;
  #pendingBits = 0;

  writeRow(row: Row, above: Row, width: number): void {
    for (let column = -1, at = 0, near = 0; column < width;) {
      near = changeAfter(above, near, column, at & 1);
      const change = row[at] ?? width;
      const shift = change - (above[near] ?? width);
      const passed = above[near + 1] ?? width;
      if (passed < change) {
        this.#code(MODE_CODES[MODE.pass]);
        column = passed;
      } else if (Math.abs(shift) <= MODE.straight) {
        this.#code(MODE_CODES[MODE.straight + shift]);
        column = change;
        at++;
      } else {
        this.#code(MODE_CODES[MODE.horizontal]);
        this.#run(change - Math.max(column, 0), at & 1);
        column = row[at + 1] ?? width;
        this.#run(column - change, ~at & 1);
        at += 2;
      }
    }
  }

  /** Takes over rows that are already Group 4. The range is in bits. */
  copy(source: Uint8Array, from: number, to: number): void {
    for (let at = from; at < to;) {
      const left = 8 - (at & 7);
      const count = Math.min(left, to - at);
      this.#put((source[at >>> 3] ?? 0) >> (left - count), count);
      at += count;
    }
  }

  finish(): Uint8Array {
    this.#code(END_OF_LINE);
    this.#code(END_OF_LINE);
    this.#put(0, 7);
    return this.#bytes.slice(0, this.#length);
  }

  #run(length: number, colour: number): void {
    const codes = RUN_CODES[colour ? 1 : 0];
    let left = length;
    while (left >= SHORT_RUNS) {
      const steps = Math.floor(Math.min(left, LONGEST_RUN) / SHORT_RUNS);
      this.#code(codes[SHORT_RUNS - 1 + steps]);
      left -= steps * SHORT_RUNS;
    }
    this.#code(codes[left]);
  }

  #code(code: Code = 1): void {
    this.#put(code, lengthOf(code));
  }

  /** At most 16 bits. */
  #put(bits: number, count: number): void {
    if (this.#length + 2 > this.#bytes.length) this.#grow();
    const pending = (this.#pending << count) | (bits & ((1 << count) - 1));
    const pendingBits = this.#pendingBits + count;
    // Two bytes are written each time, which is quicker than asking. Those that are not full yet are written again.
    const aligned = pending << (32 - pendingBits);
    this.#bytes[this.#length] = aligned >>> 24;
    this.#bytes[this.#length + 1] = aligned >>> 16;
    this.#length += pendingBits >> 3;
    this.#pendingBits = pendingBits & 7;
    this.#pending = pending & 0x7f;
  }

  #grow(): void {
    const full = this.#bytes;
    this.#bytes = new Uint8Array(2 * full.length);
    this.#bytes.set(full);
  }
}
