import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { extname } from 'node:path';
import { cfbType, ENCRYPTED_OOXML } from './compound-file.ts';
import { BINARY_BY_EXTENSION, isOoxml, ODF, OOXML, UNKNOWN } from './names.ts';
import { asText, isMail, textType } from './text.ts';
import { zipType, zipTypeFromHead, type ReadAt } from './zip.ts';

/** Enough to see past the long `Received` and signature headers that open most mail. */
export const HEAD_BYTES = 16 * 1024;
// For the rest: mail to thousands, and drawings after a long licence.
const LONG_HEAD_BYTES = 256 * 1024;

const CFB = 'application/x-cfb';
const ZIP = 'application/zip';

/** Signatures in hexadecimal that no text begins with. */
const SIGNATURES: [RegExp, string][] = [
  [/^255044462d/, 'application/pdf'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^89504e470d0a1a0a/, 'image/png'],
  [/^(49492[ab]00|4d4d002[ab])/, 'image/tiff'],
  [/^424d.{24}(0c|10|28|34|38|40|6c|7c)000000/, 'image/bmp'],
  [/^504b(0304|0506|0708|3030504b)/, ZIP],
  [/^d0cf11e0a1b11ae1/, CFB],
  [/^789f3e22/, 'application/vnd.ms-tnef'],
  [/^1f8b08/, 'application/gzip'],
  [/^377abcaf271c/, 'application/x-7z-compressed'],
];

/** Older tar has no signature, but each header holds its own sum, with that field counted as spaces. */
function isTar(head: Buffer): boolean {
  if (head.length < 512) return false;
  const sum = head.subarray(0, 512).reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 0x20 : byte), 0);
  return head.subarray(0, 512).includes(0) && parseInt(head.toString('latin1', 148, 156), 8) === sum;
}

function bySignature(head: Buffer): string | undefined {
  if (isTar(head)) return 'application/x-tar';
  // AVIF may lead with the brand that it shares with HEIC.
  if (head.toString('latin1', 4, 8) === 'ftyp' && head[0] === 0) {
    if (/avi[fs]/.test(head.toString('latin1', 8, head.readUInt32BE()))) return 'image/avif';
  }
  const opening = head.toString('hex', 0, 18);
  return SIGNATURES.find(([signature]) => signature.test(opening))?.[1];
}

/** Where only the container is known, a name that fits it is the best guess. */
function guessInside(container: string, head: Buffer, byName = ''): string {
  if (container === CFB) return /^application\/(msword|vnd\.(ms-|openxml))/.test(byName) ? byName : CFB;
  return zipTypeFromHead(head) ?? (isOoxml(byName) || byName.startsWith(ODF) ? byName : ZIP);
}

/** The media type of a file from its first `HEAD_BYTES`; the name decides only what the content leaves open. */
export async function sniffMediaType(head: Buffer, name: string): Promise<string> {
  const extension = extname(name).toLowerCase();
  const byName = BINARY_BY_EXTENSION[extension];
  if (head.length === 0) return byName ?? UNKNOWN;
  const signed = bySignature(head);
  if (signed) return signed === CFB || signed === ZIP ? guessInside(signed, head, byName) : signed;
  const text = asText(head, extension);
  const opening = text ?? new TextDecoder().decode(head).trimStart();
  if (isMail(opening, extension)) return 'message/rfc822';
  // Viewers accept a PDF whose header follows up to 1024 bytes of something else.
  const pdfAt = head.subarray(0, 1024).indexOf('%PDF-');
  if (opening.startsWith('%PDF-') || (pdfAt > 0 && (extension === '.pdf' || !text))) return 'application/pdf';
  // Text goes before the other signatures, some of which are two letters that a sentence may start with.
  if (text !== undefined) return textType(text, extension);
  const { fileTypeFromBuffer } = await import('file-type');
  // It throws where a structure runs past the end of the head.
  const found = await fileTypeFromBuffer(new Uint8Array(head)).catch(() => undefined);
  return found?.mime ?? byName ?? UNKNOWN;
}

async function lookInside(container: string, guess: string, read: ReadAt, size: number): Promise<string> {
  try {
    if (container === ZIP) return await zipType(read, size);
    const found = await cfbType(read);
    // Which kind of document a locked file holds shows only once it is open.
    if (found === ENCRYPTED_OOXML) return isOoxml(guess) ? guess : OOXML;
    return found ?? guess;
  } catch {
    // The container is damaged, which the guessed format will say better.
    return guess;
  }
}

/** Like `sniffMediaType`, but looks as far into the file as it takes. */
export async function detectMediaType(path: string, name: string): Promise<string> {
  // A converter has nothing else to do meanwhile, and each call through a thread costs more than the read.
  const file = openSync(path, 'r');
  const read: ReadAt = (position, length) => {
    const buffer = Buffer.allocUnsafe(length);
    return Promise.resolve(buffer.subarray(0, readSync(file, buffer, 0, length, position)));
  };
  try {
    const head = await read(0, HEAD_BYTES);
    const guess = await sniffMediaType(head, name);
    const container = bySignature(head);
    if (container === CFB || container === ZIP) return await lookInside(container, guess, read, fstatSync(file).size);
    if (head.length < HEAD_BYTES || !['text/plain', 'application/xml'].includes(guess)) return guess;
    const closer = await sniffMediaType(await read(0, LONG_HEAD_BYTES), name);
    return closer === UNKNOWN ? guess : closer;
  } finally {
    closeSync(file);
  }
}
