import { randomUUID } from 'node:crypto';
import { base64Length, encodeBase64 } from './base64.ts';
import type { Codec } from './codec.ts';
import { envelope, type SoapVersion } from './envelope.ts';
import { timestampHeader } from './security.ts';
import { XOP } from './xml.ts';

/** How a request came, and so how it is answered. MTOM goes only to clients that sent it: many cannot read it. */
export interface Dialect {
  version: SoapVersion;
  mtom: boolean;
  /** Whether it had a WS-Security Timestamp. */
  timestamp?: boolean;
}

/** Bytes that can be read more than once. Their length is known beforehand: old clients cannot read chunked bodies. */
interface Stretch {
  length: number;
  read(): AsyncIterable<Buffer | string> | Iterable<string>;
}

export interface Message extends Stretch {
  contentType: string;
}

export interface OutgoingDocument extends Stretch {
  name: string;
  mediaType: string;
  read(): AsyncIterable<Buffer>;
}

/** What an operation answers: the fields of its response element, and the documents that follow them. */
export interface OperationResult {
  fields: object;
  documents?: OutgoingDocument[];
}

/** The answer as the element `name`, in an envelope with these header blocks. */
export function answerMessage(
  codec: Codec,
  dialect: Dialect,
  name: string,
  { fields, documents = [] }: OperationResult,
  headers?: string,
): Message {
  const writeBody = (marker: string): string => {
    const document = documents.map(({ name, mediaType }) => ({ name, mediaType, content: marker }));
    return codec.encode(name, { ...fields, document });
  };
  return messageWithDocuments(dialect, writeBody, documents, headers);
}

/** `writeBody` gives the body's XML, with the marker wherever the content of the next document belongs. */
export function messageWithDocuments(
  dialect: Dialect,
  writeBody: (marker: string) => string,
  documents: OutgoingDocument[],
  headers: string = '',
): Message {
  const marker = randomUUID();
  const xml = envelopeIn(dialect, writeBody(marker), headers).split(marker);
  return (dialect.mtom ? mtom : inline)(xml, documents, dialect.version.mediaType);
}

export function envelopeIn({ version, timestamp }: Dialect, body: string, headers: string): string {
  return envelope(version, body, timestamp ? headers + timestampHeader() : headers);
}

export function textMessage(contentType: string, content: string): Message {
  return { contentType, ...text(content) };
}

/** `xml` is the envelope, cut wherever a document's content belongs. */
function inline(xml: string[], documents: OutgoingDocument[], mediaType: string): Message {
  const contents = documents.map((document) => ({
    length: base64Length(document.length),
    read: (): AsyncIterable<string> => encodeBase64(document.read()),
  }));
  const stretches = xml.flatMap((piece, index) => [text(piece), ...contents.slice(index, index + 1)]);
  return joined(`${mediaType}; charset=utf-8`, stretches);
}

function mtom(xml: string[], documents: OutgoingDocument[], mediaType: string): Message {
  const boundary = randomUUID();
  const head = (id: string | number, type: string): string =>
    `--${boundary}\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}@docgate>\r\n\r\n`;
  const root = xml.reduce(
    (before, piece, id) => `${before}<xop:Include xmlns:xop="${XOP}" href="cid:${id}@docgate"/>${piece}`,
  );
  const contentType =
    `multipart/related; type="application/xop+xml"; boundary="${boundary}"; ` +
    `start="<root@docgate>"; start-info="${mediaType}"`;
  return joined(contentType, [
    text(head('root', `application/xop+xml; charset=utf-8; type="${mediaType}"`) + root),
    ...documents.flatMap((document, index) => [text(`\r\n${head(index + 1, document.mediaType)}`), document]),
    text(`\r\n--${boundary}--\r\n`),
  ]);
}

function joined(contentType: string, stretches: Stretch[]): Message {
  return {
    contentType,
    length: stretches.reduce((sum, { length }) => sum + length, 0),
    async *read(): AsyncGenerator<Buffer | string> {
      for (const stretch of stretches) yield* stretch.read();
    },
  };
}

function text(content: string): Stretch {
  return { length: Buffer.byteLength(content), read: () => [content] };
}
