import { MIMEType } from 'node:util';
import type { Addressing } from '../../wire/soap/addressing.ts';
import { SOAP_11, SOAP_12, type SoapVersion } from '../../wire/soap/envelope.ts';
import { MustUnderstandError, VersionMismatchError } from '../../wire/soap/fault.ts';
import type { Dialect } from '../../wire/soap/message.ts';
import { isTrue } from '../../wire/soap/xml.ts';
import { checkAddressing, isAddressing, readAddressing } from './addressing.ts';
import { decodeBase64 } from './base64.ts';
import { decodeXml } from './charset.ts';
import type { Documents } from './documents.ts';
import { invalid } from './fault.ts';
import { mimeParts, type MimePart } from './multipart.ts';
import { requireNamespace, wrongNamespace } from './namespaces.ts';
import { decodeQuotedPrintable } from './quoted-printable.ts';
import { isSecurity, isTimestamp, isUnchecked } from './security.ts';
import { attributeOf, DOCGATE_CONTENT, SkeletonReader, type ContentElement, type XmlElement } from './skeleton.ts';
import { xmlEvents } from './xml-events.ts';

/** The roles, in SOAP 1.1 and 1.2, that address a header to us. */
const OUR_ROLES = [
  '',
  'http://schemas.xmlsoap.org/soap/actor/next',
  `${SOAP_12.namespace}/role/next`,
  `${SOAP_12.namespace}/role/ultimateReceiver`,
];

/** Reads one request. */
export class RequestReader {
  readonly #type: MIMEType | undefined;
  readonly #content: ContentElement;
  readonly #mtom: boolean;
  #version: SoapVersion;
  #root: XmlElement | undefined;

  constructor(contentType = '', content: ContentElement = DOCGATE_CONTENT) {
    this.#content = content;
    this.#type = parseType(contentType);
    const lowered = contentType.toLowerCase();
    this.#version = lowered.includes(SOAP_12.mediaType) ? SOAP_12 : SOAP_11;
    this.#mtom = lowered.includes('application/xop+xml');
  }

  /** Starts as Content-Type suggests and follows the envelope, so that any fault fits. */
  get dialect(): Dialect {
    return { version: this.#version, mtom: this.#mtom, timestamp: this.security.some(isTimestamp) };
  }

  /** The envelope tells its own version, so any XML type will do, and so will none. */
  get hasSoapType(): boolean {
    return !this.#type || /^multipart\/related$|[/+]xml$/.test(this.#type.essence);
  }

  /** From the headers read so far, so that a fault in the body still relates to its request. */
  get addressing(): Addressing | undefined {
    return readAddressing(this.#headers());
  }

  /** What the Security headers read so far hold. */
  get security(): XmlElement[] {
    return this.#headers().flatMap((header) => (isSecurity(header) ? header.children : []));
  }

  /** The name of the body's element, once it has begun. */
  get operation(): string | undefined {
    return this.#blocksOf('Body')[0]?.name;
  }

  /** Spools the files to `documents` and returns the operation's element, all of which must be in `bodyNamespace`. */
  async read(body: AsyncIterable<Buffer>, documents: Documents, bodyNamespace?: string): Promise<XmlElement> {
    if (this.#type?.type === 'multipart') await this.#readMultipart(body, this.#type, documents);
    else await this.#readEnvelope(body, this.#type, documents);
    const { namespace } = this.#version;
    const headers = this.#headers();
    const unknown = headers
      .filter((header) => isTrue(attributeOf(header, namespace, 'mustUnderstand')) && !isAddressing(header))
      .flatMap((header) => (isSecurity(header) ? header.children.filter(isUnchecked) : [header]))
      .at(0);
    if (unknown) throw new MustUnderstandError(unknown.uri, unknown.name);
    checkAddressing(headers);
    const [operation, ...others] = this.#blocksOf('Body');
    const misplaced = this.#root?.children.find(({ name, uri }) => name === 'Body' && uri !== namespace);
    if (!operation && misplaced) throw wrongNamespace(misplaced, namespace);
    if (!operation || others.length > 0) throw invalid('The envelope needs a Body with one element: the operation.');
    // Before the attachments: one whose element is in the wrong namespace would look like a stray.
    if (bodyNamespace) requireNamespace(operation, bodyNamespace);
    documents.refuseStrays();
    return operation;
  }

  #blocksOf(name: 'Header' | 'Body'): XmlElement[] {
    const { namespace } = this.#version;
    const parts = this.#root?.children.filter((child) => child.uri === namespace && child.name === name) ?? [];
    return parts.flatMap((part) => part.children);
  }

  /** Those that are meant for us. */
  #headers(): XmlElement[] {
    const { namespace } = this.#version;
    return this.#blocksOf('Header').filter((header) =>
      OUR_ROLES.includes(attributeOf(header, namespace, 'actor') ?? attributeOf(header, namespace, 'role') ?? ''),
    );
  }

  async #readMultipart(body: AsyncIterable<Buffer>, type: MIMEType, documents: Documents): Promise<void> {
    const boundary = type.params.get('boundary');
    if (!boundary) throw invalid('The multipart Content-Type has no boundary. Add that parameter.');
    const start = bareId(type.params.get('start') ?? '');
    for await (const part of mimeParts(body, boundary)) {
      const id = bareId(part.headers['content-id']?.[0] ?? '');
      if (!this.#root && (!start || id === start)) {
        await this.#readEnvelope(contentOf(part, id), parseType(part.headers['content-type']?.[0]), documents);
      } else {
        await documents.attach(id, contentOf(part, id));
      }
    }
    if (!this.#root)
      throw invalid(`No part has the Content-ID <${start}>. Make "start" name the part with the envelope.`);
  }

  async #readEnvelope(body: AsyncIterable<Buffer>, type: MIMEType | undefined, documents: Documents): Promise<void> {
    const events = xmlEvents(decodeXml(body, type?.params.get('charset') ?? undefined));
    await new SkeletonReader(events, documents, this.#content).read((root) => {
      if (root.name !== 'Envelope') throw invalid(`The root element is "${root.name}". Wrap it in a SOAP Envelope.`);
      const version = [SOAP_11, SOAP_12].find(({ namespace }) => namespace === root.uri);
      if (!version) throw new VersionMismatchError(root.uri);
      this.#version = version;
      this.#root = root;
    });
  }
}

function contentOf(part: MimePart, id: string): AsyncIterable<Buffer> {
  const encoding = part.headers['content-transfer-encoding']?.[0]?.trim().toLowerCase() ?? 'binary';
  if (['binary', '8bit', '7bit'].includes(encoding)) return part.body;
  if (encoding === 'base64') return decodeBase64(latin1(part.body), id);
  if (encoding === 'quoted-printable') return decodeQuotedPrintable(latin1(part.body), id);
  throw invalid(`The part <${id}> has the Content-Transfer-Encoding "${encoding}". Use binary or base64.`);
}

async function* latin1(source: AsyncIterable<Buffer>): AsyncGenerator<string> {
  for await (const chunk of source) yield chunk.toString('latin1');
}

function bareId(contentId: string): string {
  return contentId.trim().replace(/^<|>$/g, '');
}

function parseType(contentType = ''): MIMEType | undefined {
  try {
    return new MIMEType(contentType);
  } catch {
    return undefined;
  }
}
