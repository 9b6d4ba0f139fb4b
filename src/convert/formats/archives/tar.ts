import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { extract, type Header } from 'tar-stream';
import { libraryFailure, streamFromLibrary } from '../../damage.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { addEntries, restOfArchive, type Entry } from './entries.ts';
import { decodeNames, settleNames } from './names.ts';

// The package's types lack these options.
const READER_OPTIONS: object = { filenameEncoding: 'latin1', allowUnknownFormat: true };

/** Header names are read byte for byte; only those of a pax record are already text. */
async function nameOf({ name, pax }: Header, context: UnpackContext): Promise<string> {
  if (pax && 'path' in Object(pax)) return name;
  return (await decodeNames([Buffer.from(name, 'latin1')], context)).join('');
}

async function* entriesOf(source: Readable, context: UnpackContext): AsyncIterable<Entry> {
  const reader = extract(READER_OPTIONS);
  source.on('error', (error) => reader.destroy(error)).pipe(reader as unknown as NodeJS.WritableStream);
  try {
    for await (const content of reader) {
      const { type, size } = content.header;
      checkLimit(context.workspace.limits, 'maxUnpacked', size);
      const isFile = type === 'file' || type === 'contiguous-file';
      if (!isFile) content.resume();
      if (type === 'directory') continue;
      const read = isFile
        ? (): AsyncIterable<Uint8Array> => streamFromLibrary(content as AsyncIterable<Uint8Array>)
        : undefined;
      yield { name: await nameOf(content.header, context), size, read };
    }
  } catch (error) {
    yield restOfArchive(libraryFailure(error));
  } finally {
    source.destroy();
  }
}

export async function unpackTar(source: Readable, part: FilePart, context: UnpackContext): Promise<undefined> {
  await addEntries(part, entriesOf(source, context), context);
  return settleNames(part, context);
}

export function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  return unpackTar(createReadStream(part.path), part, context);
}
