import { open } from 'node:fs/promises';
import { extname } from 'node:path';

/** Enough to see past the long `Received` and signature headers that open a mail. */
export const HEAD_BYTES = 16 * 1024;

const UNKNOWN = 'application/octet-stream';

const TEXT_BY_EXTENSION: Record<string, string> = {
  '.csv': 'text/csv',
  '.htm': 'text/html',
  '.html': 'text/html',
  '.ics': 'text/calendar',
  '.json': 'application/json',
  '.md': 'text/markdown',
  '.svg': 'image/svg+xml',
  '.xml': 'application/xml',
};

const BINARY_BY_EXTENSION: Record<string, string> = {
  '.doc': 'application/msword',
  '.gif': 'image/gif',
  '.jpeg': 'image/jpeg',
  '.jpg': 'image/jpeg',
  '.msg': 'application/vnd.ms-outlook',
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.ppt': 'application/vnd.ms-powerpoint',
  '.tif': 'image/tiff',
  '.tiff': 'image/tiff',
  '.webp': 'image/webp',
  '.xls': 'application/vnd.ms-excel',
};

const TEXT_BY_OPENING: [RegExp, string][] = [
  [/^\{\\rtf/, 'application/rtf'],
  [/^(<\?xml[^>]*>\s*)?<(!doctype html|html)[\s>]/i, 'text/html'],
  [/^(<\?xml[^>]*>\s*)?<(!doctype svg|svg)[\s>]/i, 'image/svg+xml'],
  [/^<\?xml\s/, 'application/xml'],
  [/^BEGIN:VCALENDAR/i, 'text/calendar'],
];

// Tab, line ends, form feed, the end mark of DOS, and the escape of ISO 2022 and of terminal logs.
const CONTROLS_IN_TEXT = new Set([0x09, 0x0a, 0x0b, 0x0c, 0x0d, 0x1a, 0x1b]);
const MAIL_FIELD = /^(from|to|cc|subject|date|received|message-id|mime-version|return-path|content-type):/gim;

/** The encoding that a byte-order mark announces, for the two that do not look like text byte by byte. */
export function utf16Encoding(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

function isText(head: Buffer): boolean {
  return utf16Encoding(head) !== undefined || head.every((byte) => byte >= 0x20 || CONTROLS_IN_TEXT.has(byte));
}

/** A note may well open with "To:" and "Subject:", so it takes more to be a mail where the name does not say so. */
function isMail(text: string, extension: string): boolean {
  const header = text.replace(/^From .*\r?\n/, '').split(/\r?\n\r?\n/, 1)[0] ?? '';
  if (!/^[!-9;-~]+:/.test(header)) return false;
  const fields = new Set(header.toLowerCase().match(MAIL_FIELD));
  if (extension === '.eml') return fields.size > 0;
  const travelled = ['received:', 'message-id:', 'mime-version:'].some((field) => fields.has(field));
  return travelled ? fields.size > 1 : fields.size > 2 && extension !== '.txt';
}

/** The media type of a file from its first `HEAD_BYTES`; the name decides only what the content leaves open. */
export async function sniffMediaType(head: Buffer, name: string): Promise<string> {
  const extension = extname(name).toLowerCase();
  const byName = BINARY_BY_EXTENSION[extension];
  if (head.length === 0) return byName ?? UNKNOWN;
  const text = new TextDecoder().decode(head).trimStart();
  if (isMail(text, extension)) return 'message/rfc822';
  // Viewers accept a PDF whose header follows up to 1024 bytes of something else.
  const pdfAt = head.subarray(0, 1024).indexOf('%PDF-');
  if (text.startsWith('%PDF-') || (pdfAt > 0 && extension === '.pdf')) return 'application/pdf';
  // Text goes before signatures, some of which are two letters that a sentence may start with.
  if (isText(head)) {
    return TEXT_BY_OPENING.find(([opening]) => opening.test(text))?.[1] ?? TEXT_BY_EXTENSION[extension] ?? 'text/plain';
  }
  const { fileTypeFromBuffer } = await import('file-type');
  // It throws where a structure runs past the end of the head.
  const found = await fileTypeFromBuffer(new Uint8Array(head)).catch(() => undefined);
  // Outlook and the older Office formats share one container.
  if (found?.mime === 'application/x-cfb') return byName?.startsWith('application/') ? byName : found.mime;
  return found?.mime ?? (/^(II[*+]\0|MM\0[*+])/.test(text) ? 'image/tiff' : (byName ?? UNKNOWN));
}

export async function detectMediaType(path: string, name: string): Promise<string> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return await sniffMediaType(buffer.subarray(0, bytesRead), name);
  } finally {
    await file.close();
  }
}
