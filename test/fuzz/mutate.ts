// Ways to damage a file. Most leave it nearly whole, so that a parser gets past its first check.
import type { Random } from './random.ts';

export type Mutation = (bytes: Buffer, random: Random) => Buffer;

const EXTREMES = [0, 1, 2, 3, 7, 8, 16, 127, 128, 255, 256, 0x7fff, 0x8000, 0xffff, 0x10000, 2 ** 24];
const EXTREMES_32 = [...EXTREMES, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 2, 2 ** 32 - 1];
const NUMERALS = [...EXTREMES_32, -1, -2, -32768, -(2 ** 31), 0.5, 2 ** 53, '9'.repeat(30), '9'.repeat(400), ''];
const TOKEN = /\d+ 0 R|-?\d+(?:\.\d+)?|[\\/]?[A-Za-z][A-Za-z-]*|\([^()]*\)|\[[^[\]]*\]|"[^"]*"|<<|>>|[^\s\w]/g;

function replaced(bytes: Buffer, at: number, length: number, insert: Buffer | string): Buffer {
  const middle = typeof insert === 'string' ? Buffer.from(insert, 'latin1') : insert;
  return Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(at + length)]);
}

/** Prefers a place with something near it: compound files are mostly padding. */
function placeIn(bytes: Buffer, random: Random): number {
  let at = 0;
  for (let tries = 0; tries < 5; tries++) {
    at = random.below(bytes.length);
    if (new Set(bytes.subarray(at, at + 4)).size > 1) break;
  }
  return at;
}

function pieceOf(bytes: Buffer, random: Random): Buffer {
  const at = placeIn(bytes, random);
  return bytes.subarray(at, at + 1 + random.below(random.pick([4, 16, 128])));
}

const cutOff: Mutation = (bytes, random) => bytes.subarray(0, 1 + random.below(bytes.length));
const cutOut: Mutation = (bytes, random) => replaced(bytes, placeIn(bytes, random), 1 + random.below(32), '');
const changeByte: Mutation = (bytes, random) =>
  replaced(bytes, placeIn(bytes, random), 1, Buffer.of(random.below(256)));

const splice: Mutation = (bytes, random) => {
  const piece = pieceOf(bytes, random);
  return replaced(bytes, placeIn(bytes, random), random.pick([0, piece.length]), piece);
};

/** Sets what may be a length, an offset or a count to an extreme, a neighbour, or a place in the file. */
const changeField: Mutation = (bytes, random) => {
  const size = random.pick([2, 4, 4]);
  const at = placeIn(bytes, random) & ~(random.pick([1, 2, size]) - 1);
  if (at + size > bytes.length) return bytes;
  const near = [bytes.readUIntLE(at, size) + random.below(5) - 2, bytes.length, at, random.below(bytes.length)];
  const value = (random.pick(random.oneIn(2) ? near : EXTREMES_32) >>> 0) % 256 ** size;
  const changed = Buffer.from(bytes);
  changed[bytes.toString('latin1', 0, 2) === 'MM' ? 'writeUIntBE' : 'writeUIntLE'](value, at, size);
  return changed;
};

function changeMatch(pattern: RegExp, change: (found: string, random: Random, all: string[]) => string): Mutation {
  return (bytes, random) => {
    const matches = [...bytes.toString('latin1').matchAll(pattern)];
    if (matches.length === 0) return bytes;
    const { 0: found, index } = random.pick(matches);
    const all = matches.map(([text]) => text);
    return replaced(bytes, index, found.length, change(found, random, all));
  };
}

/** Makes one to three of the changes. */
export function several(mutations: Mutation[]): Mutation {
  return (bytes, random) => {
    let changed = bytes;
    for (let left = random.pick([1, 1, 2, 3]); left > 0; left--) changed = random.pick(mutations)(changed, random);
    return changed;
  };
}

export const BINARY = [changeField, changeField, changeField, changeField, changeByte, changeByte, splice];
export const CUTS = [cutOff, cutOut];

/** For a format of text. `words` mean something in it. */
export function textual(words: string[]): Mutation[] {
  return [
    changeMatch(/-?\d+/g, (_found, random) => String(random.pick(NUMERALS))),
    changeMatch(TOKEN, (_found, random) => random.pick(words)),
    changeMatch(TOKEN, (found, random) => found + random.pick(words)),
    changeMatch(TOKEN, (_found, random, all) => random.pick(all)),
    changeMatch(TOKEN, (found, random) => found.repeat(random.pick([0, 0, 2, 2, found.length < 20 ? 20_000 : 3]))),
  ];
}

/** Gives a PDF's key a value of another type, or makes a reference point elsewhere, which also makes cycles. */
export function pdfValues(values: string[]): Mutation[] {
  const valueOfKey = /(?<=\/\w+) ?(\d+ 0 R|-?[\d.]+\b|\/\w+|\([^()]*\)|\[[^[\]]*\]|<<[^<>]*>>)/g;
  const changeValue = changeMatch(valueOfKey, (_found, random) => ` ${random.pick(values)} `);
  return [changeValue, changeValue, changeMatch(/\d+ 0 R/g, (_found, random, all) => random.pick(all))];
}
