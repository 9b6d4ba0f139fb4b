import type { Clues } from '../../../parts/workspace.ts';
import { CLUE_BYTES } from '../../text/clues.ts';
import { numberOf, TYPE, type Properties } from './item.ts';

export const CODE_PAGE = { message: 0x3ffd, internet: 0x3fde };
const LOCALE = 0x3ff1;
// People anywhere use an English Outlook, so that locale is a clue and no more.
const ENGLISH = 0x09;
// Subject, author and plain body.
const WORDED = [0x0037, 0x0042, 0x1000];

const LABELS: Record<number, string> = {
  20127: 'us-ascii',
  20866: 'koi8-r',
  21866: 'koi8-u',
  38598: 'iso-8859-8',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
};
/** The Windows code page of those who send mail in another charset. */
const WINDOWS_BY_INTERNET: [windows: number, internet: number[]][] = [
  [932, [50220, 50221, 50222, 51932]],
  [1250, [28592]],
  [1251, [20866, 21866, 28595]],
  [1253, [28597]],
];
/** Whole locale ids where a language has two scripts, otherwise language ids. */
const WINDOWS_BY_LOCALE: [windows: number, locales: number[]][] = [
  [950, [0x404, 0xc04, 0x1404]],
  [936, [0x04]],
  [932, [0x11]],
  [949, [0x12]],
  [874, [0x1e]],
  [1251, [0x02, 0x19, 0x22, 0x23, 0x2f, 0xc1a]],
  [1250, [0x05, 0x0e, 0x15, 0x18, 0x1b, 0x24, 0x41a]],
  [1253, [0x08]],
  [1254, [0x1f]],
  [1255, [0x0d]],
  [1256, [0x01, 0x20, 0x29]],
  [1257, [0x25, 0x26, 0x27]],
  [1258, [0x2a]],
  [1252, [0x03, 0x06, 0x07, 0x0a, 0x0b, 0x0c, 0x0f, 0x10, 0x13, 0x14, 0x16, 0x1d, 0x2d, 0x36, 0x38, 0x56]],
];

function labelOf(codePage: number | undefined): string | undefined {
  if (!codePage) return undefined;
  return LABELS[codePage] ?? (codePage > 28590 && codePage < 28606 ? `iso-8859-${codePage - 28590}` : `cp${codePage}`);
}

export function htmlCharset(properties: Properties): string | undefined {
  return labelOf(numberOf(properties, CODE_PAGE.internet));
}

/** The charset of an item's strings, where they are not Unicode. */
export function stringCharset(properties: Properties): string | undefined {
  const internet = numberOf(properties, CODE_PAGE.internet) ?? 0;
  const locale = numberOf(properties, LOCALE) ?? 0;
  return labelOf(
    numberOf(properties, CODE_PAGE.message) ||
      (WINDOWS_BY_LOCALE.find(([, ids]) => ids.includes(locale) || ids.includes(locale & 0x3ff))?.[0] ??
        WINDOWS_BY_INTERNET.find(([, pages]) => pages.includes(internet))?.[0] ??
        internet),
  );
}

export function cluesOfItem(properties: Properties): Clues {
  const isEnglish = ((numberOf(properties, LOCALE) ?? 0) & 0x3ff) === ENGLISH;
  const labels = [stringCharset(properties), htmlCharset(properties), isEnglish ? 'windows-1252' : undefined];
  const texts = WORDED.flatMap((id) => properties.get(id) ?? []).map(({ type, data }) => {
    const head = data.subarray(0, CLUE_BYTES);
    return type === TYPE.unicode ? Buffer.from(head.toString('utf16le')) : head;
  });
  return { locales: [], charsets: labels.filter((label) => label !== undefined), texts };
}
