import CFB from 'cfb';
import { damaged, readWithLibrary } from '../../../damage.ts';
import { checkCompoundFile } from '../../compound-file.ts';

/** A folder in a compound file: the container of .msg files and OLE objects. */
export interface Storage {
  streams: Map<string, Buffer>;
  storages: Map<string, Storage>;
}

const STREAM: number = 2;

function emptyStorage(): Storage {
  return { streams: new Map(), storages: new Map() };
}

function storageAt(root: Storage, path: string[]): Storage {
  return path.reduce((parent, name) => {
    const storage = parent.storages.get(name) ?? emptyStorage();
    parent.storages.set(name, storage);
    return storage;
  }, root);
}

export function readStorage(bytes: Buffer): Storage {
  checkCompoundFile(bytes);
  const { FileIndex, FullPaths } = readWithLibrary(() => CFB.parse(bytes));
  const root = emptyStorage();
  for (const [index, { type, name, size, content }] of FileIndex.entries()) {
    if (type !== STREAM) continue;
    const data = size === 0 ? Buffer.alloc(0) : Buffer.from(content ?? []);
    if (data.length < size) throw damaged('the Outlook file is cut off');
    storageAt(root, FullPaths[index]?.split('/').slice(1, -1) ?? []).streams.set(name, data);
  }
  return root;
}

export function writeStorage(root: Storage): Buffer {
  // The names and sizes are the document's, and the library refuses some.
  return readWithLibrary(() => toCompoundFile(root));
}

function toCompoundFile(root: Storage): Buffer {
  const file = CFB.utils.cfb_new();
  const add = ({ streams, storages }: Storage, path: string): void => {
    // `unsafe` only puts off sorting the directory until it is written.
    for (const [name, data] of streams) CFB.utils.cfb_add(file, path + name, data, { unsafe: true });
    for (const [name, storage] of storages) add(storage, `${path}${name}/`);
  };
  add(root, '/');
  return CFB.write(file, { type: 'buffer' }) as Buffer;
}
