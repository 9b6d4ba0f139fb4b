// Cuts text into what is compared: words, numbers, and the signs that change a meaning. Punctuation is left out.
import { WORKED_OUT } from './stored.ts';

// These scripts have no spaces, or a PDF holds their letters in another order, so each letter counts by itself.
const BY_LETTER = String.raw`\u0590-\u1cff\u2e80-\ud7ff\uf900-\ufaff\u{20000}-\u{3ffff}`;
const WORD = new RegExp(
  [
    String.raw`\d+(?:[.,]\d+)*`,
    String.raw`[^\P{L}${BY_LETTER}]+`,
    String.raw`[\p{L}\p{Nd}\p{Sc}\p{Sm}%‰§°${WORKED_OUT}]`,
    String.raw`-(?=\s*\d)`,
  ].join('|'),
  'gu',
);
const ASCII = /^[\0-\x7f]*$/;
const UNSEEN = /\p{Cf}|\u0640|\p{Variation_Selector}/gu;

/** Takes ligatures apart, and takes out soft hyphens and the like. */
export function plain(text: string): string {
  if (ASCII.test(text)) return text;
  return text
    .replace(UNSEEN, '')
    .normalize('NFKC')
    .replace(/[\u2010\u2011\u2212]/g, '-');
}

/** `text` must be `plain`. */
export function wordsIn(text: string): Iterable<RegExpExecArray> {
  return text.matchAll(WORD);
}

/** Capitals may come from a style, and some languages drop their accents in capitals. */
export function spellingOf(word: string): string {
  if (ASCII.test(word)) return word.toLowerCase();
  return word.toUpperCase().toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}

export function isSign(spelling: string): boolean {
  return !/[\p{L}\p{N}]/u.test(spelling);
}

export function isNumber(spelling: string): boolean {
  return /^\d/.test(spelling);
}

/** Whether it may number a page, a note or an item of a list: 12, 1.2.3, b, bb or xiv. */
export function isLabel(spelling: string): boolean {
  return /^(\d{1,5}(\.\d{1,3})*|(\p{L})\3{0,2}|m{0,3}(c[md]|d?c{0,3})(x[cl]|l?x{0,3})(i[xv]|v?i{0,3}))$/u.test(
    spelling,
  );
}

/** Gives each spelling a number, so that long texts are arrays of numbers. */
export class Dictionary {
  readonly #ids = new Map<string, number>();
  readonly #spellings: string[] = [];

  idOf(word: string): number {
    const spelling = spellingOf(word);
    const known = this.#ids.get(spelling);
    if (known !== undefined) return known;
    this.#ids.set(spelling, this.#spellings.length);
    return this.#spellings.push(spelling) - 1;
  }

  spelling(id: number | undefined): string {
    return this.#spellings[id ?? -1] ?? '';
  }
}
