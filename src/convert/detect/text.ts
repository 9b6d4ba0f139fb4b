import { decodeUnicode, guessWideEncoding, readByteOrderMark } from './byte-order.ts';
import { BINARY_BY_EXTENSION, E_INVOICE, ODF, TEXT_BY_EXTENSION, UNKNOWN } from './names.ts';

// All but tab, line ends, form feed, the end mark of DOS, and the escape of ISO 2022 and of terminal logs.
const STRAY_CONTROL = /[^\t-\r\x20-\uffff]/g;
const HARMLESS_CONTROLS = ['\x1a', '\x1b'];
// One in ten random bytes is a control, and far fewer in the output of an old program.
const MAX_STRAY_SHARE = 0.02;
// A short note may have one all the same.
const MIN_LENGTH_FOR_A_STRAY = 16;

const MAIL_FIELD = /^(from|to|cc|subject|date|received|message-id|mime-version|return-path|content-type):/gm;
const MAIL_EXTENSIONS = ['.eml', '.mht', '.mhtml'];
const MAIL_STORES = ['.mbox', '.mbx'];
const PROLOG = /^(?:\s*(?:<\?[^>]*>|<!--[^]*?-->))*\s*/;
const HTML_FRAGMENT =
  /^<(head|body|meta|title|style|link|div|p|table|h[1-6]|span|br|ul|ol|img|font|center|pre|a|b)[\s>/]/i;
// Programs that export "for Excel" or "for Word" write HTML or CSV under these names.
const OFFICE_EXPORTS = ['.xls', '.doc'];

// Text in any script has a space or a line end within this many characters. Samples of sound or light need not.
const LONGEST_UNBROKEN_TEXT = 2000;

/** Formats that are written as text, but whose source is not what their author means to show. */
const DOCUMENT_SOURCES: [opening: RegExp, mediaType: string][] = [
  // eslint-disable-next-line no-control-regex -- printer drivers open a job with control characters
  [/^\x04?%!(PS|\s*[\r\n])/, 'application/postscript'],
  // eslint-disable-next-line no-control-regex -- as above
  [/^\x1b(%-12345X|E\x1b)/, 'application/vnd.hp-pcl'],
  [/^(999\r?\n.*\r?\n\s*)*0\r?\nSECTION\r?\n\s*2\r?\n/, 'image/vnd.dxf'],
  [/^ISO-10303-21;/, 'model/step'],
  [/^<MIFFile\s/, 'application/vnd.mif'],
];
/** The same for XML, by its root element. */
const DOCUMENT_ROOTS: [root: RegExp, mediaType: string][] = [
  [/^<VisioDocument\s/, 'application/vnd.visio'],
  [/^<FictionBook\s/, 'application/x-fictionbook+xml'],
  [/^<([\w.-]+:)?(Invoice|CreditNote)\s[^>]*urn:oasis:names:specification:ubl:schema:xsd:\2-2/, E_INVOICE],
  [/^<([\w.-]+:)?CrossIndustryInvoice\s/, E_INVOICE],
  [/^<pkg:package\s/, 'application/x-opc+xml'],
];

/** Enough of a decoding to recognise markup and header fields. Undefined if the bytes are not text. */
export function asText(head: Buffer, extension: string): string | undefined {
  const encoding = readByteOrderMark(head)?.encoding ?? guessWideEncoding(head, 'unknown') ?? 'utf-8';
  const text = decodeUnicode(head, encoding);
  // Some programs pad a file to a whole block.
  let end = text.length;
  while (end > 0 && text[end - 1] === '\0') end--;
  const content = text.slice(0, end);
  const strays = (content.match(STRAY_CONTROL) ?? []).filter((control) => !HARMLESS_CONTROLS.includes(control)).length;
  if (end < MIN_LENGTH_FOR_A_STRAY) {
    const isPadded = end < text.length;
    return strays > 0 || isPadded ? undefined : content.trimStart();
  }
  const allowed = Math.max(extension === '.txt' ? 3 : 1, end * MAX_STRAY_SHARE);
  return strays > allowed ? undefined : content.trimStart();
}

/** A note may well open with "To:" and "Subject:", so it takes more to be a mail where the name does not say so. */
function isMail(text: string, extension: string): boolean {
  const header = text.replace(/^>?From .*\r?\n/, '').split(/\r?\n\r?\n/, 1)[0] ?? '';
  if (!/^[\w.-]+:/.test(header)) return false;
  const fields = new Set(header.toLowerCase().match(MAIL_FIELD));
  if (MAIL_EXTENSIONS.includes(extension)) return fields.size > 0 || isLongHeader(header, text);
  const travelled = ['received:', 'message-id:', 'mime-version:'].some((field) => fields.has(field));
  if (travelled) return fields.size > 1 || isLongHeader(header, text);
  return fields.size > 2 && extension !== '.txt';
}

/** The type of a mail, a store of mails, or a web page that was saved in the form of one. */
export function mailType(opening: string, extension: string): string | undefined {
  // Classic Mac OS ends its lines with a carriage return alone.
  const text = opening.includes('\n') ? opening : opening.replaceAll('\r', '\n');
  // Apple Mail puts the mail's length on a line before it.
  const afterLength = /^\d{1,10} *\r?\n/.exec(text)?.[0].length;
  if (afterLength && isMail(text.slice(afterLength), extension === '.emlx' ? '.eml' : extension))
    return 'message/x-emlx';
  const isStore = text.startsWith('From ') && extension !== '.eml';
  if (!isMail(text, MAIL_STORES.includes(extension) ? '.eml' : extension)) return undefined;
  if (isStore) return 'application/mbox';
  const [header = ''] = text.split(/\r?\n\r?\n/, 1);
  const isSavedPage =
    /^\.mht(ml)?$/.test(extension) || /^(Snapshot-Content-Location:|From: .?<?Saved by )/im.test(header);
  return isSavedPage && !/^(to|received):/im.test(header) ? 'application/x-mimearchive' : 'message/rfc822';
}

/** Relays and spam filters can fill all that was read with their fields. The last line may be cut short. */
function isLongHeader(header: string, text: string): boolean {
  const lines = header.split('\n').slice(0, -1);
  return text.endsWith(header) && lines.length > 20 && lines.every((line) => /^([\w.-]+:|[ \t])/.test(line));
}

function officeXmlType(root: string): string | undefined {
  if (/^<office:document\s/.test(root)) {
    const kind = /opendocument\.(text|spreadsheet|presentation|graphics)[\w-]*["']/.exec(root)?.[1];
    return kind && `${ODF}.${kind}-flat-xml`;
  }
  if (/^<(w:wordDocument\s|pkg:package\s[^]*?pkg:name="\/word\/)/.test(root)) return 'application/vnd.ms-wordml';
  const isWorkbook = /^<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet/.test(root);
  return isWorkbook ? 'application/vnd.ms-excel.spreadsheetml' : undefined;
}

function markupType(text: string, extension: string): string | undefined {
  const root = text.replace(PROLOG, '');
  if (/^<(!doctype\s+html|html)[\s>]/i.test(root)) return 'text/html';
  if (/^<(!doctype\s+svg|(svg:)?svg)[\s/>]/i.test(root)) return 'image/svg+xml';
  const named = TEXT_BY_EXTENSION[extension];
  const document = officeXmlType(root) ?? DOCUMENT_ROOTS.find(([pattern]) => pattern.test(root))?.[1];
  if (document) return document;
  if (/^<\?xml\s/.test(text)) return named === 'text/html' ? named : 'application/xml';
  const isFragment = OFFICE_EXPORTS.includes(extension) ? /<(table|html|body)[\s>]/i.test(root) : false;
  return !named && extension !== '.txt' && (isFragment || HTML_FRAGMENT.test(root)) ? 'text/html' : undefined;
}

export function textType(text: string, extension: string): string {
  if (text.startsWith('{\\rtf')) return 'application/rtf';
  if (/^BEGIN:VCALENDAR/i.test(text)) return 'text/calendar';
  if (/^BEGIN:VCARD/i.test(text)) return 'text/vcard';
  const source = DOCUMENT_SOURCES.find(([opening]) => opening.test(text))?.[1];
  if (source) return source;
  // Markdown may open with any HTML.
  if (TEXT_BY_EXTENSION[extension] === 'text/markdown') return 'text/markdown';
  const found = markupType(text, extension) ?? TEXT_BY_EXTENSION[extension];
  if (found) return found;
  if (/^\.xlsx?$/.test(extension) && /[\t;,]/.test(text)) return 'text/csv';
  // Random bytes can happen to have no control among them, but they are not UTF-8 as well.
  const isNoise = text.split('\ufffd').length > text.length / 4;
  if (!isNoise) return 'text/plain';
  const isUnbroken = text.length > LONGEST_UNBROKEN_TEXT && !/[ \t\r\n]/.test(text);
  return BINARY_BY_EXTENSION[extension] ?? (isUnbroken && extension !== '.txt' ? UNKNOWN : 'text/plain');
}
