import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { extname } from 'node:path';
import { compoundFileType, ENCRYPTED_OOXML } from './compound-file.ts';
import {
  BINARY_BY_EXTENSION,
  COMPOUND_FILE,
  isOoxml,
  ODF,
  OOXML,
  RAW_SOUND_BY_EXTENSION,
  UNKNOWN,
  ZIP,
} from './names.ts';
import { pkcs7FromBase64, typeBySignature } from './signatures.ts';
import { asText, mailType, textType } from './text.ts';
import type { ReadAt } from './zip.ts';
import { zipType, zipTypeFromHead } from './zip-packages.ts';

/** Enough to see past the long `Received` and signature headers that open most mail. */
export const HEAD_BYTES = 16 * 1024;
// For the rest: mail to thousands, and drawings after a long licence.
const LONG_HEAD_BYTES = 256 * 1024;

/** Where only the container is known, a name that fits it is the best guess. */
function guessInside(container: string, head: Buffer, byName = ''): string {
  if (container === COMPOUND_FILE)
    return /^application\/(msword|vnd\.(ms-|openxml))/.test(byName) ? byName : COMPOUND_FILE;
  return zipTypeFromHead(head) ?? (isOoxml(byName) || byName.startsWith(ODF) ? byName : ZIP);
}

/** The media type of a file from its first `HEAD_BYTES`; the name decides only what the content leaves open. */
export async function sniffMediaType(head: Buffer, name: string): Promise<string> {
  const extension = extname(name).toLowerCase();
  const byName = BINARY_BY_EXTENSION[extension];
  if (head.length === 0) return byName ?? UNKNOWN;
  const signed = typeBySignature(head);
  if (signed) return signed === COMPOUND_FILE || signed === ZIP ? guessInside(signed, head, byName) : signed;
  const rawSound = RAW_SOUND_BY_EXTENSION[extension];
  const text = rawSound && !isUtf8(head) ? undefined : asText(head, extension);
  const opening = text ?? new TextDecoder().decode(head).trimStart();
  if (extension === '.p7m' && pkcs7FromBase64(opening)) return 'application/pkcs7-mime';
  const mail = mailType(opening, extension);
  if (mail) return mail;
  // Viewers accept a PDF whose header follows up to 1024 bytes of something else.
  const pdfAt = head.subarray(0, 1024).indexOf('%PDF-');
  if (opening.startsWith('%PDF-') || (pdfAt > 0 && (extension === '.pdf' || !text))) return 'application/pdf';
  // Text goes before the other signatures, some of which are two letters that a sentence may start with.
  if (text !== undefined) return textType(text, extension);
  const { fileTypeFromBuffer } = await import('file-type');
  // It throws where a structure runs past the end of the head.
  const found = await fileTypeFromBuffer(new Uint8Array(head)).catch(() => undefined);
  return found?.mime ?? byName ?? rawSound ?? UNKNOWN;
}

async function lookInside(container: string, guess: string, name: string, read: ReadAt, size: number): Promise<string> {
  try {
    if (container === ZIP) return await zipType(read, size, extname(name).toLowerCase());
    const found = await compoundFileType(read);
    // Which kind of document a locked file holds shows only once it is open.
    if (found === ENCRYPTED_OOXML) return isOoxml(guess) ? guess : OOXML;
    // Since version 5, Works has only streams that other programs have too.
    if (found === COMPOUND_FILE && extname(name).toLowerCase() === '.wps') return 'application/vnd.ms-works';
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
    const container = typeBySignature(head);
    if (container === COMPOUND_FILE || container === ZIP) {
      return await lookInside(container, guess, name, read, fstatSync(file).size);
    }
    if (head.length < HEAD_BYTES || !['text/plain', 'application/xml'].includes(guess)) return guess;
    const closer = await sniffMediaType(await read(0, LONG_HEAD_BYTES), name);
    return closer === UNKNOWN ? guess : closer;
  } finally {
    closeSync(file);
  }
}
