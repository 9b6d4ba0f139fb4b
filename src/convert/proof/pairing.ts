// Pairs stored words with printed ones by greedy string tiling (Wise, 1993): long runs that are the same on both sides
// first, wherever they stand, and then ever shorter ones. So the order of frames, notes and cells does not matter.
import type { Words } from './texts.ts';

export const FREE = -1;
/** Accounted for, but by no single word of the other side. */
export const EXPLAINED = -2;

// A run that is printed more often than this is paired with the nearest of its first occurrences.
const MOST_CANDIDATES = 64;

function hashOf(ids: number[], start: number, length: number): number {
  let hash = 0;
  for (let at = start; at < start + length; at++) hash = Math.imul(hash ^ (ids[at] ?? 0), 0x9e3779b1) + 1;
  return (hash ^ (hash >>> 15)) >>> 0;
}

function allFree(partners: Int32Array, start: number, length: number): boolean {
  for (let at = start; at < start + length; at++) if (partners[at] !== FREE) return false;
  return true;
}

/** Finds the free printed words at which a run of a given length may start. */
export class RunIndex {
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  constructor(
    private readonly pairing: Pairing,
    private readonly length: number,
  ) {
    const { ids } = pairing.printed;
    this.#first = new Int32Array(ids.length + 1).fill(-1);
    this.#next = new Int32Array(ids.length);
    for (let at = ids.length - length; at >= 0; at--) {
      if (!allFree(pairing.ofPrinted, at, length)) continue;
      const slot = hashOf(ids, at, length) % this.#first.length;
      this.#next[at] = this.#first[slot] ?? -1;
      this.#first[slot] = at;
    }
  }

  /** Where the `count` words of `ids` from `start` on are printed and free, nearest to `near`. */
  find(ids: number[], start: number, count: number, near: number): number | undefined {
    const fits = (at: number): boolean => this.pairing.commonLength(ids, start, at, count) === count;
    if (fits(near)) return near;
    const slot = hashOf(ids, start, this.length) % this.#first.length;
    let best: number | undefined;
    let [previous, seen] = [-1, 0];
    for (let at = this.#first[slot] ?? -1; at >= 0 && seen < MOST_CANDIDATES; at = this.#next[at] ?? -1) {
      if (!allFree(this.pairing.ofPrinted, at, this.length)) {
        // Taken since the index was made. Unlinking it keeps all searches together linear.
        if (previous < 0) this.#first[slot] = this.#next[at] ?? -1;
        else this.#next[previous] = this.#next[at] ?? -1;
        continue;
      }
      previous = at;
      if (best !== undefined && at - near > Math.abs(best - near)) break;
      if (fits(at)) best = at;
      // Single words are never given up on: what is left after them counts as missing.
      if (best !== undefined || count > 1) seen++;
    }
    return best;
  }
}

export class Pairing {
  /** For each word, the position of its partner, or `FREE` or `EXPLAINED`. */
  readonly ofStored: Int32Array;
  readonly ofPrinted: Int32Array;

  constructor(
    readonly stored: Words,
    readonly printed: Words,
  ) {
    this.ofStored = new Int32Array(stored.ids.length).fill(FREE);
    this.ofPrinted = new Int32Array(printed.ids.length).fill(FREE);
  }

  /** How many of the words from `start` on, `most` at most, are printed and free from `at` on. */
  commonLength(ids: number[], start: number, at: number, most: number): number {
    let length = 0;
    while (length < most && this.ofPrinted[at + length] === FREE) {
      if (this.printed.ids[at + length] !== ids[start + length]) break;
      length++;
    }
    return length;
  }

  /** Pairs all runs of at least this many words. */
  pairRuns(length: number): void {
    if (!this.ofStored.includes(FREE)) return;
    const index = new RunIndex(this, length);
    let near = 0;
    for (let start = 0; start < this.ofStored.length; start++) {
      const at = allFree(this.ofStored, start, length) ? index.find(this.stored.ids, start, length, near) : undefined;
      if (at !== undefined) this.#pair(start, at, Infinity);
      const partner = this.ofStored[start] ?? FREE;
      if (partner >= 0) near = partner + 1;
    }
  }

  /** Pairs the passages that are printed in one piece. */
  pairPassages(): void {
    if (!this.ofStored.includes(FREE)) return;
    const index = new RunIndex(this, 1);
    let near = 0;
    for (let passage = 0; passage < this.stored.starts.length; passage++) {
      const [start, end] = this.stored.range(passage);
      if (end === start) continue;
      const isFree = allFree(this.ofStored, start, end - start);
      const at = isFree ? index.find(this.stored.ids, start, end - start, near) : undefined;
      if (at !== undefined) this.#pair(start, at, end - start);
      const partner = this.ofStored[end - 1] ?? FREE;
      if (partner >= 0) near = partner + 1;
    }
  }

  /** Pairs the words that continue a run, forwards and backwards. */
  extendRuns(): void {
    const { ofStored } = this;
    for (let start = 1; start < ofStored.length; start++) {
      const before = ofStored[start - 1] ?? FREE;
      if (before >= 0) this.#pair(start, before + 1, 1);
    }
    for (let start = ofStored.length - 2; start >= 0; start--) {
      const after = ofStored[start + 1] ?? FREE;
      if (after > 0) this.#pair(start, after - 1, 1);
    }
  }

  #pair(start: number, at: number, most: number): void {
    for (let offset = 0; offset < most && this.ofStored[start + offset] === FREE; offset++) {
      if (this.commonLength(this.stored.ids, start + offset, at + offset, 1) === 0) return;
      this.ofStored[start + offset] = at + offset;
      this.ofPrinted[at + offset] = start + offset;
    }
  }
}

export function freePositions(partners: Int32Array): number[] {
  const positions: number[] = [];
  for (let at = partners.indexOf(FREE); at >= 0; at = partners.indexOf(FREE, at + 1)) positions.push(at);
  return positions;
}
