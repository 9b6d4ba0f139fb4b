// A word may be hyphenated or broken in a narrow cell, and two words may be printed with no gap between them.
import { EXPLAINED, FREE, freePositions } from './pairing.ts';
import type { Words } from './texts.ts';
import { isNumber } from './words.ts';

// Not even a link has a longer one, and the search grows with the square of the length.
const LONGEST_WORD = 2000;
const MOST_TRIES = 200;

export interface Side {
  words: Words;
  partners: Int32Array;
}

/** Digits make a number only where they follow each other, or two page numbers could stand in for a lost amount. */
function piecesInRow(rest: string, { words, partners }: Side, at: number): number[] | undefined {
  const pieces: number[] = [];
  for (; rest !== ''; at++) {
    const piece = words.spelling(at);
    if (partners[at] !== FREE || !rest.startsWith(piece)) return undefined;
    rest = rest.slice(piece.length).replace(/^[.,]/, '');
    pieces.push(at);
  }
  return pieces;
}

function piecesOf(word: string, side: Side, free: Map<string, number[]>): number[] | undefined {
  let tries = 0;
  const search = (rest: string, taken: number[]): number[] | undefined => {
    if (rest === '') return taken;
    for (let length = rest.length; length > 0 && tries < MOST_TRIES; length--) {
      const positions = free.get(rest.slice(0, length)) ?? [];
      while (positions.length > 0 && side.partners[positions.at(-1) ?? 0] !== FREE) positions.pop();
      for (let index = positions.length - 1; index >= 0 && tries++ < MOST_TRIES; index--) {
        const at = positions[index] ?? 0;
        if (side.partners[at] !== FREE || taken.includes(at)) continue;
        const found = isNumber(word) ? piecesInRow(rest, side, at) : search(rest.slice(length), [...taken, at]);
        if (found) return found;
        if (!isNumber(word)) break;
      }
    }
    return undefined;
  };
  return search(word, []);
}

/** Explains each free word of `whole` that free words of `broken` add up to. */
export function joinPieces(whole: Side, broken: Side): void {
  const free = new Map<string, number[]>();
  for (const at of freePositions(broken.partners).reverse()) {
    const spelling = broken.words.spelling(at);
    const positions = free.get(spelling) ?? [];
    free.set(spelling, positions);
    positions.push(at);
  }
  if (free.size === 0) return;
  for (const position of freePositions(whole.partners)) {
    const word = whole.words.spelling(position);
    const pieces = word.length <= LONGEST_WORD ? piecesOf(word, broken, free) : undefined;
    if (!pieces) continue;
    whole.partners[position] = pieces[0] ?? EXPLAINED;
    for (const at of pieces) broken.partners[at] = position;
  }
}
