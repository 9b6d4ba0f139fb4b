import type { Mail, MailAttachment } from '../mail.ts';
import { readContent, readPkcs7 } from '../mime/content.ts';
import { splitEntities } from '../mime/entity.ts';
import { linkLocations } from '../mime/locations.ts';
import { encryptedNote, withoutArmour } from '../mime/secured.ts';
import { joinContent, nameFromSubject, type MailContent, type MailReading } from '../reading.ts';
import { cluesOfItem, stringCharset } from './charsets.ts';
import { detailsOf } from './details.ts';
import { headerOfItem } from './header.ts';
import { textReader, type Item, type ItemAttachment, type ReadText } from './item.ts';
import { bodyOf } from './item-body.ts';
import { unwrapOle } from './ole.ts';

// Property numbers; of several, the first that is set counts.
const ITEM_CLASS = 0x001a;
const FILE = {
  name: [0x3707, 0x3704, 0x3001],
  label: 0x3001,
  data: 0x3701,
  contentId: 0x3712,
  location: 0x3713,
  path: [0x370d, 0x3708],
};
const PGP_VERSION = /^\s*Version: 1\s*$/;
const PGP_MESSAGE = /^\s*-----BEGIN PGP MESSAGE-----/;

async function readAttachment(
  attachment: ItemAttachment,
  text: ReadText,
  reading: MailReading,
): Promise<Partial<MailContent>> {
  const { properties, object } = attachment;
  const name = await text(properties, ...FILE.name);
  if (object) {
    const label = (await text(properties, FILE.label)) || name;
    if (object.kind === 'ole') return { attachments: [await unwrapOle(label || 'object', object.content)] };
    const subject = label.replace(/\.msg$/i, '');
    return { attachments: [{ name: nameFromSubject(subject, object.kind), content: object.content }] };
  }
  const content = properties.get(FILE.data)?.data;
  const contentId = (await text(properties, FILE.contentId)).replace(/^<|>$/g, '') || undefined;
  // Outlook also finds a picture by its file name.
  const location = (await text(properties, FILE.location)) || name;
  if (content) return { attachments: [{ name: name || 'attachment', content, contentId, location }] };
  const path = await text(properties, ...FILE.path);
  const note = `The attachment "${name || path}" is not in the mail${path && `, which only links to ${path}`}.`;
  reading.warn('ATTACHMENT_MISSING', note);
  return { notes: [note] };
}

/** Outlook keeps a signed or encrypted mail as it arrived, in one attachment. */
async function unwrapSmime(content: MailContent, reading: MailReading): Promise<MailContent> {
  const [file, ...others] = content.attachments;
  if (!file || others.length > 0) return content;
  const bytes = Buffer.from(file.content);
  const isMime = /^\s*[a-z][\w-]+:/i.test(bytes.toString('latin1', 0, 80));
  const inner = isMime
    ? await readContent(await splitEntities(bytes, reading.limits, reading.clues), reading)
    : await readPkcs7(file, reading, true);
  return inner.bodies.length > 0 ? inner : { ...inner, bodies: content.bodies };
}

/** Outlook does not know PGP/MIME (RFC 3156), and keeps its two parts as attachments. */
function markPgp(content: MailContent, reading: MailReading): MailContent {
  const opens = (file: MailAttachment, pattern: RegExp): boolean =>
    pattern.test(Buffer.from(file.content.subarray(0, 100)).toString('latin1'));
  const [version, message, ...others] = content.attachments;
  if (!version || !message || !opens(version, PGP_VERSION) || !opens(message, PGP_MESSAGE)) return content;
  const encrypted = withoutArmour(Buffer.from(message.content));
  return {
    ...content,
    notes: [...content.notes, encryptedNote('PGP', reading)],
    attachments: [{ ...version, role: 'packaging' }, { ...message, content: encrypted, role: 'encrypted' }, ...others],
  };
}

export async function toMail(item: Item, reading: MailReading): Promise<Mail> {
  const { properties } = item;
  reading.addClues(cluesOfItem(properties));
  const text = textReader(stringCharset(properties), reading.clues);
  const itemClass = await text(properties, ITEM_CLASS);
  const details = await detailsOf(itemClass, properties, text, reading);
  const contents = [{ bodies: details ? [{ text: details }] : [] }, await bodyOf(properties, text, reading)];
  for (const attachment of item.attachments) contents.push(await readAttachment(attachment, text, reading));
  const content = linkLocations(joinContent(contents));
  return {
    ...(await headerOfItem(item, text)),
    ...(/\.SMIME/i.test(itemClass) ? await unwrapSmime(content, reading) : markPgp(content, reading)),
  };
}
