import { finished } from 'node:stream/promises';
import { Dicer } from '@fastify/busboy';
import { invalid } from './fault.ts';

type Headers = Record<string, string[] | undefined>;

// RFC 2046 allows 70 characters. The parser takes this many bytes.
const LONGEST_BOUNDARY = 252;

export interface MimePart {
  headers: Headers;
  /** To be read to its end before the next part is asked for. */
  body: AsyncIterable<Buffer>;
}

/** The parts of a multipart body, in order, read no faster than the caller takes them. */
export async function* mimeParts(source: AsyncIterable<Buffer>, boundary: string): AsyncGenerator<MimePart> {
  if (Buffer.byteLength(boundary) > LONGEST_BOUNDARY) {
    throw invalid('The boundary of the multipart body is too long. Use one of at most 70 characters.');
  }
  const pieces = piecesOf(source, boundary);
  let next = await pieces.next();
  async function* body(): AsyncGenerator<Buffer> {
    for (next = await pieces.next(); Buffer.isBuffer(next.value); next = await pieces.next()) yield next.value;
  }
  while (!next.done) yield { headers: next.value as Headers, body: body() };
}

/** Each part's headers, followed by its bytes. */
async function* piecesOf(source: AsyncIterable<Buffer>, boundary: string): AsyncGenerator<Headers | Buffer, void> {
  const pieces: (Headers | Buffer)[] = [];
  const dicer = new Dicer({ boundary });
  const complete = finished(dicer).then(
    () => true,
    () => false,
  );
  dicer.on('part', (part) => {
    part.on('header', (headers) => pieces.push(headers as Headers));
    // The same fault is reported on the parser.
    part.on('error', () => undefined);
    // Taken as they are found, which keeps their order, and copied, because the parser reuses its look-behind buffer.
    const push = part.push.bind(part);
    part.push = (chunk: Buffer | null): boolean => (chunk ? pieces.push(Buffer.from(chunk)) > 0 : push(null));
    part.resume();
  });
  for await (const chunk of source) {
    if (dicer.writable) dicer.write(chunk);
    yield* pieces.splice(0);
  }
  dicer.end();
  if (!(await complete)) throw invalid(`The multipart body ends before its closing "--${boundary}--". Send it whole.`);
}
