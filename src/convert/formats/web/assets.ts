// Joins HTML with the pictures and style sheets that come with it. Style sheets are written into the page. Pictures
// get a `cid:` address, as in a mail, so that one which is used a thousand times is there once.
// Every other address stays as it is, and `clean.ts` blocks it.
import { Parser } from 'htmlparser2';
import type { Resource } from '../../engines/chromium/tab.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import { decodeText } from '../text/decode.ts';
import { checkPicture } from './picture-limit.ts';
import { checkPrintable } from './printed.ts';

/** A file that a page may use. */
export interface Asset {
  /** What the addresses in it are relative to. */
  location: string;
  mediaType: string;
  charset?: string | undefined;
  read: () => Promise<Buffer>;
}

/** The file that an address means, where it is written in the file at the location `from`. */
export type FindAsset<Found extends Asset> = (address: string, from: string) => Found | undefined;

/** Replaces a stretch of a text, unless it gives nothing. */
interface Edit {
  start: number;
  end: number;
  make: () => Promise<string | undefined> | string | undefined;
}

type Attributes = Record<string, string>;

const WEB_PICTURE = /^image\/(a?png|jpeg|gif|webp|avif|bmp|svg\+xml|x-icon|vnd\.microsoft\.icon)$/;
const PICTURE_ATTRIBUTES = new Map([
  ['img', ['src']],
  ['input', ['src']],
  ['image', ['href', 'xlink:href']],
]);
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const QUOTED = String.raw`"[^"\n]*"|'[^'\n]*'`;
const CSS_URL = String.raw`url\(\s*(?:${QUOTED}|[^\s"'()]*)\s*\)`;
// Comments are matched so that nothing inside them is.
const URLS = new RegExp(`${COMMENT}|(${CSS_URL})`, 'gi');
const IMPORTS = new RegExp(String.raw`${COMMENT}|@import\s*(${CSS_URL}|${QUOTED})([^;{}]*);?`, 'gi');
const CHARSET = /^@charset "([\w-]+)"/;

function addressIn(token: string): string {
  const inner = /^url\(/i.test(token) ? token.slice('url('.length, -1).trim() : token;
  return /^["']/.test(inner) ? inner.slice(1, -1) : inner;
}

/** The rules under the conditions that follow the address of their `@import`. */
function underConditions(css: string, conditions: string): string {
  const [, layer, name = '', supports, media] =
    /^\s*(layer\b(?:\(([^)]*)\))?)?\s*(?:supports(\((?:[^()]|\([^()]*\))*\)))?\s*(.*)$/is.exec(conditions) ?? [];
  const atRules = [layer && `@layer ${name}`, supports && `@supports ${supports}`, media && `@media ${media}`];
  return atRules.reduce<string>((inner, atRule) => (atRule ? `${atRule} {\n${inner}\n}` : inner), css);
}

function openingTag(name: string, attributes: Attributes, isEmpty = false): string {
  const escaped = (value: string): string => value.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${written.join('')}${isEmpty ? '/' : ''}>`;
}

/** An element for each sheet, so that an unclosed rule in one cannot swallow the next. */
function styleElements(sheets: string[], { media = 'all' }: Attributes): string {
  const opening = openingTag('style', { media });
  return sheets.map((css) => `${opening}${css.replace(/<\/(?=style)/gi, '<\\/')}</style>`).join('');
}

export class Assets<Found extends Asset = Asset> {
  /** By the id in their `cid:` address. */
  readonly pictures = new Map<string, Resource>();
  /** The style sheets that were written into the page, and the pictures that the pages turned out to show. */
  readonly shown = new Set<Found>();
  readonly #ids = new Map<Found, string>();
  readonly #sheets = new Set<Found>();
  #inserted = { sheets: 0, length: 0 };

  constructor(
    private readonly find: FindAsset<Found>,
    private readonly limits: Limits,
  ) {}

  /** The HTML at this location, with its assets. */
  async join(html: string, location: string): Promise<string> {
    let joined = '';
    let copied = 0;
    for (const { start, end, make } of this.#editsOf(html, location)) {
      const made = start < copied ? undefined : await make();
      if (made === undefined) continue;
      joined += html.slice(copied, start) + made;
      copied = end;
    }
    for (const [picture, id] of this.#ids) {
      const content = await picture.read();
      await checkPicture(content, this.limits);
      this.pictures.set(id, { content, mediaType: picture.mediaType });
    }
    return joined + html.slice(copied);
  }

  /** To be called once the page is printed, with the ids of the pictures that are on it. */
  markShown(ids: string[]): void {
    const seen = new Set(ids);
    for (const sheet of this.#sheets) this.shown.add(sheet);
    for (const [picture, id] of this.#ids) if (seen.has(id)) this.shown.add(picture);
  }

  #editsOf(html: string, from: string): Edit[] {
    const edits: Edit[] = [];
    let style: { start: number; attributes: Attributes; css: string } | undefined;
    const onopentag = (name: string, attributes: Attributes): void => {
      const [start, end] = [parser.startIndex, parser.endIndex + 1];
      const isEmpty = html[end - 2] === '/';
      if (name === 'style') style = { start, attributes, css: '' };
      else if (name === 'link') edits.push({ start, end, make: () => this.#link(attributes, from) });
      else if (PICTURE_ATTRIBUTES.has(name) || 'background' in attributes || 'style' in attributes)
        edits.push({ start, end, make: () => this.#tag(name, attributes, isEmpty, from) });
    };
    const ontext = (text: string): void => {
      if (style) style.css += text;
    };
    const onclosetag = (): void => {
      if (!style) return;
      const { start, attributes, css } = style;
      edits.push({ start, end: parser.endIndex + 1, make: () => this.#style(css, attributes, from) });
      style = undefined;
    };
    const parser: Parser = new Parser({ onopentag, ontext, onclosetag }, { recognizeSelfClosing: true });
    parser.end(html);
    return edits;
  }

  #picture(address: string, from: string): string | undefined {
    const found = this.find(address.trim(), from);
    if (!found || !WEB_PICTURE.test(found.mediaType)) return undefined;
    const id = this.#ids.get(found) ?? `asset-${this.#ids.size}`;
    this.#ids.set(found, id);
    return `cid:${id}`;
  }

  #withPictures(css: string, from: string): string {
    return css.replace(URLS, (whole, token?: string) => {
      const address = token && this.#picture(addressIn(token), from);
      return address ? `url(${address})` : whole;
    });
  }

  #tag(name: string, attributes: Attributes, isEmpty: boolean, from: string): string | undefined {
    const changed = { ...attributes };
    for (const key of PICTURE_ATTRIBUTES.get(name) ?? ['background']) {
      const address = attributes[key];
      if (address) changed[key] = this.#picture(address, from) ?? address;
    }
    if (attributes.style) changed.style = this.#withPictures(attributes.style, from);
    const isSame = Object.keys(changed).every((key) => changed[key] === attributes[key]);
    return isSame ? undefined : openingTag(name, changed, isEmpty);
  }

  async #style(css: string, attributes: Attributes, from: string): Promise<string | undefined> {
    const sheets = await this.#withImports(css, from, []);
    return sheets.length === 1 && sheets[0] === css ? undefined : styleElements(sheets, attributes);
  }

  async #link(attributes: Attributes, from: string): Promise<string | undefined> {
    const { rel = '', href = '' } = attributes;
    if (!/stylesheet/i.test(rel) || /alternate/i.test(rel) || 'disabled' in attributes) return undefined;
    const sheets = await this.#load(href, from, []);
    return sheets && styleElements(sheets, attributes);
  }

  /** The sheets that this one imports, followed by itself. `importers` are those that led to it. */
  async #withImports(css: string, from: string, importers: Found[]): Promise<string[]> {
    const sheets: string[] = [];
    let own = '';
    let copied = 0;
    for (const { 0: rule, 1: token, 2: conditions = '', index } of css.matchAll(IMPORTS)) {
      const imported = token && (await this.#load(addressIn(token), from, importers));
      if (!imported) continue;
      for (const sheet of imported) sheets.push(underConditions(sheet, conditions));
      own += css.slice(copied, index);
      copied = index + rule.length;
    }
    return [...sheets, this.#withPictures(own + css.slice(copied), from)];
  }

  async #load(address: string, from: string, importers: Found[]): Promise<string[] | undefined> {
    const found = this.find(address.trim(), from);
    if (found?.mediaType !== 'text/css') return undefined;
    if (importers.includes(found)) return [];
    const bytes = await found.read();
    // A few sheets that import each other twice would make millions.
    checkLimit(this.limits, 'maxParts', ++this.#inserted.sheets);
    checkPrintable((this.#inserted.length += bytes.length));
    this.#sheets.add(found);
    const declared = found.charset ?? CHARSET.exec(bytes.toString('latin1', 0, 100))?.[1];
    return this.#withImports(await decodeText(bytes, { declared }), found.location, [...importers, found]);
  }
}
