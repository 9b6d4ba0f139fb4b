import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Clues } from '../../parts/workspace.ts';
import { CLUE_BYTES } from './clues.ts';

// Statistical detectors need a paragraph, but a subject or a file name has a few letters. So each code page is tried
// for each language, and the reading that surprises least wins. Costs are roughly bits of surprise.

interface Language {
  /** Matches the locales that use it, written as `de-Latn`. */
  locales: RegExp;
  /** The most widespread first. */
  encodings: string[];
  /** What a character of its own costs; undefined for others. */
  cost: (character: string) => number | undefined;
  latin: boolean;
  /** A handicap that settles ties for the more widespread language. */
  rarity: number;
}

interface Reading {
  language: Language;
  encoding: string;
  rank: number;
}

const ASCII = 3;
const SYMBOL = 8;
const FOREIGN = 18;
const IMPOSSIBLE = 40;
const ODD_NEIGHBOUR = 7;
// Letters that end words but stand inside one, spellings that no language has, and accents that run into numbers.
const MISPLACED = /[ìùςםןךףץ]\p{L}|ê[kjbd]|[à-ÿ][\d^\xa0]/u;
// More changes no verdict.
const SAMPLE_BYTES = 1024;
const CLUE_SAMPLE_BYTES = 200;
// What each kind of clue can weigh, and all together: about as much as one foreign letter.
const WEIGHT = { text: 12, locale: 9, label: 9, all: 14 };
const SAME_ENCODING: Record<string, string> = {
  gbk: 'gb18030',
  cp936: 'gb18030',
  cp950: 'big5',
  cp932: 'shift_jis',
  'iso-2022-jp': 'shift_jis',
  'euc-kr': 'cp949',
  'koi8-r': 'koi8-u',
  ibm866: 'cp866',
};

/** `letters` are in lower case, the most frequent first. */
function alphabet(locales: RegExp, encodings: string[], letters: string, rarity: number): Language {
  const latin = /\p{sc=Latin}/u.test(letters);
  const cost = (character: string): number | undefined => {
    const lower = character === 'İ' ? 'ı' : character.toLowerCase();
    const rank = letters.indexOf(lower);
    if (rank < 0) return undefined;
    return (latin ? 4 + rank * 0.3 : 3 + rank * 0.15) + (lower === character ? 0 : 1);
  };
  return { locales, encodings, cost, latin, rarity };
}

/** Each national standard keeps its everyday characters together, in the range `everyday` of the last encoding. */
function eastAsian(locales: RegExp, encodings: string[], everyday: [number, number], frequent: RegExp): Language {
  const standard = encodings.at(-1) ?? '';
  const cost = (character: string): number | undefined => {
    if (frequent.test(character)) return 7;
    if (/[\u3000-\u3011\u30fb\uff01-\uff5e]/.test(character)) return SYMBOL;
    if (/[\uff66-\uff9f]/.test(character)) return 7.5;
    const [lead = 0, trail = 0] = iconv.encode(character, standard);
    const extension = trail < 0xa1 && standard !== 'big5';
    return lead >= everyday[0] && lead <= everyday[1] && !extension ? 11.5 : undefined;
  };
  return { locales, encodings, cost, latin: false, rarity: 1 };
}

const WESTERN = ['windows-1252', 'cp850', 'macintosh'];
const CENTRAL = ['windows-1250', 'iso-8859-2', 'cp852'];
const LANGUAGES = [
  alphabet(/^de-/, WESTERN, 'üäöß', 0),
  alphabet(/^fr-/, WESTERN, 'éèàêçôîùûâœëï', 0),
  alphabet(/^es-/, WESTERN, 'óíáéñúü', 0),
  alphabet(/^pt-/, WESTERN, 'ãçéáíóêõúàâô', 0),
  alphabet(/^it-/, WESTERN, 'àèùòéì', 0),
  alphabet(/^(sv|fi)-/, WESTERN, 'äåöé', 0),
  alphabet(/^(da|nb|nn|no)-/, WESTERN, 'øåæé', 0),
  alphabet(/^nl-/, WESTERN, 'ëéï', 0),
  alphabet(/^is-/, ['windows-1252'], 'ðáíþéóöæúý', 4),
  alphabet(/^pl-/, CENTRAL, 'łęąóżśćńź', 1.5),
  alphabet(/^cs-/, CENTRAL, 'íáěéřžýčšůúňťďó', 1.5),
  alphabet(/^sk-/, CENTRAL, 'áíčéýžšľúťňôäóď', 1.5),
  alphabet(/^hu-/, CENTRAL, 'éáöóőüíúű', 1.5),
  alphabet(/^(hr|sl|bs|sr)-Latn/, CENTRAL, 'čšžćđ', 1.5),
  alphabet(/^ro-/, CENTRAL, 'ăîşţâ', 1.5),
  alphabet(/^tr-/, ['windows-1254'], 'ıüşçğöâ', 2),
  alphabet(/^lt-/, ['windows-1257'], 'ėšųįžąūčę', 4),
  alphabet(/^lv-/, ['windows-1257'], 'āēīšūņļžķģč', 4),
  alphabet(
    /-Cyrl/,
    ['windows-1251', 'koi8-u', 'cp866', 'iso-8859-5'],
    'оеаинтсрвлкмдпуяіыьгзбчйхжшюцщэфъёїєјљњћђџґў',
    1,
  ),
  alphabet(/-Grek/, ['windows-1253', 'iso-8859-7'], 'αοτεινρσηπκμυςλίόάέδγήωύχθφώβξζψϊΐϋ', 2),
  alphabet(/-Hebr/, ['windows-1255'], 'יוהלמרתאבשנםעדקחפכסןגטצזךףץ', 4),
  alphabet(/-Arab/, ['windows-1256'], 'اليمونرتبةعدسفهكقأحجشطصىخإضزذثغءئظآؤپچگک', 4),
  alphabet(/-Thai/, ['windows-874'], 'านร่อกเงม้ยลวัีดทสติะปบคหแพขจใไชืุ็ูโำึถผซศ์ธณญษภฟฉฐๆฝฮ', 6),
  eastAsian(
    /-Jpan/,
    ['shift_jis', 'euc-jp'],
    [0xb0, 0xcf],
    /[ぁ-んァ-ヶー日本語年月会社見積書請求資料東京様御議注文報告契約]/,
  ),
  eastAsian(
    /-Hans/,
    ['gb18030'],
    [0xb0, 0xd7],
    /[的一是不了在人有我他这个们中来上大为和国到以时要会可你对年发后作文件好请谢报告合同票附测试公司资料议北京新建档夹本说明图片照表单据项目计划方案简历工程数录名称价格产品务理月日]/,
  ),
  eastAsian(
    /-Hant/,
    ['big5'],
    [0xa4, 0xc6],
    /[的一是不了在人有我他這個們中來上大為和國到以時要會可你對年發後作文件好請謝報告合同票附測試公司資料議台北]/,
  ),
  eastAsian(
    /-Kore/,
    ['cp949'],
    [0xb0, 0xc8],
    /[이다의는에을를하가고지한서로기사은도리자니수시대인어정일보안녕세요합습입문국글파회계약견적첨부감료]/,
  ),
];
const READINGS: Reading[] = LANGUAGES.flatMap((language) =>
  language.encodings.map((encoding, rank) => ({ language, encoding, rank })),
);

function isLetter(character: string): boolean {
  return /[\p{L}\p{M}]/u.test(character);
}

function ownCost(character: string, language: Language): number {
  if (character < '\x80') return ASCII;
  if (/[\ufffd\p{Cc}\p{Co}]/u.test(character)) return IMPOSSIBLE;
  return language.cost(character) ?? (/[€£§°©®«»„“”‘’–—…•·×±²³½µºª№¿¡™\xa0،]/.test(character) ? SYMBOL : FOREIGN);
}

function pairCost(before: string, character: string, after: string, { latin }: Language): number {
  const asciiCount = Number(before < '\x80') + Number(character < '\x80');
  if (asciiCount === 2) return 0;
  if (MISPLACED.test(before + character)) return ODD_NEIGHBOUR;
  if (!isLetter(before)) return 0;
  if (!isLetter(character))
    return isLetter(after) && !/[\0-\x7f’–—\xa0\u3000-\uffff]/.test(character) ? ODD_NEIGHBOUR : 0;
  const wrongCase = /\p{Ll}/u.test(before) && /\p{Lu}/u.test(character) ? ODD_NEIGHBOUR : 0;
  if (latin) return wrongCase + (asciiCount === 0 ? ASCII : 0);
  return wrongCase + (asciiCount === 1 ? ODD_NEIGHBOUR : 0);
}

function surprise(text: string, language: Language, limit: number): number {
  let total = 0;
  for (let at = 0; at < text.length && total < limit; at++) {
    total += ownCost(text.charAt(at), language);
    total += pairCost(text.charAt(at - 1), text.charAt(at), text.charAt(at + 1), language);
  }
  return total;
}

/** Only the words that are not ASCII tell code pages apart. */
function sampleOf(bytes: Buffer, length: number): Buffer {
  let sample = '';
  for (const [word] of bytes.toString('latin1').matchAll(/[@-~]?[\x80-\xff]+(?:[!-~][\x80-\xff]+){0,99}[!-~]{0,2}/g)) {
    sample += `${word} `;
    if (sample.length > length) break;
  }
  return Buffer.from(sample.slice(0, 2 * length), 'latin1');
}

/** How much more each reading surprises than the best one, up to `most`. */
function handicaps(textIn: (encoding: string) => string, most: number): number[] {
  let best = Infinity;
  const costs = READINGS.map(({ language, encoding }) => {
    const cost = surprise(textIn(encoding), language, best + most);
    best = Math.min(best, cost);
    return cost;
  });
  return costs.map((cost) => Math.min(cost - best, most));
}

/** `zh-TW` is `zh-Hant`, and `de-CH` is `de-Latn`. */
function withScript(locale: string): string {
  try {
    const { language, script } = new Intl.Locale(locale).maximize();
    return `${language}-${script}`;
  } catch {
    return '';
  }
}

/** A handicap for each reading that does not fit, unless none does. */
function unless(fits: (reading: Reading) => boolean, handicap: number): number[] {
  const anyFits = READINGS.some(fits);
  return READINGS.map((reading) => (anyFits && !fits(reading) ? handicap : 0));
}

/** The last character of a text's head may be cut. */
function isUnicode(text: Buffer): boolean {
  return isUtf8(text) || (text.length >= CLUE_BYTES && !text.toString().slice(0, -1).includes('\ufffd'));
}

/** What the clues hold against each reading. It is bounded, since one job may well hold several languages. */
function handicapsBy({ locales, charsets, texts }: Clues, own: Buffer): number[] {
  const joined = (list: Buffer[]): Buffer =>
    sampleOf(Buffer.concat(list.flatMap((text) => [text, Buffer.from(' ')])), CLUE_SAMPLE_BYTES);
  const unicode = joined(texts.filter(isUnicode)).toString();
  const legacy = joined(texts.filter((text) => !isUnicode(text) && !own.includes(text)));
  const tags = locales.map(withScript);
  const labels = charsets.map((label) => SAME_ENCODING[label] ?? label);
  const lists = [
    handicaps(() => unicode, WEIGHT.text),
    handicaps((encoding) => iconv.decode(legacy, encoding), WEIGHT.text),
    unless(({ language }) => tags.some((tag) => language.locales.test(tag)), WEIGHT.locale),
    unless(({ language }) => labels.some((label) => language.encodings.includes(label)), WEIGHT.label),
  ];
  const sums = READINGS.map((_, index) => lists.reduce((sum, list) => sum + (list[index] ?? 0), 0));
  const least = Math.min(...sums);
  return sums.map((sum) => Math.min(sum - least, WEIGHT.all));
}

/** The legacy code page in which the bytes read most like a language, and like the one that the clues point to. */
export function guessCodePage(bytes: Buffer, clues: Clues): string {
  const sample = sampleOf(bytes, SAMPLE_BYTES);
  const byClues = handicapsBy(clues, bytes.subarray(0, CLUE_BYTES));
  let best = { encoding: 'windows-1252', cost: Infinity };
  for (const [index, { language, encoding, rank }] of READINGS.entries()) {
    const handicap = language.rarity + rank + (byClues[index] ?? 0);
    const cost = handicap + surprise(iconv.decode(sample, encoding), language, best.cost);
    if (cost < best.cost) best = { encoding, cost };
  }
  return best.encoding;
}
