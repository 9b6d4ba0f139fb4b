import libmime from 'libmime';
import { decodeText } from '../../text/decode.ts';
import type { MailAttachment } from '../mail.ts';
import { nameFromSubject, type MailContent, type MailReading } from '../reading.ts';
import { contentOf, rawField, type Entity } from './entity.ts';
import { fileName, subjectOf } from './fields.ts';
import { encryptedNote, SIGNED_NOTE } from './secured.ts';
import { extractUuencoded } from './uuencode.ts';
import { toLogicalOrder } from './visual-hebrew.ts';

const MAIL = /^message\/(rfc822|global|news)$/;
const TEXT_BODY = /^(text\/(plain|html|enriched)|multipart\/.*)$/;
const SIGNATURE = /^application\/((x-)?pkcs7-signature|pgp-signature)$/;
// RFC 1740: a Mac file's icon and resources. AppleSingle, which has the data too, ends in 00.
const APPLE_DOUBLE = Buffer.from([0x00, 0x05, 0x16, 0x07]);
const REPORT_TITLES: [RegExp, string][] = [
  [/^message\/(global-)?delivery-status$/, 'Delivery report'],
  [/^message\/(global-)?disposition-notification$/, 'Read receipt'],
  [/^message\/feedback-report$/, 'Feedback report'],
  [/^(text\/rfc822|message\/(rfc822|global))-headers$/, 'Header of the original mail'],
  [/^message\/external-body$/, 'Reference to a file that is not in this mail'],
];
const NAMES: Record<string, string> = {
  'text/calendar': 'invitation.ics',
  'image/jpeg': 'picture.jpg',
  'application/pgp-signature': 'signature.asc',
  'application/pgp-encrypted': 'version.txt',
};

async function defaultName({ type, clues }: Entity, content: Buffer): Promise<string> {
  if (MAIL.test(type)) return nameFromSubject(await subjectOf(content, clues), 'eml');
  return NAMES[type] ?? `${type.startsWith('image/') ? 'picture' : 'attachment'}.${libmime.detectExtension(type)}`;
}

/** A declared type alone never makes a part packaging: senders give documents all kinds of type. */
function roleOf({ type, node }: Entity, bytes: Buffer): MailAttachment['role'] {
  const within = node.parentNode ? node.parentNode.multipart : undefined;
  if (type === 'application/pgp-encrypted' && within === 'encrypted') return 'packaging';
  if (type === 'application/applefile' && bytes.subarray(0, 4).equals(APPLE_DOUBLE)) return 'packaging';
  if (!SIGNATURE.test(type) || bytes.toString('latin1', 0, 5) === '%PDF-') return undefined;
  return within === 'signed' ? 'packaging' : 'signature';
}

export async function toAttachment(entity: Entity): Promise<MailAttachment> {
  const { node, type } = entity;
  const bytes = await contentOf(entity);
  const [file] = /uue/.test(node.encoding || '') ? extractUuencoded(bytes.toString('latin1')).files : [];
  const name = (await fileName(entity)) || file?.name || (await defaultName(entity, bytes));
  return {
    name: MAIL.test(type) && !/\.(eml|msg)$/i.test(name) ? `${name}.eml` : name,
    content: file?.content ?? bytes,
    contentId: rawField(entity, 'content-id').replace(/^<|>$/g, '') || undefined,
    location: rawField(entity, 'content-location') || undefined,
    charset: node.charset || undefined,
    role: roleOf(entity, bytes),
  };
}

async function textOf(entity: Entity): Promise<string> {
  const bytes = await contentOf(entity);
  const meta = entity.type === 'text/html' ? /<meta[^<>]+charset=["']?([\w-]+)/i.exec(bytes.toString('latin1')) : null;
  const declared = entity.node.charset || meta?.[1];
  return toLogicalOrder(
    await decodeText(bytes, { declared, fallback: meta?.[1], clues: entity.clues }),
    declared ?? '',
  );
}

/** RFC 3676. A line continues only into one of the same quote depth. */
function unflow(text: string, deleteSpace: boolean): string {
  const pieces: string[] = [];
  let openQuote: string | undefined;
  for (const line of text.split(/\r?\n/)) {
    const [opening = '', quote = ''] = /^(>*) ?/.exec(line) ?? [];
    const words = line.slice(opening.length);
    const flows = words.endsWith(' ') && words !== '-- ';
    if (quote !== openQuote || words === '-- ') pieces.push(`\n${quote}${quote && ' '}`);
    pieces.push(flows && deleteSpace ? words.slice(0, -1) : words);
    openQuote = flows ? quote : undefined;
  }
  return pieces.join('').slice(1);
}

function withoutEnrichment(text: string): string {
  return text.replace(/<<|<param>[^<]*<\/param>|<[^<>]*>/gi, (tag) => (tag === '<<' ? '<' : ''));
}

async function readBody(entity: Entity, reading: MailReading): Promise<Partial<MailContent>> {
  const { type, node } = entity;
  const whole = await textOf(entity);
  if (type === 'text/html') return { bodies: [{ html: whole }] };
  const { text, files } = extractUuencoded(type === 'text/enriched' ? withoutEnrichment(whole) : whole);
  const notes = [];
  if (/^-----BEGIN PGP SIGNED MESSAGE-----/m.test(text)) notes.push(SIGNED_NOTE);
  if (/^-----BEGIN PGP MESSAGE-----/m.test(text)) notes.push(encryptedNote('PGP', reading));
  const bodies = text.trim() ? [{ text: node.flowed ? unflow(text, node.delSp) : text }] : [];
  return { notes, bodies, attachments: files };
}

/** A part without parts in it. Its name decides between body and attachment, since Apple Mail sends files `inline`. */
export async function readLeaf(entity: Entity, reading: MailReading): Promise<Partial<MailContent>> {
  const { type, node } = entity;
  const title = REPORT_TITLES.find(([pattern]) => pattern.test(type))?.[1];
  if (title) return { bodies: [{ text: `${title}\n\n${libmime.decodeWords(await textOf(entity)).trim()}` }] };
  if (type === 'message/partial')
    reading.warn('MAIL_INCOMPLETE', 'This is one piece of a mail that was sent in several.');
  const isFile = node.disposition === 'attachment' || (node.filename && !(node.root && node.disposition === 'inline'));
  if (TEXT_BODY.test(type) && !isFile) return readBody(entity, reading);
  const file = await toAttachment(entity);
  if (rawField(entity, 'x-apple-content-length') && !Buffer.from(file.content).toString('latin1').trim()) {
    const note = `The attachment "${file.name}" is not in the mail: Apple Mail keeps it in a file of its own.`;
    reading.warn('ATTACHMENT_MISSING', note);
    return { notes: [note] };
  }
  const isInline = type.startsWith('image/') && node.disposition !== 'attachment';
  const inSequence = node.parentNode && node.parentNode.multipart === 'mixed';
  return { attachments: [isInline && inSequence ? { ...file, afterBody: 0 } : file] };
}
