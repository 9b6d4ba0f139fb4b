// Brings a mail that an editor or a careless program has written into the form of RFC 5322, before it is split.
import { decodeUnicode, guessWideEncoding, readByteOrderMark } from '../../../detect/byte-order.ts';

// The splitter refuses a longer one.
const LONGEST_HEADER = 1024 * 1024;
const FIELD_OR_FOLD = /^([!-9;-~]+[ \t]*:|[ \t]+\S|>?From )/;
const USUAL_FIELD = /^(from|to|cc|subject|date|received|message-id|mime-version|content-[\w-]+|x-[\w-]+)[ \t]*:/i;
const PARAMETER = /^[\w*-]+=/;
const BASE64_LINE = /^[A-Za-z\d+/]{40,}={0,2}\s*$/;
// A boundary and the header after it, as far as the first empty line.
const PART_HEADER = /^(--\S.*\r?\n)(content-.*\r?\n(?:.+\r?\n){0,200})/gim;

/** UTF-16 and UTF-32 become UTF-8, which is later recognised whatever the mail's labels say. */
export function inBytes(bytes: Buffer): Buffer {
  const encoding = readByteOrderMark(bytes)?.encoding ?? guessWideEncoding(bytes.subarray(0, 64), 'unknown');
  return encoding && encoding !== 'utf-8' ? Buffer.from(decodeUnicode(bytes, encoding)) : bytes;
}

/** The index of the line that opens the body although no empty line precedes it, or -1. */
function bodyStart(lines: string[]): number {
  const boundary = lines.findIndex((line) => line.startsWith('--'));
  const header = boundary < 0 ? lines : lines.slice(0, boundary);
  const lastField = header.findLastIndex((line) => USUAL_FIELD.test(line));
  if (lastField < 0) return -1;
  // Other text before base64 would spoil it. It stays in the header, and is shown from there.
  const isBase64 = header.some((line) => /^content-transfer-encoding\s*:\s*base64/i.test(line));
  const opensBody = (line: string): boolean =>
    !FIELD_OR_FOLD.test(line) && (!isBase64 || !line.trim() || BASE64_LINE.test(line));
  const start = header.findIndex((line, index) => index > lastField && opensBody(line));
  return start < 0 ? boundary : start;
}

/** Indents parameters that lack it, and supplies the empty line where it is missing or has spaces in it. */
function mendHeader(header: string): string {
  const lines = header
    .split(/(?<=\n)/)
    .map((line, index, all) => (PARAMETER.test(line) && all[index - 1]?.trimEnd().endsWith(';') ? ` ${line}` : line));
  const start = bodyStart(lines);
  if (start >= 0) lines.splice(start, lines[start]?.trim() ? 0 : 1, '\r\n');
  return lines.join('');
}

export function mendMail(original: Buffer): Buffer {
  const bytes = inBytes(original);
  const opening = /^(\xef\xbb\xbf)?\s*/.exec(bytes.toString('latin1', 0, 1024))?.[0] ?? '';
  const rest = bytes.subarray(opening.length);
  // Classic Mac OS ends its lines with a carriage return alone.
  const mail = rest.includes('\n') ? rest : Buffer.from(rest.map((byte) => (byte === 0x0d ? 0x0a : byte)));
  const header = headerText(mail);
  const mended = mendHeader(header);
  return mended === header ? mail : Buffer.concat([Buffer.from(mended, 'latin1'), mail.subarray(header.length)]);
}

/** All before the first empty line, with one character for each byte. */
export function headerText(mail: Buffer): string {
  const head = mail.subarray(0, LONGEST_HEADER);
  const ends = ['\n\n', '\n\r\n'].map((gap) => head.indexOf(gap) + 1).filter(Boolean);
  return head.toString('latin1', 0, Math.min(head.length, ...ends));
}

export function isFlawed(headerLines: string[]): boolean {
  return headerLines.some((line) => line !== '' && (!FIELD_OR_FOLD.test(line) || /\n[ \t]+(\r?\n|$)/.test(line)));
}

/** The same for the header of each part. It reads the whole mail, so it is for those with a flawed one. */
export function mendParts(mail: Buffer): Buffer {
  const mend = (_: string, boundary: string, header: string): string => boundary + mendHeader(header);
  return Buffer.from(mail.toString('latin1').replace(PART_HEADER, mend), 'latin1');
}
