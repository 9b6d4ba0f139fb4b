import { readFile } from 'node:fs/promises';
import { simpleParser, type AddressObject, type Attachment, type ParsedMail, type StructuredHeader } from 'mailparser';
import type { Cover, FilePart } from '../../flow/part.ts';
import type { FormatContext } from '../format.ts';
import { htmlToText } from '../web/html-text.ts';
import { mailCover, type Mail } from './cover.ts';

// `ignoreEmbedded` leaves a forwarded mail whole, so that it becomes a part like any other attachment.
const PARSER_OPTIONS = { keepCidLinks: true, skipHtmlToText: true, skipTextLinks: true, ignoreEmbedded: true };

function addresses(field: AddressObject | AddressObject[] | undefined): string {
  return [field ?? []]
    .flat()
    .map(({ text }) => text)
    .join(', ');
}

function toMail(parsed: ParsedMail): Mail {
  // The date as the sender wrote it: the parser drops its time zone, and puts today for one it cannot read.
  const dateLine = parsed.headerLines.find(({ key }) => key === 'date')?.line ?? '';
  return {
    from: addresses(parsed.from),
    to: addresses(parsed.to),
    cc: addresses(parsed.cc),
    date: dateLine.slice(dateLine.indexOf(':') + 1),
    subject: parsed.subject ?? '',
    // The HTML holds every body part, while the text alternative may be missing or a mere stub.
    text: parsed.html ? htmlToText(parsed.html) : (parsed.text ?? ''),
  };
}

function nameOf({ filename, contentType }: Attachment, index: number): string {
  return filename || `attachment-${index + 1}${contentType === 'message/rfc822' ? '.eml' : ''}`;
}

/** The last boundary of a multipart mail is the only sign that all of it arrived. */
function isCutOff(parsed: ParsedMail, bytes: Buffer): boolean {
  const type = parsed.headers.get('content-type') as StructuredHeader | undefined;
  if (!type || !/^multipart\//i.test(type.value)) return false;
  return type.params.boundary !== undefined && !bytes.includes(`--${type.params.boundary}--`);
}

export async function unpack(part: FilePart, context: FormatContext): Promise<Cover> {
  const { workspace } = context;
  const bytes = await readFile(part.path);
  const parsed = await simpleParser(bytes, PARSER_OPTIONS);
  if (isCutOff(parsed, bytes)) {
    workspace.warn(part, 'MAIL_INCOMPLETE', 'The mail lacks its closing boundary, so its end may be missing.');
  }
  if (parsed.html) workspace.warn(part, 'HTML_AS_TEXT', 'The mail is shown as plain text, without its HTML layout.');
  for (const [index, attachment] of parsed.attachments.entries()) {
    await workspace.addChild(part, nameOf(attachment, index), attachment.content);
  }
  return mailCover(toMail(parsed), part, context);
}
