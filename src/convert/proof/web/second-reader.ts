// Reads a MIME mail once more, with mailparser, to find text and files that our own reader has passed over.
import { readFileSync } from 'node:fs';
import { simpleParser, type Attachment, type ParsedMail } from 'mailparser';
import { mendMail } from '../../formats/mail/mime/mend.ts';
import type { FilePart, OwnText } from '../../parts/part.ts';
import type { Passage } from '../stored.ts';
import { plain } from '../words.ts';
import { readHtml } from './html.ts';

const OPTIONS = {
  skipHtmlToText: true,
  skipImageLinks: true,
  skipTextLinks: true,
  keepCidLinks: true,
  keepDeliveryStatus: true,
  ignoreEmbedded: true,
  checksumAlgo: false,
} as const;
// Our reader opens these, or shows them as text, so they are no parts.
const NO_PART = /^(application\/(vnd\.)?ms-tnef|message\/(?!rfc822)|multipart\/|text\/(calendar|rfc822-headers))/;
const TNEF_SIGNATURE = '789f3e22';
const UUENCODED = /^begin \d{3,4} .*?^end\s*$/gms;
const ASCII_WORD = /[a-z\d]+/g;

export interface SecondReading {
  /** Passages with words that are in none of our bodies. */
  passages: Passage[];
  /** The names of files that are not among our parts. */
  files: string[];
}

/** What is kept of mailparser's reading. */
type Parsed = Pick<ParsedMail, 'html' | 'text'> & Pick<SecondReading, 'files'>;

const parsed = new WeakMap<FilePart, Promise<Parsed>>();

/** The readers guess an unlabelled code page in their own ways, so only words in ASCII can be held against ours. */
function asciiWords(text: string): string[] {
  const unmixed = plain(text).replace(/\S*[^\0-\x7f]\S*/g, ' ');
  return unmixed.toLowerCase().match(ASCII_WORD) ?? [];
}

function passagesOf({ html, text = '' }: Parsed): Passage[] {
  const passages: Passage[] = [];
  if (html) readHtml(html, (passage) => passages.push(passage));
  if (passages.length > 0) return passages.filter(({ optional }) => !optional);
  const paragraphs = text.replace(UUENCODED, '').split(/\n\s*\n/);
  return paragraphs.map((paragraph) => ({ text: paragraph }));
}

function unknownPassages(mail: Parsed, ours: string[], { children }: FilePart): Passage[] {
  const knownTexts = [...ours];
  const lacking = (passages: Passage[]): Passage[] => {
    const known = new Set(knownTexts.flatMap((text) => plain(text).toLowerCase().match(ASCII_WORD) ?? []));
    return passages.filter(({ text }) => asciiWords(text).some((word) => !known.has(word)));
  };
  const unknown = lacking(passagesOf(mail));
  if (unknown.length === 0) return [];
  // mailparser counts a text with a name to the body, where we make a part of it.
  for (const { mediaType, path } of children) {
    const text = /^text\/|xml$|json$/.test(mediaType) ? readFileSync(path, 'utf8') : '';
    knownTexts.push(text);
    if (mediaType === 'text/html') readHtml(text, (passage) => knownTexts.push(passage.text));
  }
  return lacking(unknown);
}

function isExpectedAsPart({ contentType, filename, content, headers }: Attachment): boolean {
  if (content.length === 0 || NO_PART.test(contentType) || content.toString('hex', 0, 4) === TNEF_SIGNATURE)
    return false;
  // mailparser does not undo uuencoding, and the armour of PGP is taken off by us.
  if (/uue/i.test(JSON.stringify(headers.get('content-transfer-encoding') ?? ''))) return false;
  if (content.includes('-----BEGIN PGP MESSAGE-----')) return false;
  return filename !== undefined || !/^text\/|^[^/]*$/.test(contentType);
}

function isAmong({ content }: Attachment, parts: FilePart[]): boolean {
  return parts.some(({ size, path }) => size === content.length && readFileSync(path).equals(content));
}

async function parse(part: FilePart): Promise<Parsed> {
  // mailparser knows neither UTF-16 nor a header without its empty line.
  const { html, text, attachments } = await simpleParser(mendMail(readFileSync(part.path)), OPTIONS);
  const lost = attachments.filter((file) => isExpectedAsPart(file) && !isAmong(file, part.children));
  return { html, text, files: lost.map(({ filename, contentType }) => filename ?? contentType) };
}

/** The slow part of `readAgain`, which needs no pages and so may be done early. */
export function parseOnce(part: FilePart): Promise<Parsed> {
  const mail = parsed.get(part) ?? parse(part);
  parsed.set(part, mail);
  return mail;
}

/** `ours` are the passages of the bodies that our reader found. */
export async function readAgain(
  part: FilePart,
  ours: string[],
  bodies: OwnText['bodies'] = [],
): Promise<SecondReading> {
  const mail = await parseOnce(part);
  // Nearly always both have found the same HTML, which then need not be read twice.
  const lf = (text: string): string => text.replaceAll('\r\n', '\n');
  const isSame = bodies.some((body) => 'html' in body && mail.html && lf(body.html) === lf(mail.html));
  return {
    passages: isSame ? [] : unknownPassages(mail, ours, part),
    files: mail.files,
  };
}
