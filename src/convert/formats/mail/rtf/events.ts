import iconv from 'iconv-lite';
import { tokensOf } from './tokens.ts';

/** What holds inside one pair of braces. */
export interface Group {
  /** Where its text goes: `body`, `ignored`, or the control word that opened it. */
  destination: string;
  /** The last value of each control word, 1 for one without. */
  words: Record<string, number | undefined>;
}

export type RtfEvent = { group: Group } & ({ text: string } | { word: string; value: number } | { closed: true });

const IGNORED =
  /^(stylesheet|info|listtable|listoverridetable|revtbl|filetbl|nonshppict|nonesttables|pn|shprslt|xe|tc|mhtmltag|objdata)$/;
const DESTINATIONS = /^(fonttbl|colortbl|htmltag|pict|fldinst|sp)$/;
/** Marked as optional, but with something to show. */
const TRANSPARENT = /^(shppict|shpinst|nesttableprops)$/;
const CHARACTER_FORMAT = ['b', 'i', 'ul', 'strike', 'super', 'sub', 'v', 'cf', 'highlight', 'fs', 'f'];
const PARAGRAPH_FORMAT = ['intbl', 'qc', 'qr', 'qj', 'li', 'rtlpar'];
// The rest are not used in groups, and would let a file make each group costly to copy.
const REMEMBERED = new Set([
  ...CHARACTER_FORMAT,
  ...PARAGRAPH_FORMAT,
  'fldrslt',
  'pntext',
  'listtext',
  'uc',
  'red',
  'green',
  'blue',
]);
const RESETS = new Map([
  ['plain', CHARACTER_FORMAT],
  ['pard', PARAGRAPH_FORMAT],
  ['ulnone', ['ul']],
  ['nosupersub', ['super', 'sub']],
  ['ql', ['qc', 'qr', 'qj']],
]);
const CHARACTERS = new Map(
  Object.entries({
    tab: '\t',
    emdash: '—',
    endash: '–',
    bullet: '•',
    lquote: '‘',
    rquote: '’',
    ldblquote: '“',
    rdblquote: '”',
    emspace: '\u2003',
    enspace: '\u2002',
    zwj: '\u200d',
    zwnj: '\u200c',
    '~': '\u00a0',
    _: '-',
  }),
);
const CODE_PAGE_BY_CHARSET: Record<number, number> = {
  0: 1252,
  77: 10000,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
};

function decode(bytes: string, codePage: number): string {
  const label = `cp${codePage}`;
  const encoding: string = codePage === 65001 ? 'utf-8' : iconv.encodingExists(label) ? label : 'cp1252';
  return iconv.decode(Buffer.from(bytes, 'latin1'), encoding);
}

function destinationAfter(word: string, isOptional: boolean, { destination }: Group): string {
  if (destination === 'ignored' || IGNORED.test(word)) return 'ignored';
  if (DESTINATIONS.test(word)) return word;
  return isOptional && !TRANSPARENT.test(word) ? 'ignored' : destination;
}

/** The control words and the text of an RTF file. Text is decoded by the charset of its font; a picture's is hex. */
export function* eventsOf(rtf: string): Generator<RtfEvent> {
  const outer: Group[] = [];
  const codePages = new Map<number | undefined, number | undefined>();
  const defaults = { ansicpg: 1252, deff: 0 };
  let group: Group = { destination: 'body', words: {} };
  let pending = '';
  let substitutes = 0;
  let isOptional = false;
  for (const token of tokensOf(rtf)) {
    if (token.kind === 'bytes') {
      pending += token.bytes.slice(substitutes);
      substitutes = Math.max(0, substitutes - token.bytes.length);
      continue;
    }
    if (pending) {
      const ofFont = group.destination === 'htmltag' ? undefined : codePages.get(group.words.f ?? defaults.deff);
      yield { group, text: decode(pending, ofFont ?? defaults.ansicpg) };
    }
    pending = '';
    substitutes = 0;
    if (token.kind === 'binary') yield { group, text: Buffer.from(token.bytes, 'latin1').toString('hex') };
    if (token.kind === 'open') {
      outer.push(group);
      group = { ...group, words: { ...group.words } };
    } else if (token.kind === 'close') {
      const closed = group;
      group = outer.pop() ?? group;
      if (closed.destination !== group.destination) yield { group: closed, closed: true };
      if (outer.length === 0) return;
    } else if (token.kind === 'word') {
      const { word, value = 1 } = token;
      group.destination = destinationAfter(word, isOptional, group);
      isOptional = word === '*';
      if (REMEMBERED.has(word)) group.words[word] = value;
      for (const reset of RESETS.get(word) ?? []) group.words[reset] = undefined;
      if (word === 'ansicpg' || word === 'deff') defaults[word] = value;
      if (word === 'fcharset') codePages.set(group.words.f, CODE_PAGE_BY_CHARSET[value]);
      if (word === 'u') substitutes = group.words.uc ?? 1;
      const text = word === 'u' ? String.fromCharCode(value & 0xffff) : CHARACTERS.get(word);
      yield text ? { group, text } : { group, word, value };
    }
  }
}
