import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { streamFromLibrary } from '../../damage.ts';
import { isTar } from '../../detect/signatures.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { unpackTar } from './tar.ts';

const TAR_HEADER_BYTES = 512;

/** Counts for itself too, because a tar's padding and folders never reach the workspace. */
async function* inflate(part: FilePart, { workspace }: UnpackContext): AsyncIterable<Buffer> {
  let size = 0;
  // An error in either stream reaches the reader of the last.
  const inflated: AsyncIterable<Buffer> = pipeline(createReadStream(part.path), createGunzip(), () => undefined);
  for await (const chunk of streamFromLibrary(inflated)) {
    size += chunk.length;
    checkLimit(workspace.limits, 'maxUnpacked', size);
    yield chunk;
  }
}

async function opensAsTar(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= TAR_HEADER_BYTES) break;
  }
  return isTar(head);
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  if (await opensAsTar(inflate(part, context))) return unpackTar(Readable.from(inflate(part, context)), part, context);
  const name = basename(part.name).replace(/(?<=.)\.(gz|gzip)$|(?<=\.svg)z$/i, '');
  await context.workspace.addChild(part, name, inflate(part, context));
}
