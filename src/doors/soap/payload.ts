import { finished, PassThrough, type Transform } from 'node:stream';
import { createUnzip } from 'node:zlib';
import type { Request } from 'express';
import { DocgateError, messageOf, systemCode } from '../../errors.ts';
import type { Settings } from '../../settings.ts';
import { longestBody } from '../http/upload-size.ts';
import { invalid } from './fault.ts';

/** The body, decompressed. Unlike the request's own iterator, stopping early leaves the connection open for a fault. */
export async function* bodyOf(request: Request, { maxUpload, maxUnpacked }: Settings): AsyncGenerator<Buffer> {
  const encoding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  const compressed = encoding !== 'identity';
  const body = compressed ? decompressor(encoding) : new PassThrough();
  finished(request, (error) => error && body.destroy(error));
  // A chunked body announces no length, and white space or a preamble counts towards no other limit.
  const longest = longestBody(request, maxUpload);
  let received = 0;
  const count = (chunk: Buffer): void => {
    received += chunk.length;
    if (received > longest) body.destroy(tooLarge(`has more than ${longest}`, 'DOCGATE_MAX_UPLOAD'));
  };
  let unpacked = 0;
  try {
    for await (const chunk of request.on('data', count).pipe(body) as AsyncIterable<Buffer>) {
      unpacked += chunk.length;
      if (compressed && unpacked > maxUnpacked) {
        throw tooLarge(`unpacks to more than ${maxUnpacked}`, 'DOCGATE_MAX_UNPACKED');
      }
      yield chunk;
    }
  } catch (error) {
    if (error instanceof DocgateError) throw error;
    if (!systemCode(error)?.startsWith('Z_')) throw invalid('The request was broken off. Send it again.');
    throw invalid(`The body is not valid ${encoding} (${messageOf(error)}). Send it whole, or drop Content-Encoding.`);
  } finally {
    request.off('data', count);
  }
}

function tooLarge(excess: string, setting: string): DocgateError {
  return new DocgateError('LIMIT_EXCEEDED', `The request ${excess} bytes. Send less, or raise ${setting}.`);
}

function decompressor(encoding: string): Transform {
  if (['gzip', 'x-gzip', 'deflate'].includes(encoding)) return createUnzip();
  throw invalid(`Content-Encoding "${encoding}" is not supported. Use gzip, deflate or none.`);
}
