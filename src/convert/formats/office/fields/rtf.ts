// Turns the fields of RTF into the text that is stored for them (RTF 1.9.1, "Fields"):
// `{\field{\*\fldinst CODE}{\fldrslt RESULT}}` becomes `{{RESULT}}`.
import type { Preparation } from '../preparation.ts';
import { applyEdits, replace, type Edit } from '../xml-edits.ts';
import { treatmentOf, wordsOf } from './codes.ts';

const FIELD_WORDS = ['field', 'flddirty', 'fldedit', 'fldlock', 'fldpriv'];

interface Group {
  start: number;
  isCode?: boolean;
  /** Of a field: the group with its code, whether it has a result, and the words that make it a field. */
  code?: Edit;
  hasResult?: boolean;
  words: Edit[];
}

function editsOfField(rtf: string, { code, hasResult = false, words }: Group, preparation: Preparation): Edit[] {
  if (!code) return [];
  const text = rtf.slice(code.start, code.end).replace(/\\(\\)|\\[a-z]+-?\d* ?|\\\*|[{}\r\n]/gi, '$1');
  const treatment = treatmentOf(text, hasResult);
  if (treatment === 'blank') preparation.omit('emptyFields', wordsOf(text)[0]);
  // An empty group keeps the word before it apart from the text after it.
  return treatment === 'leftAlone' ? [] : [code, ...words.map((word) => replace(word, '{}'))];
}

/** `rtf` has one character for each byte. */
export function withStoredRtfFields(rtf: string, preparation: Preparation): string {
  if (!rtf.includes('\\fldinst')) return rtf;
  const edits: Edit[][] = [];
  const groups: Group[] = [];
  const pattern = /(?:\\\*\s*)?\\([a-z]+)(-?\d+)? ?|\\.|[{}]/gis;
  for (let match = pattern.exec(rtf); match; match = pattern.exec(rtf)) {
    const [token, word = '', number] = match;
    const place = { start: match.index, end: pattern.lastIndex };
    const [group, parent] = [groups.at(-1), groups.at(-2)];
    if (token === '{') {
      groups.push({ start: place.start, words: [] });
    } else if (token === '}' && group) {
      groups.pop();
      if (group.isCode && parent) parent.code = { start: group.start, end: place.end };
      if (group.code) edits.push(editsOfField(rtf, group, preparation));
    } else if (word === 'bin') {
      pattern.lastIndex += Math.max(0, Number(number ?? 0));
    } else if (word === 'fldinst' && group) {
      group.isCode = true;
    } else if (word === 'fldrslt' && parent) {
      parent.hasResult = true;
      parent.words.push(place);
    } else if (FIELD_WORDS.includes(word)) {
      group?.words.push(place);
    }
  }
  return applyEdits(rtf, edits.flat());
}
