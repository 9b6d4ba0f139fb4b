import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Codec } from '../../wire/soap/codec.ts';
import { envelope } from '../../wire/soap/envelope.ts';
import { base64Length, encodeBase64 } from './base64.ts';
import type { Dialect } from './request.ts';
import { XOP } from './skeleton.ts';

export interface OutgoingDocument {
  name: string;
  mediaType: string;
  size: number;
  read(): AsyncIterable<Buffer>;
}

/** What an operation answers: the fields of its response element, and the documents that follow them. */
export interface Answer {
  fields: object;
  documents?: OutgoingDocument[];
}

/** A stretch of the response. Its length is known beforehand, because old clients cannot read chunked bodies. */
interface Stretch {
  length: number;
  read(): AsyncIterable<Buffer | string> | Iterable<string>;
}

interface Message {
  contentType: string;
  stretches: Stretch[];
}

/** Streams the answer as the element `name`. MTOM goes only to clients that sent it: many cannot read it. */
export async function sendAnswer(
  response: ServerResponse,
  dialect: Dialect,
  codec: Codec,
  name: string,
  { fields, documents = [] }: Answer,
): Promise<void> {
  const marker = randomUUID();
  const document = documents.map(({ name, mediaType }) => ({ name, mediaType, content: marker }));
  const xml = envelope(dialect.version, codec.encode(name, { ...fields, document })).split(marker);
  const { contentType, stretches } = (dialect.mtom ? mtom : inline)(xml, documents, dialect.version.mediaType);
  response.writeHead(200, {
    'Content-Type': contentType,
    'Content-Length': stretches.reduce((sum, { length }) => sum + length, 0),
  });
  await pipeline(async function* (): AsyncGenerator<Buffer | string> {
    for (const stretch of stretches) yield* stretch.read();
  }, response);
}

/** `xml` is the envelope, cut wherever a document's content belongs. */
function inline(xml: string[], documents: OutgoingDocument[], mediaType: string): Message {
  const contents = documents.map((document) => ({
    length: base64Length(document.size),
    read: (): AsyncIterable<string> => encodeBase64(document.read()),
  }));
  return {
    contentType: `${mediaType}; charset=utf-8`,
    stretches: xml.flatMap((piece, index) => [text(piece), ...contents.slice(index, index + 1)]),
  };
}

function mtom(xml: string[], documents: OutgoingDocument[], mediaType: string): Message {
  const boundary = randomUUID();
  const head = (id: string | number, type: string): string =>
    `--${boundary}\r\nContent-Type: ${type}\r\nContent-Transfer-Encoding: binary\r\nContent-ID: <${id}@docgate>\r\n\r\n`;
  const root = xml.reduce(
    (before, piece, id) => `${before}<xop:Include xmlns:xop="${XOP}" href="cid:${id}@docgate"/>${piece}`,
  );
  return {
    contentType:
      `multipart/related; type="application/xop+xml"; boundary="${boundary}"; ` +
      `start="<root@docgate>"; start-info="${mediaType}"`,
    stretches: [
      text(head('root', `application/xop+xml; charset=utf-8; type="${mediaType}"`) + root),
      ...documents.flatMap((document, index) => [
        text(`\r\n${head(index + 1, document.mediaType)}`),
        { length: document.size, read: (): AsyncIterable<Buffer> => document.read() },
      ]),
      text(`\r\n--${boundary}--\r\n`),
    ],
  };
}

function text(content: string): Stretch {
  return { length: Buffer.byteLength(content), read: () => [content] };
}
