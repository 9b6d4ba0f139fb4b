// The text that HTML stores, read by htmlparser2: neither Chromium nor the parser that prepares the page for it.
import * as dingbats from 'dingbat-to-unicode';
import { Parser } from 'htmlparser2';
import type { AddPassage } from '../stored.ts';
import { fontIn, hasTinyFont, isSignFont, mayHide, StyleSheets } from './hiding.ts';

const words = (list: string): Set<string> => new Set(list.split(' '));
const NEVER_SHOWN = words('script style title template iframe noframes noembed');
/** Drawn by the browser in its own way, or only in part. */
const MAYBE_SHOWN = words('select datalist textarea svg math dialog rp xml');
/** Printed again on each page that their table reaches. */
const REPEATED = words('thead tfoot');
const INLINE = words(
  'a abbr b bdi bdo big cite code del em font i ins kbd label mark nobr o:p q s small span strike strong tt u wbr',
);
/** A picture's placeholder, a field's content, and what stands for links where only text is printed. */
const SHOWN_ATTRIBUTES = ['alt', 'value', 'placeholder', 'label', 'href'];
const STYLE_SHEET = /<style\b[^<>]*>(.*?)(?:<\/style|$)/gis;
// XHTML may write these empty.
const SELF_CLOSED = /<(title|script|style|textarea|iframe)(\s[^<>]*)?\/>/gi;
// A table with this many columns may continue in groups, each of which repeats the first.
const MANY_COLUMNS = 6;

interface Element {
  tokens: string[];
  shown: 'yes' | 'maybe' | 'no';
  tiny: boolean;
  repeatable: boolean;
  /** Where the markup itself names one. */
  font?: string;
  /** The table row that it is in. */
  row?: { cells: number; columns: number; firstCell: string[] };
}

const DOCUMENT: Element = { tokens: [], shown: 'yes', tiny: false, repeatable: false };

function tokensOf(name: string, attributes: Record<string, string>): string[] {
  const classes = attributes.class?.match(/\S+/g) ?? [];
  const tokens = [name, `#${attributes.id}`, ...classes.map((one) => `.${one}`)];
  return [...tokens, ...Object.keys(attributes).map((one) => `[${one}`)].map((token) => token.toLowerCase());
}

/** What a font of signs shows for this text. Their codes also stand in the private area, from U+F000 on. */
function inSigns(text: string, font: string): string {
  return text.replace(
    /[!-~\xa1-\xff\uf021-\uf0ff]/g,
    (it) => dingbats.codePoint(font, it.charCodeAt(0) & 0xff)?.string ?? it,
  );
}

function showsOtherwise(element: Element, parent: Element): boolean {
  return element.shown !== parent.shown || element.tiny !== parent.tiny;
}

class HtmlReader {
  readonly #open: Element[] = [];
  /** How many of the open elements have each token. */
  readonly #around = new Map<string, number>();
  #text = '';

  constructor(
    private readonly styles: StyleSheets,
    private readonly add: AddPassage,
  ) {}

  get #current(): Element {
    return this.#open.at(-1) ?? DOCUMENT;
  }

  onopentag(name: string, attributes: Record<string, string>): void {
    const parent = this.#current;
    const tokens = tokensOf(name, attributes);
    const repeatable = parent.repeatable || REPEATED.has(name) || /position\s*:\s*fixed/i.test(attributes.style ?? '');
    const tiny = hasTinyFont(attributes.style ?? '') ?? parent.tiny;
    const font =
      fontIn(attributes.style ?? '') ?? (attributes.face ? fontIn(`font-family: ${attributes.face}`) : parent.font);
    const row = name === 'tr' ? { cells: 0, columns: 0, firstCell: [] } : parent.row;
    const element = { tokens, tiny, repeatable, font, row, shown: this.#shown(name, attributes, tokens, font) };
    if (!INLINE.has(name) || showsOtherwise(element, parent)) this.#endPassage();
    if (row && (name === 'td' || name === 'th')) {
      row.cells++;
      row.columns += Number(attributes.colspan) || 1;
    }
    this.#open.push(element);
    for (const token of tokens) this.#around.set(token, (this.#around.get(token) ?? 0) + 1);
    for (const attribute of SHOWN_ATTRIBUTES) {
      const text = attributes[attribute];
      if (text && !text.startsWith('data:')) this.add({ text, optional: true });
    }
    if (name === 'img' && !attributes.src?.startsWith('data:'))
      this.add({ text: attributes.src ?? '', optional: true });
    if (name === 'details') this.add({ text: 'Details', optional: true });
  }

  onclosetag(name: string): void {
    const parent = this.#open.at(-2) ?? DOCUMENT;
    if (!INLINE.has(name) || showsOtherwise(this.#current, parent)) this.#endPassage();
    const { row } = this.#current;
    if (name === 'tr' && row && row.columns >= MANY_COLUMNS) {
      // Word by word, since a whole passage would claim the one place where the cell is printed.
      for (const text of row.firstCell.join(' ').match(/\S+/g) ?? []) this.add({ text, optional: true });
    }
    for (const token of this.#open.pop()?.tokens ?? []) this.#around.set(token, (this.#around.get(token) ?? 1) - 1);
  }

  ontext(text: string): void {
    const { shown, font = '' } = this.#current;
    if (shown !== 'no') this.#text += isSignFont(font) ? inSigns(text, font) : text;
    if (shown === 'maybe' && this.styles.namesSymbol) this.add({ text: inSigns(text, 'symbol'), optional: true });
  }

  onend(): void {
    this.#endPassage();
  }

  #shown(name: string, attributes: Record<string, string>, tokens: string[], font?: string): Element['shown'] {
    if (NEVER_SHOWN.has(name)) return 'no';
    if (this.#current.shown !== 'yes') return this.#current.shown;
    // A page that hides its whole body waits for a script, and is printed all the same.
    if (name === 'html' || name === 'body') return 'yes';
    const mayBeHidden =
      MAYBE_SHOWN.has(name) ||
      'hidden' in attributes ||
      mayHide(attributes.style ?? '') ||
      (isSignFont(font) && font !== 'symbol') ||
      this.styles.hides(tokens, this.#around);
    return mayBeHidden ? 'maybe' : 'yes';
  }

  #endPassage(): void {
    const { shown, tiny, repeatable, row } = this.#current;
    if (row?.cells === 1) row.firstCell.push(this.#text);
    if (this.#text.trim()) this.add({ text: this.#text, optional: shown !== 'yes' || tiny, repeatable });
    this.#text = '';
  }
}

export function readHtml(given: string, add: AddPassage): void {
  const html = given.replace(SELF_CLOSED, '<$1$2></$1>');
  const styles = new StyleSheets();
  for (const [, css = ''] of html.matchAll(STYLE_SHEET)) styles.add(css);
  for (const text of styles.generated) add({ text, optional: true, repeatable: true });
  new Parser(new HtmlReader(styles, add)).end(html);
}
