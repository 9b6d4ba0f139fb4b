import { randomUUID } from 'node:crypto';
import { defaultTreeAdapter as tree, parse, serialize, type DefaultTreeAdapterTypes as Html } from 'parse5';

/** Gives the address under which the picture with this lower-cased content id is served, if there is one. */
export type FindPicture = (contentId: string, visible: boolean) => string | undefined;

export interface Cleaned {
  html: string;
  /** The addresses of pictures, frames and style sheets that are not in the file itself. */
  blocked: Set<string>;
}

const DROPPED = new Set(['script', 'meta', 'base', 'link', 'template', 'source', 'track']);
// What they hold is meant for readers that lack the feature, as this one does.
const FALLBACKS = new Set(['noscript', 'object', 'applet', 'video', 'audio', 'canvas', 'marquee']);
const FRAMES = new Set(['iframe', 'frame', 'embed']);
const SVG_USERS = new Set(['image', 'feImage', 'use']);
const LINK = /^(https?:|mailto:|#)/i;
const CSS_URL = /\burl\(\s*(?:"([^"]*)"|'([^']*)'|([^\s"'()]*))\s*\)/gi;
const CSS_IMPORT = /@import\s*["']([^"']*)["']/gi;
// Outlook writes "sans-serif" in quotes, which makes it the name of a font that nobody has.
const QUOTED_GENERIC = /(,\s?)["'](sans-serif|serif|monospace)["']/gi;
// XHTML may write these empty. Read as HTML, they would swallow the rest of the document.
const SELF_CLOSED = /<(title|script|style|textarea|iframe)(\s[^<>]*)?\/>/gi;
const BASE64 = /(?<=;base64,)[A-Za-z\d+/=\r\n]+/g;
// Tags that are never closed nest without end. Chromium gives up at twice this depth.
const DEEPEST = 256;
const HIDDEN = /(^|;)\s*(display\s*:\s*none|visibility\s*:\s*hidden)/i;

function attribute(element: Html.Element, name: string): string | undefined {
  return element.attrs.find((each) => each.name === name)?.value;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

class Cleaner {
  readonly blocked = new Set<string>();

  constructor(private readonly findPicture: FindPicture) {}

  /** Answers whether the element stays. */
  clean(element: Html.Element, visible: boolean): boolean {
    const { tagName } = element;
    if (tagName === 'link' && /stylesheet/i.test(attribute(element, 'rel') ?? '')) this.#block(element, 'href');
    if (DROPPED.has(tagName)) return false;
    if (FRAMES.has(tagName) || FALLBACKS.has(tagName)) {
      this.#block(element, 'src', 'data', 'srcdoc');
      element.tagName = 'span';
      element.attrs = [];
      return !FRAMES.has(tagName);
    }
    if (tagName === 'details') element.attrs = [{ name: 'open', value: '' }, ...element.attrs];
    if (tagName === 'style') {
      for (const node of element.childNodes) if (tree.isTextNode(node)) node.value = this.#css(node.value, visible);
    }
    element.attrs = element.attrs.flatMap((each) => {
      const value = this.#attribute(tagName, each.name, each.value, visible);
      return value === undefined ? [] : [{ ...each, value }];
    });
    return true;
  }

  #attribute(tagName: string, name: string, value: string, visible: boolean): string | undefined {
    if (name === 'srcset' || name === 'loading' || (tagName === 'details' && name === 'name')) return undefined;
    if (name === 'style') return this.#css(value, visible);
    const isPicture = name === 'src' || name === 'background' || (name === 'href' && SVG_USERS.has(tagName));
    if (isPicture) return this.#address(value, visible);
    return name !== 'href' || LINK.test(value.trim()) ? value : undefined;
  }

  #block(element: Html.Element, ...names: string[]): void {
    for (const address of names.map((name) => attribute(element, name))) if (address) this.blocked.add(address);
  }

  #css(css: string, visible: boolean): string {
    for (const [, address = ''] of css.matchAll(CSS_IMPORT)) this.#address(address, false);
    return css
      .replace(QUOTED_GENERIC, '$1$2')
      .replace(CSS_URL, (whole, double?: string, single?: string, bare?: string) => {
        const given = double ?? single ?? bare ?? '';
        // The address in a @namespace rule is only a name.
        const address = given.startsWith('http://www.w3.org/') ? given : this.#address(given, visible);
        return address === given ? whole : `url(${address ?? 'data:,'})`;
      });
  }

  #address(given: string, visible: boolean): string | undefined {
    const address = given.trim();
    if (/^(data:|#)/i.test(address)) return given;
    const id = /^cid:(.*)/is.exec(address)?.[1];
    const found = id && this.findPicture(decoded(id).replace(/^<|>$/g, '').toLowerCase(), visible);
    if (found) return found;
    if (address) this.blocked.add(address);
    return undefined;
  }
}

/** All below the parent in reading order, side by side, except that an element which holds only text keeps it. */
function flattened(parent: Html.ParentNode): Html.ChildNode[] {
  const flat: Html.ChildNode[] = [];
  const stack = parent.childNodes.toReversed();
  for (let node = stack.pop(); node; node = stack.pop()) {
    flat.push(node);
    if (!tree.isElementNode(node) || !node.childNodes.some((child) => tree.isElementNode(child))) continue;
    for (const child of node.childNodes.splice(0).reverse()) stack.push(child);
  }
  return flat;
}

function cleanTree(document: Html.Document, cleaner: Cleaner): void {
  const pending: [parent: Html.ParentNode, visible: boolean, depth: number][] = [[document, true, 0]];
  for (const [parent, parentVisible, depth] of pending) {
    parent.childNodes = (depth === DEEPEST ? flattened(parent) : parent.childNodes).filter((node) => {
      if (!tree.isElementNode(node)) return tree.isTextNode(node);
      const hidden = attribute(node, 'hidden') !== undefined || HIDDEN.test(attribute(node, 'style') ?? '');
      const visible = parentVisible && !hidden;
      if (!cleaner.clean(node, visible)) return false;
      pending.push([node, visible, depth + 1]);
      return true;
    });
  }
}

/**
 * Parses HTML as a browser does, takes out what points beyond the file, and points `cid:` addresses at their pictures.
 * This makes tidy pages and true warnings. Safety does not rest on it: the tab can neither run nor fetch anything.
 */
export function cleanHtml(html: string, findPicture: FindPicture = (): undefined => undefined): Cleaned {
  // The parser takes thirty bytes for each character of an attribute, so embedded pictures go around it.
  const payloads: string[] = [];
  const token = randomUUID();
  const light = html.replace(BASE64, (payload) => `${token}:${payloads.push(payload) - 1};`);
  const document = parse(light.replace(SELF_CLOSED, '<$1$2></$1>'), { scriptingEnabled: false });
  const cleaner = new Cleaner(findPicture);
  cleanTree(document, cleaner);
  // Without a doctype, Chromium keeps the quirks that old pages were written for.
  const doctype = String(document.mode) === 'quirks' ? '' : '<!doctype html>';
  const tokens = new RegExp(`${token}:(\\d+);`, 'g');
  const cleaned = serialize(document).replace(tokens, (_, index: string) => payloads[Number(index)] ?? '');
  return { html: doctype + cleaned, blocked: cleaner.blocked };
}
