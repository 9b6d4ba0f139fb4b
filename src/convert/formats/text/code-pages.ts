import iconv from 'iconv-lite';

// Statistical detectors need a paragraph, but a subject or a file name has a few letters. So each code page is tried
// for each language, and the reading that surprises least wins. Costs are roughly bits of surprise.

interface Language {
  encodings: string[];
  /** What a character of its own costs; undefined for others. */
  cost: (character: string) => number | undefined;
  latin: boolean;
  /** A handicap that settles ties for the more widespread language. */
  rarity: number;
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

/** `letters` are in lower case, the most frequent first. */
function alphabet(encodings: string[], letters: string, rarity: number): Language {
  const latin = /\p{sc=Latin}/u.test(letters);
  const cost = (character: string): number | undefined => {
    const lower = character === 'İ' ? 'ı' : character.toLowerCase();
    const rank = letters.indexOf(lower);
    if (rank < 0) return undefined;
    return (latin ? 4 + rank * 0.3 : 3 + rank * 0.15) + (lower === character ? 0 : 1);
  };
  return { encodings, cost, latin, rarity };
}

/** Each national standard keeps its everyday characters together, in the range `everyday` of the first encoding. */
function eastAsian(encodings: [string, ...string[]], everyday: [number, number], frequent: RegExp): Language {
  const cost = (character: string): number | undefined => {
    if (frequent.test(character)) return 7;
    if (/[\u3000-\u3011\u30fb\uff01-\uff5e]/.test(character)) return SYMBOL;
    if (/[\uff66-\uff9f]/.test(character)) return 7.5;
    const [lead = 0, trail = 0] = iconv.encode(character, encodings[0]);
    const extension = trail < 0xa1 && encodings[0] !== 'big5';
    return lead >= everyday[0] && lead <= everyday[1] && !extension ? 11.5 : undefined;
  };
  return { encodings, cost, latin: false, rarity: 1 };
}

const WESTERN = ['windows-1252', 'cp850', 'macintosh'];
const CENTRAL = ['windows-1250', 'iso-8859-2', 'cp852'];
const LANGUAGES = [
  ...['üäöß', 'éèàêçôîùûâœëï', 'óíáéñúü', 'ãçéáíóêõúàâô', 'àèùòéì', 'äåöé', 'øåæé', 'ëéï'].map((letters) =>
    alphabet(WESTERN, letters, 0),
  ),
  alphabet(['windows-1252'], 'ðáíþéóöæúý', 4),
  ...['łęąóżśćńź', 'íáěéřžýčšůúňťďó', 'áíčéýžšľúťňôäóď', 'éáöóőüíúű', 'čšžćđ', 'ăîşţâ'].map((letters) =>
    alphabet(CENTRAL, letters, 1.5),
  ),
  alphabet(['windows-1254'], 'ıüşçğöâ', 2),
  ...['ėšųįžąūčę', 'āēīšūņļžķģč'].map((letters) => alphabet(['windows-1257'], letters, 4)),
  alphabet(['windows-1251', 'koi8-u', 'cp866', 'iso-8859-5'], 'оеаинтсрвлкмдпуяіыьгзбчйхжшюцщэфъёїєјљњћђџґў', 1),
  alphabet(['windows-1253', 'iso-8859-7'], 'αοτεινρσηπκμυςλίόάέδγήωύχθφώβξζψϊΐϋ', 2),
  alphabet(['windows-1255'], 'יוהלמרתאבשנםעדקחפכסןגטצזךףץ', 4),
  alphabet(['windows-1256'], 'اليمونرتبةعدسفهكقأحجشطصىخإضزذثغءئظآؤپچگک', 4),
  alphabet(['windows-874'], 'านร่อกเงม้ยลวัีดทสติะปบคหแพขจใไชืุ็ูโำึถผซศ์ธณญษภฟฉฐๆฝฮ', 6),
  eastAsian(['euc-jp', 'shift_jis'], [0xb0, 0xcf], /[ぁ-んァ-ヶー日本語年月会社見積書請求資料東京様御議注文報告契約]/),
  eastAsian(
    ['gb18030'],
    [0xb0, 0xd7],
    /[的一是不了在人有我他这个们中来上大为和国到以时要会可你对年发后作文件好请谢报告合同票附测试公司资料议北京]/,
  ),
  eastAsian(
    ['big5'],
    [0xa4, 0xc6],
    /[的一是不了在人有我他這個們中來上大為和國到以時要會可你對年發後作文件好請謝報告合同票附測試公司資料議台北]/,
  ),
  eastAsian(
    ['cp949'],
    [0xb0, 0xc8],
    /[이다의는에을를하가고지한서로기사은도리자니수시대인어정일보안녕세요합습입문국글파회계약견적첨부감료]/,
  ),
];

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
function sampleOf(bytes: Buffer): Buffer {
  let sample = '';
  for (const [word] of bytes.toString('latin1').matchAll(/[@-~]?[\x80-\xff]+(?:[!-~][\x80-\xff]+){0,99}[!-~]{0,2}/g)) {
    sample += `${word} `;
    if (sample.length > SAMPLE_BYTES) break;
  }
  return Buffer.from(sample.slice(0, 2 * SAMPLE_BYTES), 'latin1');
}

/** The legacy code page in which the bytes read most like a language. */
export function guessCodePage(bytes: Buffer): string {
  const sample = sampleOf(bytes);
  let best = { encoding: 'windows-1252', cost: Infinity };
  for (const language of LANGUAGES) {
    for (const [rank, encoding] of language.encodings.entries()) {
      const cost = language.rarity + rank + surprise(iconv.decode(sample, encoding), language, best.cost);
      if (cost < best.cost) best = { encoding, cost };
    }
  }
  return best.encoding;
}
