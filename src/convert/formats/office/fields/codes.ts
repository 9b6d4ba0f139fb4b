// What becomes of each of Word's fields (ECMA-376, part 1, section 17.16.5), whichever format holds it.

/** Page numbers, and fields that are links, lists, pictures or signs. LibreOffice leaves their text alone. */
const LEFT_ALONE = new Set([
  ...['PAGE', 'NUMPAGES', 'SECTIONPAGES', 'PAGEREF'],
  ...['HYPERLINK', 'TOC', 'INDEX', 'FORMCHECKBOX', 'FORMDROPDOWN'],
  ...['INCLUDEPICTURE', 'EMBED', 'LINK', 'SHAPE', 'CONTROL', 'SYMBOL', 'EQ'],
]);
const OF_THE_MOMENT = new Set(['DATE', 'TIME', 'FILENAME']);

/** `stored`: its result becomes plain text. `blank`: it has none, and would print today or the name of our copy. */
export type Treatment = 'stored' | 'blank' | 'leftAlone';

/** The field's name in capitals, and what follows it. */
export function wordsOf(code: string): [name: string, ...rest: string[]] {
  const [name = '', ...rest] = code.trim().split(/\s+|(?=[\\"])/);
  return [name.toUpperCase(), ...rest];
}

export function treatmentOf(code: string, hasResult: boolean): Treatment {
  const [name] = wordsOf(code);
  if (LEFT_ALONE.has(name)) return 'leftAlone';
  if (hasResult) return 'stored';
  return OF_THE_MOMENT.has(name) ? 'blank' : 'leftAlone';
}
