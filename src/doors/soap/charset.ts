import { TextDecoder } from 'node:util';
import { CHARSET_HEAD_BYTES, encodingOf } from '../../wire/charset.ts';
import { invalid } from './fault.ts';

/** Decodes XML as it streams. */
export async function* decodeXml(source: AsyncIterable<Buffer>, charset: string | undefined): AsyncGenerator<string> {
  let head = Buffer.alloc(0);
  let decoder: TextDecoder | undefined;
  for await (const chunk of source) {
    if (decoder) {
      yield decode(decoder, chunk);
      continue;
    }
    head = Buffer.concat([head, chunk]);
    if (head.length < CHARSET_HEAD_BYTES) continue;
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
  const label = encodingOf(head, charset);
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    throw invalid(`The charset "${label}" is not supported. Send the request as UTF-8.`);
  }
}

function decode(decoder: TextDecoder, chunk?: Buffer): string {
  try {
    return decoder.decode(chunk, { stream: chunk !== undefined });
  } catch {
    throw invalid(`The request is not valid ${decoder.encoding}. Name its true charset in the Content-Type header.`);
  }
}
