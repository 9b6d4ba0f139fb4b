// bzip2, xz and zstd, unpacked by 7-Zip. A zstd file that needs a dictionary from elsewhere cannot be read.
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { damaged } from '../../damage.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { unpackStream } from './packed-stream.ts';
import { Spool } from './spool.ts';

/** The bytes before any damage come first, so that a tar keeps the files that are whole. */
async function* bytesOf(spool: Spool): AsyncIterable<Buffer> {
  yield* createReadStream(spool.path) as AsyncIterable<Buffer>;
  if (spool.hasErrors) throw damaged('it cannot be unpacked to its end');
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  const { workspace } = context;
  // 7-Zip calls each of them as its media type does.
  const format = part.mediaType.replace(/^application\/(x-)?/, '');
  const spool = new Spool(workspace.newPath());
  try {
    await spool.fill(part.path, [`-t${format}`], workspace.limits);
    return await unpackStream(() => bytesOf(spool), part, context);
  } finally {
    await rm(spool.path, { force: true });
  }
}
