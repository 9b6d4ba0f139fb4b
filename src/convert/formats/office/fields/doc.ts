// Makes LibreOffice print the stored results of the fields in a Word 97 to 2003 file ([MS-DOC], sections 2.5.6, 2.8.25
// and 2.9.90). It goes by a field's type number, so each gets one that it does not work out. Word 95 is left out.
import cfb from 'cfb';
import { readWithLibrary } from '../../../damage.ts';

// Where the fields lie in the header of the stream WordDocument.
const HEADER = { version: 0x02, flags: 0x0a, bytes: 0x27a };
const FLAGS = { encrypted: 0x0100, secondTable: 0x0200 };
const STREAM: number = 2;
const WORD_97 = 0xc0;
/** Where the header locates the list of each text's fields. */
const LISTS = {
  body: 0x11a,
  headers: 0x122,
  footnotes: 0x12a,
  comments: 0x132,
  endnotes: 0x21a,
  textBoxes: 0x262,
  headerTextBoxes: 0x272,
};
const MARK = { mask: 0x1f, begin: 0x13, separate: 0x14, end: 0x15 };

/** LibreOffice prints the result of an AUTOTEXT field as it is, nested fields included. */
const AUTOTEXT = 0x4f;
const WORKED_OUT = new Set([
  ...[0x02, 0x03, 0x05, 0x0a, 0x0c, 0x48], // References, and the numbers of captions
  ...[0x07, 0x22, 0x23, 0x27, 0x3b, 0x40], // IF, formulas, QUOTE, FILLIN, MERGEFIELD, DOCVARIABLE
  ...[0x15, 0x16, 0x17, 0x19, 0x1f, 0x20], // Dates and times
  ...[0x0e, 0x0f, 0x10, 0x11, 0x12, 0x13, 0x14, 0x18, 0x55], // The document's properties
  ...[0x1b, 0x1c, 0x1d, 0x1e, 0x45], // Its counts of words and characters, and its file
  ...[0x3c, 0x3d, 0x3e], // The user
]);

/** A list has n + 1 positions of four bytes, and then n marks of two. Answers whether it has changed. */
function retypeFields(list: Buffer): boolean {
  const count = Math.floor((list.length - 4) / 6);
  const open: number[] = [];
  let changed = false;
  for (let at = 4 * (count + 1); count > 0 && at + 2 <= list.length; at += 2) {
    const mark = list.readUInt8(at) & MARK.mask;
    const typeAt = open.at(-1);
    if (mark === MARK.begin) open.push(at + 1);
    if (mark === MARK.end) open.pop();
    if (mark === MARK.separate && typeAt !== undefined && WORKED_OUT.has(list.readUInt8(typeAt))) {
      list.writeUInt8(AUTOTEXT, typeAt);
      changed = true;
    }
  }
  return changed;
}

/** Whether a damaged file can be read is for LibreOffice to say. */
function readIntact(bytes: Buffer): cfb.CFB$Container | undefined {
  try {
    const file = cfb.read(bytes, { type: 'buffer' });
    const streams = file.FileIndex.filter(({ type, size }) => type === STREAM && size > 0);
    return streams.every(({ content, size }) => content.length >= size) ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined where there is nothing to change. */
export function withStoredDocFields(bytes: Buffer): Buffer | undefined {
  const file = readIntact(bytes);
  if (!file) return undefined;
  const header = Buffer.from(cfb.find(file, '/WordDocument')?.content.slice(0, HEADER.bytes) ?? []);
  if (header.length < HEADER.bytes || header.readUInt16LE(HEADER.version) < WORD_97) return undefined;
  const flags = header.readUInt16LE(HEADER.flags);
  const stream = cfb.find(file, flags & FLAGS.secondTable ? '/1Table' : '/0Table');
  if (!stream || flags & FLAGS.encrypted) return undefined;
  const table = Buffer.from(stream.content);
  const changes = Object.values(LISTS).map((at) => {
    const start = header.readUInt32LE(at);
    return retypeFields(table.subarray(start, start + header.readUInt32LE(at + 4)));
  });
  if (!changes.includes(true)) return undefined;
  stream.content = table;
  return readWithLibrary(() => cfb.write(file, { type: 'buffer' }) as Buffer);
}
