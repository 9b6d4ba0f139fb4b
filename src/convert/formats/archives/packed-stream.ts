// What gzip, bzip2, xz and zstd share: they pack one stream of bytes, which is a tar or a single file.
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { isTar } from '../../detect/signatures.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { unpackTar } from './tar.ts';

const TAR_HEADER_BYTES = 512;
const EXTENSION = /(?<=.)\.(gz|gzip|bz2|bzip2|xz|zst|zstd)$|(?<=\.svg)z$/i;

async function opensAsTar(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= TAR_HEADER_BYTES) break;
  }
  return isTar(head);
}

/** `read` gives the unpacked bytes from their start, each time that it is called. */
export async function unpackStream(
  read: () => AsyncIterable<Buffer>,
  part: FilePart,
  context: UnpackContext,
): Promise<undefined> {
  if (await opensAsTar(read())) return unpackTar(Readable.from(read()), part, context);
  await context.workspace.addChild(part, basename(part.name).replace(EXTENSION, ''), read());
}
