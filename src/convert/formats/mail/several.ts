// Tells apart the mails of a file that holds several.
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { cluesIn } from '../text/clues.ts';
import { subjectOf } from './mime/fields.ts';
import { headerText } from './mime/mend.ts';
import { nameFromSubject } from './reading.ts';

// "From", a sender and a date. Some programs write no date.
const UNDATED = /^From +(-|MAILER-DAEMON|[^\s@]+@\S+)?\s*$/;
const SEPARATOR = /^From +(.{0,300}?\b[A-Z][a-z]{2},? +\d[\d ]{0,7} \d\d?:\d\d|\S+ +\d{4}-\d\d-\d\d)/;
const FIELD = /^([!-9;-~]+:|>From )/;
const MAIL_OPENING = /^(return-path|received|delivered-to|from|date|message-id|mime-version|subject|to|x-[\w-]+):/i;
// A mail that was cut out of a store may end with the first lines of the next, which make no mail.
const KNOWN_FIELD = /^(from|to|subject|date):/im;
const LINE_BYTES = 1000;

/** Not every program quotes a sentence that starts with "From", so the line's form and the next one count too. */
export function isSeparator(line: string, next: string): boolean {
  return (SEPARATOR.test(line) && FIELD.test(next)) || (UNDATED.test(line) && MAIL_OPENING.test(next));
}

/** Makes a part of one mail, named after its subject. */
export async function addMail(mail: Buffer, parent: FilePart, context: UnpackContext): Promise<void> {
  const subject = await subjectOf(mail, () => cluesIn(parent, context));
  const child = await context.workspace.addChild(parent, nameFromSubject(subject, 'eml'), mail);
  child.mediaType = 'message/rfc822';
}

function separatorAfter(bytes: Buffer, start: number): number | undefined {
  for (let at = bytes.indexOf('\nFrom ', start); at >= 0; at = bytes.indexOf('\nFrom ', at + 1)) {
    const [line = '', next = ''] = bytes.toString('latin1', at + 1, at + LINE_BYTES).split('\n', 2);
    const isStub = bytes.length - at < LINE_BYTES && !KNOWN_FIELD.test(bytes.toString('latin1', at));
    if (isSeparator(line, next) && !isStub) return at + 1;
  }
  return undefined;
}

/** A mail that follows at once, as when files are joined. */
function headerAfter(bytes: Buffer, start: number): number | undefined {
  const at = start + bytes.toString('latin1', start, start + LINE_BYTES).search(/\S|$/);
  const header = headerText(bytes.subarray(at));
  return MAIL_OPENING.test(header) && /^from:/im.test(header) && /^(date|subject):/im.test(header) ? at : undefined;
}

/** Where a second mail starts. One that is attached to the first, or quoted in its plain text, is none. */
function secondMailAt(bytes: Buffer): number | undefined {
  const header = headerText(bytes);
  const [, quoted, bare] = /\bboundary\s*=\s*(?:"([^"]+)"|([^\s;]+))/i.exec(header) ?? [];
  const boundary = quoted ?? bare;
  const closing = `\n--${boundary}--`;
  const closedAt = boundary ? bytes.indexOf(closing, 0, 'latin1') : -1;
  if (closedAt >= 0) return headerAfter(bytes, closedAt + closing.length) ?? separatorAfter(bytes, closedAt);
  const mayQuote = boundary !== undefined || !/^content-transfer-encoding:\s*base64/im.test(header);
  return header.startsWith('From ') || !mayQuote ? separatorAfter(bytes, header.length) : undefined;
}

/** The mails of a file that claims to be one. Nearly always it is. */
export function* mailsIn(bytes: Buffer): Iterable<Buffer> {
  let rest = bytes;
  for (let at = secondMailAt(rest); at !== undefined; at = secondMailAt(rest)) {
    yield rest.subarray(0, at);
    rest = rest.subarray(at);
  }
  yield rest;
}
