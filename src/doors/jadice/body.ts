import type { Request } from 'express';
import { DocgateError } from '../../errors.ts';
import { parseBody } from '../../wire/body.ts';
import { encodingOf } from '../../wire/charset.ts';
import { readJobXml } from './xml.ts';

// A job names its files by id, and a form's 5000 files fit several times over.
const LARGEST_BODY = 2 ** 20;

/** The body's text, if it is XML. Of a body that cannot be decoded, `parseBody` tells why. */
function xmlIn(bytes: Buffer, contentType: string = ''): string | undefined {
  try {
    const encoding = encodingOf(bytes, /charset="?([\w.:-]+)/i.exec(contentType)?.[1]);
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes).trim();
    return text.startsWith('<') ? text : undefined;
  } catch {
    return undefined;
  }
}

export async function readJobBody(request: Request): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_BODY) {
      throw new DocgateError('LIMIT_EXCEEDED', `A job may have ${LARGEST_BODY} bytes. Send documents to /files first.`);
    }
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  const contentType = request.get('content-type');
  const xml = xmlIn(bytes, contentType);
  return xml === undefined ? parseBody(bytes, contentType) : readJobXml(xml);
}
