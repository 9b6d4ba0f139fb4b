import type { IncomingMessage } from 'node:http';
import { finished, PassThrough, type Transform } from 'node:stream';
import { createUnzip } from 'node:zlib';
import { DocgateError, messageOf, systemCode } from '../../errors.ts';
import { invalid } from './fault.ts';

/** The body, decompressed. Unlike the request's own iterator, stopping early leaves the connection open for a fault. */
export async function* bodyOf(request: IncomingMessage, maxUnpacked: number): AsyncGenerator<Buffer> {
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  const compressed = encoding !== 'identity';
  const body = compressed ? decompressor(encoding) : new PassThrough();
  finished(request, (error) => error && body.destroy(error));
  let size = 0;
  try {
    for await (const chunk of request.pipe(body) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (compressed && size > maxUnpacked) break;
      yield chunk;
    }
  } catch (error) {
    if (!systemCode(error)?.startsWith('Z_')) throw invalid('The request was broken off. Send it again.');
    throw invalid(`The body is not valid ${encoding} (${messageOf(error)}). Send it whole, or drop Content-Encoding.`);
  }
  if (compressed && size > maxUnpacked) {
    throw new DocgateError(
      'LIMIT_EXCEEDED',
      `The request unpacks to more than ${maxUnpacked} bytes. Send less, or raise DOCGATE_MAX_UNPACKED.`,
    );
  }
}

function decompressor(encoding: string): Transform {
  if (['gzip', 'x-gzip', 'deflate'].includes(encoding)) return createUnzip();
  throw invalid(`Content-Encoding "${encoding}" is not supported. Use gzip, deflate or none.`);
}
