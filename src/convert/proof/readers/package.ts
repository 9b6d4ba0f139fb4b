// Streams the entries of a document that is packed as a ZIP, and follows OOXML's relationships (ECMA-376, part 2).
import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { pipeline } from 'node:stream';
import { createInflateRaw } from 'node:zlib';
import { locateZipData, readZipDirectory, readZipEntry, zipEntrySize } from '../../detect/zip.ts';
import type { ReadAt, ZipDirectory } from '../../detect/zip.ts';
import { withFile } from '../../formats/office/unlock.ts';
import { walkXml, type XmlVisitor } from './xml.ts';

// Up to this size, setting up a stream takes longer than the reading.
const SMALL = 1024 * 1024;

export interface Relationship {
  /** The last word of its type, such as `header`. */
  kind: string;
  entry: string;
}

export class Package {
  constructor(
    private readonly path: string,
    private readonly read: ReadAt,
    private readonly directory: ZipDirectory,
  ) {}

  /** In lower case. */
  get names(): string[] {
    return [...this.directory.keys()];
  }

  /** Nothing for an entry that is missing. */
  async *chunks(name: string): AsyncIterable<Buffer> {
    const entry = this.directory.get(name.toLowerCase());
    if (!entry) return;
    const size = zipEntrySize(entry);
    if (size <= SMALL) {
      yield await readZipEntry(this.read, entry);
      return;
    }
    const { start, length, stored } = await locateZipData(this.read, entry);
    const packed = createReadStream(this.path, { start, end: start + length - 1 });
    let unpacked = 0;
    for await (const chunk of stored ? packed : pipeline(packed, createInflateRaw(), () => undefined)) {
      // The declared sizes have passed the limit on unpacked bytes. More than that has not.
      unpacked += (chunk as Buffer).length;
      if (unpacked > size) throw new Error('an entry is larger than it says');
      yield chunk as Buffer;
    }
  }

  walk(name: string, visitor: XmlVisitor): Promise<void> {
    return walkXml(this.chunks(name), visitor);
  }

  /** Searching an entry is much quicker than parsing it, and most lists of styles hold nothing that matters here. */
  async mentions(name: string, pattern: RegExp): Promise<boolean> {
    let tail = '';
    for await (const chunk of this.chunks(name)) {
      const text = tail + chunk.toString('latin1');
      // A zero byte means UTF-16, which cannot be searched in this way.
      if (pattern.test(text) || text.includes('\0')) return true;
      tail = text.slice(-200);
    }
    return false;
  }

  /** By their ids. Those of the package itself, if `name` is empty. */
  async relationships(name: string): Promise<Map<string, Relationship>> {
    const folder = posix.dirname(name);
    const found = new Map<string, Relationship>();
    await this.walk(posix.join(folder, '_rels', `${posix.basename(name)}.rels`), {
      open(_, { Id, Type = '', Target, TargetMode }): void {
        if (!Id || !Target || TargetMode === 'External') return;
        const entry = posix.resolve('/', folder, Target.replaceAll('\\', '/')).slice(1);
        found.set(Id, { kind: posix.basename(Type), entry });
      },
    });
    return found;
  }

  async mainEntry(): Promise<string> {
    const [entry] = entriesOf(await this.relationships(''), 'officeDocument');
    if (!entry || !this.directory.has(entry.toLowerCase())) throw new Error('the package has no main part');
    return entry;
  }
}

export function entriesOf(relationships: Map<string, Relationship>, kind: string): string[] {
  return [...relationships.values()].filter((one) => one.kind === kind).map(({ entry }) => entry);
}

export function withPackage(path: string, use: (contents: Package) => Promise<void>): Promise<void> {
  return withFile(path, async (read, size) => use(new Package(path, read, await readZipDirectory(read, size))));
}
