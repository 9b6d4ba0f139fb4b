import * as dingbats from 'dingbat-to-unicode';
import iconv from 'iconv-lite';
import type { SignTables } from './in-page/signs.ts';

const FONTS = ['symbol', 'wingdings', 'wingdings 2', 'wingdings 3', 'webdings'];
const FIRST_CODE = 0x21;
const LAST_CODE = 0xff;
const PRIVATE_AREA = 0xf000;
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

function tableOf(font: string): Record<string, string> {
  const table: Record<string, string> = {};
  for (let code = FIRST_CODE; code <= LAST_CODE; code++) {
    const sign = dingbats.codePoint(font, code)?.string;
    if (!sign) continue;
    // HTML holds a code as the letter that Windows has there, or as a private character.
    const spellings = [iconv.decode(Buffer.of(code), 'windows-1252'), String.fromCharCode(PRIVATE_AREA + code)];
    for (const spelling of spellings) if (spelling !== '\ufffd') table[spelling] = USUAL[sign] ?? sign;
  }
  return table;
}

export const SIGN_TABLES: SignTables = Object.fromEntries(FONTS.map((font) => [font, tableOf(font)]));
