import * as dingbats from 'dingbat-to-unicode';
import iconv from 'iconv-lite';
import type { SignTables } from './in-page/signs.ts';

const FONTS = ['symbol', 'wingdings', 'wingdings 2', 'wingdings 3', 'webdings'];
const CODES = Array.from({ length: 256 }, (_, code) => code);
/** Of two characters that look alike, the one that people search for, and that common fonts have. */
const USUAL: Record<string, string> = {
  '🗹': '☑',
  '🗷': '☒',
  '🗶': '✗',
  '🕿': '☎',
  '🖂': '✉',
  '🡨': '←',
  '🡪': '→',
  '🡩': '↑',
  '🡫': '↓',
};

function signsOf(font: string): string {
  const signs = CODES.map((code) => dingbats.codePoint(font, code)?.string ?? ' ');
  return signs.map((sign) => USUAL[sign] ?? sign).join('');
}

export const SIGN_TABLES: SignTables = {
  letters: iconv.decode(Buffer.from(CODES), 'windows-1252'),
  signs: FONTS.map((font) => [font, signsOf(font)]),
};
