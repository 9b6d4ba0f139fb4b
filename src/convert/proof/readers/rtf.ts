// The text of RTF files (RTF 1.9.1). It does not look into the styles, as writers repeat a style's formatting in place.
import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage, type Source } from '../stored.ts';
import { Fields } from './fields.ts';
import { Paragraphs, type Presence } from './paragraphs.ts';
import { walkRtf, type RtfVisitor } from './rtf-tokens.ts';
import { asSeen, SYMBOL_FONT } from './symbol-fonts.ts';

/** By the value of `\fcharset`. */
// prettier-ignore
const CODE_PAGES: Record<number, number> = {
  77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256, 186: 1257,
  204: 1251, 222: 874, 238: 1250,
};
const CHARACTERS = new Map([
  ...['tab', 'line', '~', 'emspace', 'enspace', 'qmspace', 'emdash', 'endash', 'bullet'].map((word) => [word, ' ']),
  ...['lquote', 'rquote', 'ldblquote', 'rdblquote'].map((word) => [word, "'"]),
  ...['chftn', 'chpgn', 'sectnum'].map((word) => [word, WORKED_OUT]),
  ['_', '-'],
] as [string, string][]);
const ENDS_PARAGRAPH = /^(par|cell|nestcell|row|sect|page|column)$/;
const NOT_PRINTED = /^(colortbl|stylesheet|info|pict|sp|nonshppict|nonesttables|xe|tc|template|revtbl|listtable)$/;
/** Destinations that are printed although `\*` marks them as unknown to old readers. */
const PRINTED = /^(fldinst|shpinst|shppict|shptxt|do|footnote|nesttableprops|ud)$/;
const DRAWS_TEXT = /^(wmetafile|emfblip|macpict|object|mmath|chdate|chdpl|chdpa|chtime|ffl)$/;
const ASIDES: [RegExp, Presence[]][] = [
  [/^((head|foot)er[lrf]?|listtext|pntext|pntxt[ab]|a?ftn(sepc?|cn))$/, ['optional', 'repeatable']],
  [/^(shprslt|result|upr)$/, ['optional']],
  [/^(footnote|shptxt|dptxbxtext)$/, []],
];

interface Group {
  destination: 'text' | 'fonts' | 'instruction' | 'none';
  font?: number;
  hidden?: boolean;
  deleted?: boolean;
  /** How many bytes after `\u` stand in for it. */
  fallback: number;
  end?: () => void;
}

class RtfText implements RtfVisitor {
  readonly #paragraphs: Paragraphs;
  readonly #fields: Fields;
  readonly #fonts = new Map<number | undefined, { name: string; codePage?: number }>();
  readonly #outer: Group[] = [];
  #group: Group = { destination: 'text', fallback: 1 };
  #endParagraph: () => void;
  #endHeaderRow: (() => void) | undefined;
  #codePage = 1252;
  #defaultFont: number | undefined;
  #starred = false;
  #toSkip = 0;
  /** Kept until the next word or brace, since two bytes may make one character. */
  #bytes = '';

  constructor(
    private readonly acceptChanges: boolean,
    private readonly add: AddPassage,
  ) {
    this.#paragraphs = new Paragraphs(add);
    this.#fields = new Fields((text) => this.#paragraphs.write(text), add);
    this.#endParagraph = this.#paragraphs.begin();
  }

  open(): void {
    this.#flush();
    this.#outer.push(this.#group);
    this.#group = { ...this.#group, end: undefined };
  }

  close(): void {
    this.#flush();
    this.#toSkip = 0;
    this.#group.end?.();
    this.#group = this.#outer.pop() ?? this.#group;
    if (this.#outer.length > 0) return;
    this.#breakParagraph();
    this.#group = { destination: 'none', fallback: 0 };
  }

  bytes(bytes: string): void {
    if (this.#group.destination !== 'none') this.#bytes += bytes.slice(this.#toSkip);
    this.#toSkip = Math.max(0, this.#toSkip - bytes.length);
  }

  word(word: string, value: number | undefined): void {
    this.#flush();
    const group = this.#group;
    const isUnknown = this.#starred && !PRINTED.test(word);
    this.#starred = word === '*';
    if (DRAWS_TEXT.test(word)) this.add(UNKNOWN_TEXT);
    if (isUnknown || NOT_PRINTED.test(word)) group.destination = 'none';
    if (group.destination === 'none') return;
    const character = CHARACTERS.get(word);
    if (character) this.#write(character);
    else if (ENDS_PARAGRAPH.test(word)) this.#breakParagraph();
    else if (word === 'u') {
      this.#write(String.fromCharCode(value ?? 32));
      this.#toSkip = group.fallback;
    } else {
      this.#format(word, value);
      this.#beginDestination(word);
    }
  }

  #format(word: string, value: number | undefined): void {
    const group = this.#group;
    if (word === 'uc') group.fallback = value ?? 1;
    else if (word === 'ansicpg' && value && iconv.encodingExists(`cp${value}`)) this.#codePage = value;
    else if (word === 'mac') this.#codePage = 10000;
    else if (word === 'deff') this.#defaultFont = value;
    else if (word === 'f') group.font = value;
    else if (word === 'fcharset') this.#fonts.set(group.font, { name: '', codePage: CODE_PAGES[value ?? 0] });
    else if (word === 'v') group.hidden = value !== 0;
    else if (word === 'deleted') group.deleted = value !== 0;
    else if (word === 'plain') Object.assign(group, { font: undefined, hidden: false, deleted: false });
    else if (word === 'trhdr') this.#endHeaderRow ??= this.#paragraphs.mark('repeatable');
    else if (word === 'trowd') {
      this.#endHeaderRow?.();
      this.#endHeaderRow = undefined;
    }
  }

  #beginDestination(word: string): void {
    const group = this.#group;
    if (group.end) return;
    if (word === 'fonttbl') group.destination = 'fonts';
    else if (word === 'field') {
      this.#fields.begin();
      group.end = (): void => this.#fields.end();
    } else if (word === 'fldinst') group.destination = 'instruction';
    else if (word === 'fldrslt') this.#fields.separate();
    const [, presences] = ASIDES.find(([pattern]) => pattern.test(word)) ?? [];
    if (presences) group.end = this.#paragraphs.aside(...presences);
  }

  #breakParagraph(): void {
    this.#endParagraph();
    this.#endParagraph = this.#paragraphs.begin();
  }

  #flush(): void {
    if (this.#bytes === '') return;
    const bytes = this.#bytes;
    this.#bytes = '';
    const font = this.#fonts.get(this.#group.font ?? this.#defaultFont) ?? { name: '' };
    if (this.#group.destination === 'fonts') {
      this.#fonts.set(this.#group.font, { ...font, name: (font.name + bytes.replace(';', '')).trim() });
    } else if (SYMBOL_FONT.test(font.name) || !/[\x80-\xff]/.test(bytes)) this.#write(bytes);
    else this.#write(iconv.decode(Buffer.from(bytes, 'latin1'), `cp${font.codePage ?? this.#codePage}`));
  }

  #write(text: string): void {
    const { destination, font = this.#defaultFont, hidden, deleted } = this.#group;
    if (destination === 'instruction') this.#fields.instruct(text);
    if (destination !== 'text' || hidden || (deleted && this.acceptChanges) || !this.#fields.showText) return;
    this.#paragraphs.write(asSeen(text, this.#fonts.get(font)?.name));
  }
}

export function read({ path, options }: Source, add: AddPassage): Promise<void> {
  return walkRtf(createReadStream(path, 'latin1'), new RtfText(options.trackedChanges === 'accept', add));
}
