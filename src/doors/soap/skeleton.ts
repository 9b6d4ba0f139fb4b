import type { QualifiedAttribute, QualifiedTag } from 'sax';
import { DocgateError } from '../../errors.ts';
import { xmlElement, xmlText, type XmlNode } from '../../xml-writer.ts';
import { isTrue, NAMESPACE, XOP } from '../../wire/soap/xml.ts';
import { decodeBase64 } from './base64.ts';
import type { Documents } from './documents.ts';
import { invalid } from './fault.ts';
import type { XmlEvent } from './xml-events.ts';

/** An element of the skeleton: the request's XML with a token in place of each document's content. */
export interface XmlElement {
  uri: string;
  name: string;
  prefix: string;
  /** The prefixes in scope. Those of its ancestors are inherited properties. */
  namespaces: Record<string, string>;
  attributes: QualifiedAttribute[];
  text: string;
  children: XmlElement[];
}

/** The element whose text is a file, and so is spooled. It may be in any of these namespaces. */
export interface ContentElement {
  name: string;
  uris: string[];
}

export const DOCGATE_CONTENT: ContentElement = { name: 'content', uris: [NAMESPACE] };

const XSI = 'http://www.w3.org/2001/XMLSchema-instance';

/** Our requests are five deep, and signed security headers about a dozen. */
const MAX_DEPTH = 32;
/** Twice what 5,000 documents with long names need. */
const MAX_SIZE = 4 * 1024 * 1024;
/** Charged for each element and attribute, so that a flood of tiny ones reaches the cap too. */
const NODE_SIZE = 64;
const CID = 'cid:';

export function attributeOf(element: XmlElement, uri: string, name: string): string | undefined {
  return element.attributes.find((attribute) => attribute.uri === uri && attribute.local === name)?.value.trim();
}

export function isNil(element: XmlElement): boolean {
  return isTrue(attributeOf(element, XSI, 'nil'));
}

/** The element as XML without prefixes, attributes or nil elements: toolkits differ in these, and they say nothing. */
export function plainXml(element: XmlElement, parentUri = ''): string {
  return xmlText([plainNode(element, parentUri)]);
}

function plainNode(element: XmlElement, parentUri: string): XmlNode {
  const xmlns = element.uri === parentUri ? undefined : element.uri;
  const text = element.children.length > 0 || !parentUri ? element.text.trim() : element.text;
  const children = element.children.filter((child) => !isNil(child)).map((child) => plainNode(child, element.uri));
  return xmlElement(element.name, [text, ...children], { xmlns });
}

export class SkeletonReader {
  readonly #events: AsyncIterator<XmlEvent, void>;
  readonly #documents: Documents;
  readonly #content: ContentElement;
  #size = 0;

  constructor(events: AsyncIterator<XmlEvent, void>, documents: Documents, content: ContentElement) {
    this.#events = events;
    this.#documents = documents;
    this.#content = content;
  }

  /** `onRoot` sees the root element as soon as it opens, and may refuse it. */
  async read(onRoot: (root: XmlElement) => void): Promise<XmlElement> {
    const first = await this.#next();
    if (first?.kind !== 'open') throw invalid('The request holds no XML. Send a SOAP envelope.');
    const root = this.#element(first.tag);
    onRoot(root);
    await this.#fill(root, this.#inside(root, 1));
    if (await this.#next()) throw invalid('The request goes on after its envelope. Send one envelope only.');
    return root;
  }

  async #fill(element: XmlElement, pieces: AsyncIterable<string>): Promise<void> {
    for await (const piece of pieces) {
      this.#charge(piece.length);
      // A slice would keep the whole chunk of base64 that it was cut from alive.
      element.text += structuredClone(piece);
    }
  }

  /** Yields the element's own text, and adds its children to it on the way. */
  async *#inside(element: XmlElement, depth: number): AsyncGenerator<string> {
    if (depth > MAX_DEPTH) {
      throw new DocgateError('LIMIT_EXCEEDED', `The XML is nested more than ${MAX_DEPTH} deep. Follow the WSDL.`);
    }
    for (let event = await this.#next(); event && event.kind !== 'close'; event = await this.#next()) {
      if (event.kind === 'text') {
        yield event.text;
        continue;
      }
      const child = this.#element(event.tag);
      element.children.push(child);
      const isContent = child.name === this.#content.name && this.#content.uris.includes(child.uri);
      if (isContent) await this.#spool(child, element, depth + 1);
      else await this.#fill(child, this.#inside(child, depth + 1));
    }
  }

  async #spool(content: XmlElement, document: XmlElement, depth: number): Promise<void> {
    const name = document.children.find((child) => child.name === 'name')?.text ?? 'a document';
    const pieces = this.#inside(content, depth);
    const start = await startOf(pieces, CID.length);
    // A swaRef: the text is the attachment's address. Base64 has no colon.
    if (start.toLowerCase().startsWith(CID)) {
      await this.#fill(content, resumed(start, pieces));
      content.text = this.#documents.refer(content.text.trim());
      return;
    }
    const include = content.children.find((child) => child.uri === XOP && child.name === 'Include');
    const href = attributeOf(include ?? content, '', 'href');
    if (start === '' && href !== undefined) {
      content.children = content.children.filter((child) => child !== include);
      content.text = this.#documents.refer(href);
      return;
    }
    content.text = await this.#documents.spool(decodeBase64(resumed(start, pieces), name));
  }

  #element(tag: QualifiedTag): XmlElement {
    const attributes = Object.values(tag.attributes);
    this.#charge(NODE_SIZE + tag.name.length + tag.uri.length);
    for (const { name, value } of attributes) this.#charge(NODE_SIZE + name.length + value.length);
    return {
      uri: tag.uri,
      name: tag.local,
      prefix: tag.prefix,
      namespaces: tag.ns,
      attributes,
      text: '',
      children: [],
    };
  }

  #charge(size: number): void {
    this.#size += size;
    if (this.#size <= MAX_SIZE) return;
    throw new DocgateError(
      'LIMIT_EXCEEDED',
      `Apart from its documents the envelope is too large (over ${MAX_SIZE} characters). ` +
        `Put each file in the element "${this.#content.name}" of the namespace ${this.#content.uris[0]}.`,
    );
  }

  async #next(): Promise<XmlEvent | undefined> {
    const next = await this.#events.next();
    return next.done ? undefined : next.value;
  }
}

/** Reads past leading white space until it has `length` characters or the text ends. */
async function startOf(pieces: AsyncIterator<string>, length: number): Promise<string> {
  let start = '';
  while (start.length < length) {
    const next = await pieces.next();
    if (next.done) break;
    start = (start + next.value).trimStart();
  }
  return start;
}

async function* resumed(start: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield start;
  yield* rest;
}
