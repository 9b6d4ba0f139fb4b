// Reads the directory of a ZIP and its small entries (PKWARE's APPNOTE, sections 4.3 and 4.5.3), which is enough to
// tell what it is. It leaves out encryption and all compression but Deflate; `formats/archives/zip.ts` unpacks.
import { inflateRawSync } from 'node:zlib';

/** Gives fewer bytes at the end of the file. */
export type ReadAt = (position: number, length: number) => Promise<Buffer>;

/** The directory's records by lower-cased name, in the order of the file. */
export type ZipDirectory = Map<string, Buffer>;

// The end record, after it the longest comment, and before it the two records of ZIP64.
const TAIL_BYTES = 22 + 0xffff + 76;
// Far more than the directory or the list of types of any Office file.
const MAX_READ = 8 * 1024 * 1024;
const IN_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 1;
const STORED = 0;

// Where the fields lie in each kind of record.
const ENTRY = {
  method: 10,
  packedSize: 20,
  size: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  position: 42,
  name: 46,
};
const LOCAL_HEADER = { nameLength: 26, extraLength: 28, name: 30 };
const END = { length: 12, position: 16 };
const END64 = { length: 40, position: 48 };

/** An entry's sizes and position. Those too large for the record follow each other in its ZIP64 field. */
function locate(entry: Buffer): { size: number; packedSize: number; position: number } {
  const extra = entry.subarray(ENTRY.name + entry.readUInt16LE(ENTRY.nameLength));
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== ZIP64_FIELD) {
    field += 4 + extra.readUInt16LE(field + 2);
  }
  let nextLarge = field + 4;
  const numberAt = (at: number): number => {
    const small = entry.readUInt32LE(at);
    if (small !== IN_ZIP64) return small;
    const large = extra.readBigUInt64LE(nextLarge);
    nextLarge += 8;
    return Number(large);
  };
  return { size: numberAt(ENTRY.size), packedSize: numberAt(ENTRY.packedSize), position: numberAt(ENTRY.position) };
}

/** What an entry says that it unpacks to. */
export function zipEntrySize(entry: Buffer): number {
  return locate(entry).size;
}

/** Where an entry's bytes lie in the file. Unless `stored`, they are deflated. */
export async function locateZipData(
  read: ReadAt,
  entry: Buffer,
): Promise<{ start: number; length: number; stored: boolean }> {
  const { packedSize, position } = locate(entry);
  const header = await read(position, LOCAL_HEADER.name);
  const nameAndExtra = header.readUInt16LE(LOCAL_HEADER.nameLength) + header.readUInt16LE(LOCAL_HEADER.extraLength);
  const stored = entry.readUInt16LE(ENTRY.method) === STORED;
  return { start: position + LOCAL_HEADER.name + nameAndExtra, length: packedSize, stored };
}

export async function readZipEntry(read: ReadAt, entry: Buffer): Promise<Buffer> {
  const { start, length, stored } = await locateZipData(read, entry);
  const bytes = await read(start, Math.min(length, MAX_READ));
  return stored ? bytes : inflateRawSync(bytes, { maxOutputLength: MAX_READ });
}

function locateDirectory(tail: Buffer): { length: number; position: number } {
  const end = tail.lastIndexOf('PK\x05\x06');
  if (end < 0) throw new RangeError('no directory');
  const length = tail.readUInt32LE(end + END.length);
  const position = tail.readUInt32LE(end + END.position);
  if (position !== IN_ZIP64 && length !== IN_ZIP64) return { length, position };
  const end64 = tail.lastIndexOf('PK\x06\x06', end);
  return {
    length: Number(tail.readBigUInt64LE(end64 + END64.length)),
    position: Number(tail.readBigUInt64LE(end64 + END64.position)),
  };
}

/** Throws a RangeError where there is no directory. */
export async function readZipDirectory(read: ReadAt, size: number): Promise<ZipDirectory> {
  const { length, position } = locateDirectory(await read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES));
  const records = await read(position, Math.min(length, MAX_READ));
  const directory: ZipDirectory = new Map();
  for (let at = 0; at + ENTRY.name <= records.length;) {
    const nameEnd = at + ENTRY.name + records.readUInt16LE(at + ENTRY.nameLength);
    const next =
      nameEnd + records.readUInt16LE(at + ENTRY.extraLength) + records.readUInt16LE(at + ENTRY.commentLength);
    const name = records.toString('latin1', at + ENTRY.name, nameEnd);
    directory.set(name.toLowerCase().replaceAll('\\', '/'), records.subarray(at, next));
    at = next;
  }
  return directory;
}

/** What the entries say that they unpack to. Throws a RangeError where there is no directory. */
export async function declaredSize(read: ReadAt, size: number): Promise<number> {
  const entries = [...(await readZipDirectory(read, size)).values()];
  return entries.reduce((sum, entry) => sum + locate(entry).size, 0);
}
