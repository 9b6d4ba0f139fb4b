import { spawnSync } from 'node:child_process';

/** The same Han character is drawn differently in Japan, Korea, mainland China and Taiwan. */
export type Region = 'JP' | 'KR' | 'SC' | 'TC';

export interface SystemFont {
  path: string;
  /** Its place in a collection file. */
  index: number;
  name: string;
  weight: number;
  /** Ranges of code points as fontconfig prints them, until they are first needed. */
  charset: string | number[][];
}

// On fontconfig's scale.
const WEIGHT = { regular: 80, bold: 200 };
const LISTING_TIMEOUT_MS = 30_000;

let installed: SystemFont[] | undefined;
const rankings = new Map<string, SystemFont[]>();

/** Without fontconfig there are none. */
function listFonts(): SystemFont[] {
  const format = '%{file}\t%{index}\t%{postscriptname}\t%{weight}\t%{charset}\n';
  const { stdout } = spawnSync('fc-list', ['--format', format, ':outline=true:color=false:slant=0'], {
    maxBuffer: Infinity,
    timeout: LISTING_TIMEOUT_MS,
  });
  return String(stdout)
    .split('\n')
    .map((line) => {
      const [path = '', index, name = '', weight, charset = ''] = line.split('\t');
      return { path, index: Number(index), name, weight: Number(weight), charset };
    })
    .filter(({ path, index, weight }) => /\.(ttf|otf|ttc)$/i.test(path) && index <= 0xffff && weight >= 0);
}

function covers(font: SystemFont, codePoint: number): boolean {
  if (typeof font.charset === 'string') {
    font.charset = font.charset.split(' ').map((range) => range.split('-').map((hex) => parseInt(hex, 16)));
  }
  return font.charset.some(([first = 0, last = first]) => first <= codePoint && codePoint <= last);
}

function ranked(bold: boolean, region: Region): SystemFont[] {
  const families = [`NotoSansCJK${region.toLowerCase()}`, 'NotoSans', 'Noto', ''];
  const distance = ({ name, weight }: SystemFont): number =>
    1000 * families.findIndex((family) => name.startsWith(family)) +
    Math.abs(weight - WEIGHT[bold ? 'bold' : 'regular']);
  installed ??= listFonts();
  return installed.toSorted((a, b) => distance(a) - distance(b) || (a.name < b.name ? -1 : 1));
}

/** The best installed font that has all the code points. */
export function findSystemFont(codePoints: number[], bold: boolean, region: Region): SystemFont | undefined {
  const key = `${bold} ${region}`;
  const fonts = rankings.get(key) ?? ranked(bold, region);
  rankings.set(key, fonts);
  return fonts.find((font) => codePoints.every((codePoint) => covers(font, codePoint)));
}

const REGION_BY_TEXT: [RegExp, Region][] = [
  [/[\u3041-\u30fa]/, 'JP'],
  [/[\uac00-\ud7a3]/, 'KR'],
  [/[这们为说发对个时请谢报]/, 'SC'],
  [/[這們說發對來會國與]/, 'TC'],
];

/** The text tells where it can; else the reader's locale does. */
export function regionOf(text: string, locale: string): Region {
  const told = REGION_BY_TEXT.find(([telltale]) => telltale.test(text));
  if (told) return told[1];
  if (/^zh.*-(TW|HK|MO|Hant)/i.test(locale)) return 'TC';
  if (/^ja\b/.test(locale)) return 'JP';
  return /^ko\b/.test(locale) ? 'KR' : 'SC';
}
