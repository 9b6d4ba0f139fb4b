// Edits a copy of a document that is packed as a ZIP: OOXML (ECMA-376, part 2) or OpenDocument.
// Names in OOXML ignore case, and some writers use backslashes. LibreOffice allows neither, so a copy mends both.
import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { posix } from 'node:path';
import { Writable } from 'node:stream';
import { Uint8ArrayReader, ZipReader, ZipWriter, type FileEntry } from '@zip.js/zip.js';
import iconv from 'iconv-lite';
import { readWithLibrary } from '../../damage.ts';
import { decodeUnicode, encodingByFirstCharacter } from '../../detect/byte-order.ts';
import { checkLimit } from '../../limits.ts';
import type { Workspace } from '../../parts/workspace.ts';
import { FileReader } from '../archives/file-reader.ts';

export const CONTENT_TYPES = '[Content_Types].xml';

const DECLARED_ENCODING = /^(<\?xml[^>]*encoding\s*=\s*["'])([\w.-]+)/;
const IN_THIS_THREAD = { useWebWorkers: false };
// A copy lives for one conversion, so new entries are not worth compressing.
const STORED = { level: 0, dataDescriptor: false, extendedTimestamp: false, ...IN_THIS_THREAD };

function keyOf(name: string): string {
  return name.replaceAll('\\', '/').toLowerCase();
}

/** The text of an XML file, declared as the UTF-8 in which it will be written. */
export function decodeXml(bytes: Buffer): string {
  const declared = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, 200))?.[2] ?? 'utf-8';
  const isLegacy = !/^utf/i.test(declared) && iconv.encodingExists(declared);
  const text = isLegacy ? iconv.decode(bytes, declared) : decodeUnicode(bytes, encodingByFirstCharacter(bytes));
  return text.replace(DECLARED_ENCODING, '$1UTF-8');
}

/** The entry that a relationship's target names. `relationships` is the entry that lists it. */
export function resolveTarget(relationships: string, target: string): string {
  const folder = posix.dirname(posix.dirname(relationships));
  return posix.resolve('/', folder, target).slice(1);
}

/** The entries of a package. Names have no leading slash, and are looked up without regard to case. */
export class Package {
  readonly #entries = new Map<string, { name: string; content: FileEntry | Uint8Array }>();
  #changed = false;

  constructor(entries: FileEntry[] = []) {
    for (const entry of entries) {
      const name = entry.filename.replaceAll('\\', '/');
      this.#entries.set(keyOf(name), { name, content: entry });
      if (name !== entry.filename) this.#changed = true;
    }
  }

  get changed(): boolean {
    return this.#changed;
  }

  get names(): string[] {
    return [...this.#entries.values()].map(({ name }) => name);
  }

  has(name: string): boolean {
    return this.#entries.has(keyOf(name));
  }

  async read(name: string): Promise<Buffer | undefined> {
    const content = this.#entries.get(keyOf(name))?.content;
    if (!content) return undefined;
    if (ArrayBuffer.isView(content)) return Buffer.from(content.buffer, content.byteOffset, content.length);
    return Buffer.from(await readWithLibrary(() => content.arrayBuffer(IN_THIS_THREAD)));
  }

  async readXml(name: string): Promise<string | undefined> {
    const bytes = await this.read(name);
    return bytes && decodeXml(bytes);
  }

  /** Adds an entry, or replaces it. */
  write(name: string, content: string | Uint8Array): void {
    const known = this.#entries.get(keyOf(name));
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    this.#entries.set(keyOf(name), { name: known?.name ?? name, content: bytes });
    this.#changed = true;
  }

  /** Does nothing where the entry is missing, or `rewrite` answers with the same text. */
  async rewriteXml(name: string, rewrite: (xml: string) => string | Promise<string>): Promise<void> {
    const xml = await this.readXml(name);
    if (xml === undefined) return;
    const rewritten = await rewrite(xml);
    if (rewritten !== xml) this.write(name, rewritten);
  }

  /** Gives an entry exactly this spelling of its name. */
  respell(name: string): void {
    const entry = this.#entries.get(keyOf(name));
    if (!entry || entry.name === name) return;
    entry.name = name;
    this.#changed = true;
  }

  /** Entries that have not changed are copied still compressed. */
  async save(path: string): Promise<void> {
    const writer = new ZipWriter(Writable.toWeb(createWriteStream(path)) as WritableStream, STORED);
    for (const { name, content } of this.#entries.values()) {
      if (ArrayBuffer.isView(content)) await writer.add(name, new Uint8ArrayReader(content));
      else await copyEntry(content, name, writer);
    }
    await writer.close();
  }
}

async function copyEntry(entry: FileEntry, name: string, writer: ZipWriter<unknown>): Promise<void> {
  const packed = await readWithLibrary(() => entry.arrayBuffer({ passThrough: true, ...IN_THIS_THREAD }));
  const { compressionMethod, uncompressedSize, signature } = entry;
  const asItIs = { passThrough: true, level: undefined, compressionMethod, uncompressedSize, signature };
  await writer.add(name, new Uint8ArrayReader(new Uint8Array(packed)), asItIs);
}

/** Spells each entry as the relationships do, by which LibreOffice looks for it. */
async function mendNames(contents: Package): Promise<void> {
  contents.respell(CONTENT_TYPES);
  contents.respell('_rels/.rels');
  const lists = new Set(['_rels/.rels']);
  for (const list of lists) {
    const xml = (await contents.readXml(list)) ?? '';
    for (const [, , target = ''] of xml.matchAll(/\sTarget\s*=\s*(["'])(.*?)\1/g)) {
      const name = resolveTarget(list, target);
      const itsList = relationshipsOf(name);
      contents.respell(name);
      contents.respell(itsList);
      if (contents.has(itsList)) lists.add(itsList);
    }
  }
}

/** The entry that lists the relationships of this one. */
export function relationshipsOf(name: string): string {
  return posix.join(posix.dirname(name), '_rels', `${posix.basename(name)}.rels`);
}

async function listEntries(reader: FileReader): Promise<FileEntry[] | undefined> {
  const entries = await new ZipReader(reader).getEntries({ filenameValidation: 'tolerant' }).catch(() => undefined);
  return entries?.filter((entry): entry is FileEntry => !entry.directory);
}

/**
 * Lets `edit` change the package at `path`, and answers with the path of a copy in the workspace. Where nothing has
 * changed, that is `path` itself. So it is for a file that is no ZIP: whether that can be read is for LibreOffice to say.
 */
export async function editPackage(
  path: string,
  workspace: Workspace,
  edit: (contents: Package) => Promise<void>,
): Promise<string> {
  const file = await open(path);
  try {
    const entries = await listEntries(new FileReader(file, (await file.stat()).size));
    if (!entries) return path;
    const unpacked = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    checkLimit(workspace.limits, 'maxUnpacked', unpacked);
    const contents = new Package(entries);
    await mendNames(contents);
    await edit(contents);
    if (!contents.changed) return path;
    const copy = workspace.newPath();
    await contents.save(copy);
    return copy;
  } finally {
    await file.close();
  }
}
