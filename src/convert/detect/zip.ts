import { inflateRawSync } from 'node:zlib';
import { ODF, OOXML } from './names.ts';

/** Gives fewer bytes at the end of the file. */
export type ReadAt = (position: number, length: number) => Promise<Buffer>;

// The end record, after it the longest comment, and before it the two records of ZIP64.
const TAIL_BYTES = 22 + 0xffff + 76;
// Far more than the directory or the list of types of any Office file.
const MAX_READ = 8 * 1024 * 1024;
const IN_ZIP64 = 0xffffffff;

const OOXML_MAIN_PART =
  /ContentType=["'](application\/vnd\.(?:openxmlformats-officedocument|ms-)[\w.-]+?)\.main(?:\+xml)?["']/i;
const MACRO_TYPE = /^application\/vnd\.ms-(word|excel|powerpoint)\./;

/** Size, packed size and position, each of which may have moved to the ZIP64 field. */
function locate(entry: Buffer): number[] {
  const extra = entry.subarray(46 + entry.readUInt16LE(28));
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return [24, 20, 42]
    .map((field) => entry.readUInt32LE(field))
    .map((value) => (value === IN_ZIP64 ? Number(extra.readBigUInt64LE((at += 8))) : value));
}

async function readText(read: ReadAt, entry: Buffer): Promise<string> {
  const [, packed = 0, position = 0] = locate(entry);
  const local = await read(position, 30);
  const start = position + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
  const bytes = await read(start, Math.min(packed, MAX_READ));
  const content = entry.readUInt16LE(10) === 0 ? bytes : inflateRawSync(bytes, { maxOutputLength: MAX_READ });
  // Without its zeros, UTF-16 reads as well.
  return content.toString('latin1').replaceAll('\0', '');
}

/** The directory's records by name. Throws a RangeError where there is no directory. */
async function readDirectory(read: ReadAt, size: number): Promise<Map<string, Buffer>> {
  const tail = await read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES);
  const end = tail.lastIndexOf('PK\x05\x06');
  if (end < 0) throw new RangeError('no directory');
  let [length, position] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (position === IN_ZIP64 || length === IN_ZIP64) {
    const end64 = tail.lastIndexOf('PK\x06\x06', end);
    [length, position] = [Number(tail.readBigUInt64LE(end64 + 40)), Number(tail.readBigUInt64LE(end64 + 48))];
  }
  const directory = await read(position, Math.min(length, MAX_READ));
  const entries = new Map<string, Buffer>();
  for (let at = 0; at + 46 <= directory.length;) {
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const next = nameEnd + directory.readUInt16LE(at + 30) + directory.readUInt16LE(at + 32);
    entries.set(directory.toString('latin1', at + 46, nameEnd).toLowerCase(), directory.subarray(at, next));
    at = next;
  }
  return entries;
}

function ooxmlType(contentTypes: string): string | undefined {
  const type = OOXML_MAIN_PART.exec(contentTypes)?.[1]?.toLowerCase();
  if (type && MACRO_TYPE.test(type)) return `${type.replace('macroenabledtemplate', 'macroenabled')}.12`;
  return type?.startsWith(OOXML) ? type : type?.replace(/^(application\/vnd\.ms-\w+).*/, '$1');
}

/** Goes by the directory, which lists the file's own entries and not those of a document stored in it. */
export async function zipType(read: ReadAt, size: number): Promise<string> {
  const entries = await readDirectory(read, size);
  const [contentTypes, mimetype] = [entries.get('[content_types].xml'), entries.get('mimetype')];
  if (contentTypes) return ooxmlType(await readText(read, contentTypes)) ?? 'application/zip';
  const declared = mimetype ? (await readText(read, mimetype)).trim() : '';
  return declared.startsWith(ODF) && /^[\w./-]{1,100}$/.test(declared) ? declared : 'application/zip';
}

/** What the entries say that they unpack to. Throws a RangeError where there is no directory. */
export async function declaredSize(read: ReadAt, size: number): Promise<number> {
  return [...(await readDirectory(read, size)).values()].reduce((sum, entry) => sum + (locate(entry)[0] ?? 0), 0);
}

/** OpenDocument puts its type first, where it shows even in a file that is cut off. */
export function zipTypeFromHead(head: Buffer): string | undefined {
  return /^mimetype(application\/vnd\.oasis\.opendocument\.[a-z-]+)/.exec(head.toString('latin1', 30, 130))?.[1];
}
