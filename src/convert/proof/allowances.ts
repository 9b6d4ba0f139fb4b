// What is rightly different on the pages: headers, optional passages, values in another spelling, and numbering.
import { EXPLAINED, FREE, freePositions, RunIndex, type Pairing } from './pairing.ts';
import type { Stored, Words } from './texts.ts';
import { isLabel, isSign, plain, wordsIn } from './words.ts';

const LONGEST_VALUE = 8;
// A page's footer and the next one's header may stand between a value and the passage before it.
const VALUE_WINDOW = 60;
// A mark such as "iv" or "12" is glued to its word, as it is printed without a gap.
const GLUED_MARK = /^(\d{1,4}|[ivxl]{1,6}|[a-z])$/;
const NEARBY = 3;

function findValue(
  pairing: Pairing,
  near: number,
  accepts: (printed: string) => boolean,
): [number, number] | undefined {
  for (let start = near; start < near + VALUE_WINDOW; start++) {
    let end = start;
    while (end < start + LONGEST_VALUE && pairing.ofPrinted[end] === FREE) end++;
    for (; end > start; end--) if (accepts(pairing.printed.quote(start, end))) return [start, end];
  }
  return undefined;
}

function findSpelling(
  { printed }: Pairing,
  index: RunIndex,
  near: number,
  spellings: string[],
): [number, number] | undefined {
  for (const spelling of spellings) {
    const ids = [...wordsIn(plain(spelling))].map(([word]) => printed.dictionary.idOf(word));
    const at = ids.length > 0 ? index.find(ids, 0, ids.length, near) : undefined;
    if (at !== undefined) return [at, at + ids.length];
  }
  return undefined;
}

/** Asks each passage that has `accepts`, and was not found as it is spelled. */
export function allowOtherSpellings(pairing: Pairing, { required, accepts, spellings }: Stored): void {
  const { ofStored, ofPrinted } = pairing;
  let index: RunIndex | undefined;
  let near = 0;
  for (let passage = 0; accepts.size > 0 && passage < required.starts.length; passage++) {
    const [start, end] = required.range(passage);
    const partners = ofStored.subarray(start, end);
    const accept = accepts.get(passage);
    if (accept && partners.includes(FREE)) {
      for (const partner of partners) if (partner >= 0) ofPrinted[partner] = FREE;
      partners.fill(FREE);
      index ??= new RunIndex(pairing, 1);
      const likeliest = [required.texts[passage] ?? '', ...(spellings.get(passage)?.() ?? [])];
      const value = findSpelling(pairing, index, near, likeliest) ?? findValue(pairing, near, accept);
      if (value) {
        ofPrinted.fill(start, ...value);
        partners.fill(value[1] - 1);
      }
    }
    const last = partners.at(-1) ?? FREE;
    if (last >= 0) near = last + 1;
  }
}

/** Takes passages that are printed in one piece, so that none of their words can stand in for a lost one. */
export function allowPassages(pairing: Pairing, passages: Words, { repeat }: { repeat: boolean }): void {
  if (passages.ids.length === 0 || !pairing.ofStored.includes(FREE)) return;
  const index = new RunIndex(pairing, 2);
  for (let passage = 0; passage < passages.starts.length; passage++) {
    const [start, end] = passages.range(passage);
    for (let more = end - start >= 2; more; more &&= repeat) {
      const at = index.find(passages.ids, start, end - start, 0);
      if (at === undefined) break;
      pairing.ofPrinted.fill(EXPLAINED, at, at + end - start);
    }
  }
}

/** Takes each page's own number, so that it cannot stand in for a lost one. */
export function allowPageNumbers({ printed, ofStored, ofPrinted }: Pairing, { repeatable }: Stored): void {
  if (repeatable.afterWorkedOut.size === 0 || !ofStored.includes(FREE)) return;
  const numbered = new Set<number>();
  for (const at of freePositions(ofPrinted)) {
    const page = printed.indexAt(at) + 1;
    if (numbered.has(page) || printed.spelling(at) !== String(page)) continue;
    numbered.add(page);
    ofPrinted[at] = EXPLAINED;
  }
}

/** A stored word with the mark of a note printed right before or after it. */
export function allowGluedMarks({ stored, printed, ofStored, ofPrinted }: Pairing): void {
  for (const position of freePositions(ofStored)) {
    const word = stored.spelling(position);
    const hasMark = (at: number): boolean => {
      const glued = ofPrinted[at] === FREE ? printed.spelling(at) : '';
      const after = stored.beforeWorkedOut.has(position) && glued.startsWith(word) && glued.slice(word.length);
      const before = stored.afterWorkedOut.has(position) && glued.endsWith(word) && glued.slice(0, -word.length);
      return [after, before].some((mark) => mark && GLUED_MARK.test(mark.replace(/^[.,]|[.,]$/, '')));
    };
    const beside = [(ofStored[position - 1] ?? FREE) + 1, (ofStored[position + 1] ?? FREE) - 1];
    const at = beside.find(hasMark);
    if (at === undefined) continue;
    ofStored[position] = at;
    ofPrinted[at] = position;
  }
}

/** A dash before a number counts as a word, because it may be a minus sign. That of a range may end a page. */
export function allowDashes({ stored, ofStored }: Pairing): void {
  for (const position of freePositions(ofStored)) {
    if (stored.spelling(position) !== '-' || stored.range(stored.indexAt(position))[0] === position) continue;
    const isMinus = /[^\p{L}\p{N}]-\d/u.test(stored.quote(position - 1, position + 2));
    if (!isMinus) ofStored[position] = ofStored[position - 1] ?? EXPLAINED;
  }
}

/** Whether a word is made of up to three known ones. */
function isMadeOf(word: string, known: Set<string>, pieces = 3): boolean {
  if (known.has(word)) return true;
  for (let length = 1; pieces > 1 && length < Math.min(word.length, 40); length++) {
    if (known.has(word.slice(0, length)) && isMadeOf(word.slice(length), known, pieces - 1)) return true;
  }
  return false;
}

/** Any word of an optional or repeatable passage may be printed, also where that passage is broken up. */
export function allowKnownWords({ printed, ofPrinted }: Pairing, { optional, repeatable }: Stored): void {
  const added = freePositions(ofPrinted);
  if (added.length === 0) return;
  const known = new Set([...optional.ids, ...repeatable.ids].map((id) => printed.dictionary.spelling(id)));
  for (const at of added) {
    const word = printed.spelling(at);
    if (isSign(word) || isMadeOf(word, known)) ofPrinted[at] = EXPLAINED;
    if (at + 1 < ofPrinted.length && known.has(word + printed.spelling(at + 1))) {
      for (const piece of [at, at + 1]) if (ofPrinted[piece] === FREE) ofPrinted[piece] = EXPLAINED;
    }
  }
}

/** A number may be added at the start of a line, in a header or footer, and where the file asks for one. */
export function allowNumbering({ stored, printed, ofPrinted }: Pairing, { repeatable }: Stored): void {
  const inHeaders = new Set(repeatable.ids);
  const isAskedFor = (at: number): boolean => {
    for (let distance = 1; distance <= NEARBY; distance++) {
      const [before = FREE, after = FREE] = [ofPrinted[at - distance], ofPrinted[at + distance]];
      if (before >= 0 && stored.beforeWorkedOut.has(before)) return true;
      if (after >= 0 && (stored.afterWorkedOut.has(after) || stored.range(stored.indexAt(after))[0] === after))
        return true;
      if (before >= 0 && after >= 0) return false;
    }
    return false;
  };
  const isInHeader = (at: number): boolean =>
    repeatable.afterWorkedOut.size > 0 && [at - 1, at + 1].some((beside) => inHeaders.has(printed.ids[beside] ?? -1));
  for (const at of freePositions(ofPrinted)) {
    if (!isLabel(printed.spelling(at))) continue;
    const followsAllowed = ofPrinted[at - 1] === EXPLAINED;
    if (followsAllowed || isAskedFor(at) || isInHeader(at) || printed.startsLine(at)) ofPrinted[at] = EXPLAINED;
  }
}
