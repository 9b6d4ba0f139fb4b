import { TextDecoder } from 'node:util';
import { invalid } from './fault.ts';

/** Room for any XML declaration. */
const HEAD_BYTES = 256;

/** Decodes XML by its byte-order mark, else the charset of its Content-Type, else its declaration, else as UTF-8. */
export async function* decodeXml(source: AsyncIterable<Buffer>, charset: string | undefined): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decoder: TextDecoder | undefined;
  for await (const chunk of source) {
    if (decoder) {
      yield decode(decoder, chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < HEAD_BYTES) continue;
    decoder = decoderFor(head, charset);
    yield decode(decoder, head);
  }
  if (!decoder) {
    decoder = decoderFor(head, charset);
    yield decode(decoder, head);
  }
  yield decode(decoder);
}

function decoderFor(head: Buffer, charset: string | undefined): TextDecoder {
  const start = head.toString('latin1', 0, HEAD_BYTES);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(start)?.[1];
  const label = markedEncoding(start) ?? charset ?? declared ?? 'utf-8';
  try {
    // .NET declares UTF-16 in any XML written to a string, however the string is then sent.
    const misdeclared = !markedEncoding(start) && /^utf-?16/i.test(label);
    return new TextDecoder(misdeclared ? 'utf-8' : label, { fatal: true });
  } catch {
    throw invalid(`The charset "${label}" is not supported. Send the request as UTF-8.`);
  }
}

function markedEncoding(start: string): string | undefined {
  if (start.startsWith('\xEF\xBB\xBF')) return 'utf-8';
  if (start.startsWith('\xFF\xFE') || start[1] === '\0') return 'utf-16le';
  if (start.startsWith('\xFE\xFF') || start[0] === '\0') return 'utf-16be';
  return undefined;
}

function decode(decoder: TextDecoder, chunk?: Buffer): string {
  try {
    return decoder.decode(chunk, { stream: chunk !== undefined });
  } catch {
    throw invalid(`The request is not valid ${decoder.encoding}. Name its true charset in the Content-Type header.`);
  }
}
