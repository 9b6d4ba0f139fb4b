import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { unpackTar } from './tar.ts';

const TAR_HEADER_BYTES = 512;
const TAR_CHECKSUM = { start: 148, end: 156 };

/** Counts for itself too, because a tar's padding and folders never reach the workspace. */
async function* inflate(part: FilePart, { workspace }: UnpackContext): AsyncIterable<Buffer> {
  let size = 0;
  // An error in either stream reaches the reader of the last.
  for await (const chunk of pipeline(createReadStream(part.path), createGunzip(), () => undefined)) {
    checkLimit(workspace.limits, 'maxUnpacked', (size += (chunk as Buffer).length));
    yield chunk as Buffer;
  }
}

/** By its first header's checksum, since the oldest tars have no signature. */
async function isTar(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length < TAR_HEADER_BYTES) continue;
    const declared = parseInt(head.toString('latin1', TAR_CHECKSUM.start, TAR_CHECKSUM.end), 8);
    head.fill(' ', TAR_CHECKSUM.start, TAR_CHECKSUM.end);
    return declared === head.subarray(0, TAR_HEADER_BYTES).reduce((sum, byte) => sum + byte, 0);
  }
  return false;
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  if (await isTar(inflate(part, context))) return unpackTar(Readable.from(inflate(part, context)), part, context);
  const name = basename(part.name).replace(/(?<=.)\.(gz|gzip)$|(?<=\.svg)z$/i, '');
  await context.workspace.addChild(part, name, inflate(part, context));
}
