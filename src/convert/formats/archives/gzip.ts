import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { streamFromLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { unpackStream } from './packed-stream.ts';

// With zlib's own 16 kB, a file that unpacks to gigabytes takes several times as long to reach the limit.
const CHUNK_BYTES = 256 * 1024;

/** Counts for itself too, because a tar's padding and folders never reach the workspace. */
async function* inflate(part: FilePart, { workspace }: UnpackContext): AsyncIterable<Buffer> {
  let size = 0;
  // An error in either stream reaches the reader of the last.
  const inflated: AsyncIterable<Buffer> = pipeline(
    createReadStream(part.path),
    createGunzip({ chunkSize: CHUNK_BYTES }),
    () => undefined,
  );
  for await (const chunk of streamFromLibrary(inflated)) {
    size += chunk.length;
    checkLimit(workspace.limits, 'maxUnpacked', size);
    yield chunk;
  }
}

export function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  return unpackStream(() => inflate(part, context), part, context);
}
