// Finds where the printed words differ from the stored ones.
import {
  allowDashes,
  allowGluedMarks,
  allowKnownWords,
  allowNumbering,
  allowOtherSpellings,
  allowPageNumbers,
  allowPassages,
} from './allowances.ts';
import { joinPieces } from './broken-words.ts';
import { EXPLAINED, FREE, Pairing } from './pairing.ts';
import type { Printed, Stored } from './texts.ts';

export type Range = [start: number, end: number];

/** Words that are missing, words that are added, or both where one stands in the place of the other. */
export interface Difference {
  /** Counted from 1. For missing words, the page of the rest of their passage, or of the words before them. */
  page: number;
  missing?: Range;
  added?: Range;
}

function pairWords(stored: Stored, printed: Printed): Pairing {
  const pairing = new Pairing(stored.required, printed);
  pairing.pairRuns(12);
  pairing.pairRuns(4);
  pairing.extendRuns();
  allowOtherSpellings(pairing, stored);
  pairing.pairPassages();
  pairing.pairRuns(2);
  allowPassages(pairing, stored.repeatable, { repeat: true });
  allowPassages(pairing, stored.optional, { repeat: false });
  pairing.extendRuns();
  allowGluedMarks(pairing);
  allowPageNumbers(pairing, stored);
  pairing.pairRuns(1);
  const storedSide = { words: stored.required, partners: pairing.ofStored };
  const printedSide = { words: printed, partners: pairing.ofPrinted };
  joinPieces(storedSide, printedSide);
  joinPieces(printedSide, storedSide);
  allowDashes(pairing);
  return pairing;
}

function freeRanges(partners: Int32Array): Range[] {
  const ranges: Range[] = [];
  for (let start = partners.indexOf(FREE); start >= 0;) {
    let end = start;
    while (partners[end] === FREE) end++;
    ranges.push([start, end]);
    start = partners.indexOf(FREE, end);
  }
  return ranges;
}

/** In the order of the pages. */
export function compare(stored: Stored, printed: Printed): Difference[] {
  const pairing = pairWords(stored, printed);
  const { ofStored, ofPrinted } = pairing;
  const pageAt = (position: number): number => (position < 0 ? 1 : printed.indexAt(position) + 1);
  // Changes are looked for first: a number in the place of another is no page number.
  const unpaired = freeRanges(ofPrinted);
  const byStart = new Map(unpaired.map((range) => [range[0], range]));
  const byEnd = new Map(unpaired.map((range) => [range[1], range]));
  const differences = freeRanges(ofStored).map((missing): Difference => {
    const [before = -1, after = ofPrinted.length] = [ofStored[missing[0] - 1], ofStored[missing[1]]];
    const added = [byStart.get(before + 1), byEnd.get(after)].find(
      (range) => range && ofPrinted[range[0]] === FREE && range[1] - range[0] <= missing[1] - missing[0] + 3,
    );
    const opensPassage = stored.required.range(stored.required.indexAt(missing[1]))[0] === missing[0];
    if (!added) return { page: pageAt(opensPassage && after < ofPrinted.length ? after : before), missing };
    ofPrinted.fill(missing[0], ...added);
    return { page: pageAt(added[0]), missing, added };
  });
  if (stored.hasUnknownText) ofPrinted.fill(EXPLAINED);
  allowKnownWords(pairing, stored);
  allowNumbering(pairing, stored);
  for (const added of freeRanges(ofPrinted)) differences.push({ page: pageAt(added[0]), added });
  return differences.sort((one, other) => one.page - other.page);
}
