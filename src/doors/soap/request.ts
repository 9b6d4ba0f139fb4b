import { MIMEType } from 'node:util';
import { SOAP_11, SOAP_12, type SoapVersion } from '../../wire/soap/envelope.ts';
import { decodeBase64 } from './base64.ts';
import { decodeXml } from './charset.ts';
import type { Documents } from './documents.ts';
import { EnvelopeError, invalid } from './fault.ts';
import { mimeParts, type MimePart } from './multipart.ts';
import { attributeOf, isTrue, SkeletonReader, type XmlElement } from './skeleton.ts';
import { xmlEvents } from './xml-events.ts';

/** How a request came, and so how it is answered. */
export interface Dialect {
  version: SoapVersion;
  mtom: boolean;
}

/** The roles, in SOAP 1.1 and 1.2, that address a header to us. */
const OUR_ROLES = [
  '',
  'http://schemas.xmlsoap.org/soap/actor/next',
  `${SOAP_12.namespace}/role/next`,
  `${SOAP_12.namespace}/role/ultimateReceiver`,
];

/** Reads one request. `dialect` starts as Content-Type suggests and follows the envelope, so that any fault fits. */
export class RequestReader {
  readonly dialect: Dialect;
  readonly #type: MIMEType | undefined;

  constructor(contentType = '') {
    this.#type = parseType(contentType);
    const lowered = contentType.toLowerCase();
    this.dialect = {
      version: lowered.includes(SOAP_12.mediaType) ? SOAP_12 : SOAP_11,
      mtom: lowered.includes('application/xop+xml'),
    };
  }

  /** Spools the files to `documents` and returns the operation's element. */
  async read(body: AsyncIterable<Buffer>, documents: Documents): Promise<XmlElement> {
    const root =
      this.#type?.type === 'multipart'
        ? await this.#readMultipart(body, this.#type, documents)
        : await this.#readEnvelope(body, this.#type, documents);
    const { namespace } = this.dialect.version;
    const blocksOf = (name: string): XmlElement[] =>
      root.children.filter((child) => child.uri === namespace && child.name === name).flatMap((part) => part.children);

    for (const header of blocksOf('Header')) refuseIfMandatory(header, namespace);
    const [operation, ...others] = blocksOf('Body');
    if (!operation || others.length > 0) throw invalid('The envelope needs a Body with one element: the operation.');
    documents.refuseStrays();
    return operation;
  }

  async #readMultipart(body: AsyncIterable<Buffer>, type: MIMEType, documents: Documents): Promise<XmlElement> {
    const boundary = type.params.get('boundary');
    if (!boundary) throw invalid('The multipart Content-Type has no boundary. Add that parameter.');
    const start = bareId(type.params.get('start') ?? '');
    let root: XmlElement | undefined;
    for await (const part of mimeParts(body, boundary)) {
      const id = bareId(part.headers['content-id']?.[0] ?? '');
      if (!root && (!start || id === start)) {
        root = await this.#readEnvelope(contentOf(part, id), parseType(part.headers['content-type']?.[0]), documents);
      } else {
        await documents.attach(id, contentOf(part, id));
      }
    }
    if (!root) throw invalid(`No part has the Content-ID <${start}>. Make "start" name the part with the envelope.`);
    return root;
  }

  #readEnvelope(body: AsyncIterable<Buffer>, type: MIMEType | undefined, documents: Documents): Promise<XmlElement> {
    const events = xmlEvents(decodeXml(body, type?.params.get('charset') ?? undefined));
    return new SkeletonReader(events, documents).read((root) => {
      if (root.name !== 'Envelope') throw invalid(`The root element is "${root.name}". Wrap it in a SOAP Envelope.`);
      const version = [SOAP_11, SOAP_12].find(({ namespace }) => namespace === root.uri);
      if (!version) {
        const known = `${SOAP_11.namespace} or ${SOAP_12.namespace}`;
        throw new EnvelopeError('VersionMismatch', `The Envelope has the namespace "${root.uri}". Use ${known}.`);
      }
      this.dialect.version = version;
    });
  }
}

function refuseIfMandatory(header: XmlElement, namespace: string): void {
  const role = attributeOf(header, namespace, 'actor') ?? attributeOf(header, namespace, 'role') ?? '';
  if (!OUR_ROLES.includes(role) || !isTrue(attributeOf(header, namespace, 'mustUnderstand'))) return;
  throw new EnvelopeError(
    'MustUnderstand',
    `The header {${header.uri}}${header.name} is not supported. Remove it, or its mustUnderstand attribute.`,
  );
}

function contentOf(part: MimePart, id: string): AsyncIterable<Buffer> {
  const encoding = part.headers['content-transfer-encoding']?.[0]?.trim().toLowerCase() ?? 'binary';
  if (['binary', '8bit', '7bit'].includes(encoding)) return part.body;
  if (encoding === 'base64') return decodeBase64(latin1(part.body), id);
  throw invalid(`The part <${id}> has the Content-Transfer-Encoding "${encoding}". Use binary or base64.`);
}

async function* latin1(source: AsyncIterable<Buffer>): AsyncGenerator<string> {
  for await (const chunk of source) yield chunk.toString('latin1');
}

function bareId(contentId: string): string {
  return contentId.trim().replace(/^<|>$/g, '');
}

/** The envelope tells its own version, so a missing or odd Content-Type is no reason to refuse it. */
function parseType(contentType = ''): MIMEType | undefined {
  try {
    return new MIMEType(contentType);
  } catch {
    return undefined;
  }
}
