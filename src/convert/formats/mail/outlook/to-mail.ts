import { readWithLibrary } from '../../../damage.ts';
import type { Mail } from '../mail.ts';
import { readContent, readPkcs7 } from '../mime/content.ts';
import { splitEntities } from '../mime/entity.ts';
import { joinContent, nameFromSubject, type MailContent, type MailReading } from '../reading.ts';
import { stringCharset } from './charsets.ts';
import { detailsOf } from './details.ts';
import {
  dateOf,
  numberOf,
  textReader,
  type Item,
  type ItemAttachment,
  type Properties,
  type ReadText,
} from './item.ts';
import { bodyOf } from './item-body.ts';
import { unwrapOle } from './ole.ts';

// Property numbers; of several, the first that is set counts.
const ITEM_CLASS = 0x001a;
const SUBJECT = [0x0037, 0x0e1d, 0x0070];
const DATE = [0x0039, 0x0e06, 0x3007];
const AUTHOR = { name: [0x0042], address: [0x5d02, 0x0065] };
const SENDER = { name: [0x0c1a], address: [0x5d01, 0x0c1f] };
const RECIPIENT = { name: [0x3001], address: [0x39fe, 0x3003], kind: 0x0c15 };
const RECIPIENTS = { to: { kind: 1, names: 0x0e04 }, cc: { kind: 2, names: 0x0e03 }, bcc: { kind: 3, names: 0x0e02 } };
const FILE = { name: [0x3707, 0x3704, 0x3001], label: 0x3001, data: 0x3701, contentId: 0x3712, path: [0x370d, 0x3708] };

async function person(properties: Properties, ids: typeof SENDER, text: ReadText): Promise<string> {
  const name = (await text(properties, ...ids.name)).replace(/^'(.*)'$/, '$1');
  const address = await text(properties, ...ids.address);
  // Inside Exchange, an address is a directory path that means nothing to a reader.
  if (!address.includes('@') || name.includes(address)) return name || address;
  return name ? `${name} <${address}>` : address;
}

async function recipientsOf(item: Item, field: keyof typeof RECIPIENTS, text: ReadText): Promise<string> {
  const { kind, names } = RECIPIENTS[field];
  const listed = item.recipients.filter((recipient) => ((numberOf(recipient, RECIPIENT.kind) ?? 1) & 0xf) === kind);
  const people = await Promise.all(listed.map((recipient) => person(recipient, RECIPIENT, text)));
  return people.filter(Boolean).join(', ') || text(item.properties, names);
}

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
  if (content) return { attachments: [{ name: name || 'attachment', content, contentId }] };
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
    ? await readContent(await readWithLibrary(() => splitEntities(bytes, reading.limits)), reading)
    : await readPkcs7(file, reading);
  return inner.bodies.length > 0 ? inner : { ...inner, bodies: content.bodies };
}

export async function toMail(item: Item, reading: MailReading): Promise<Mail> {
  const { properties } = item;
  const text = textReader(stringCharset(properties));
  const itemClass = await text(properties, ITEM_CLASS);
  const details = await detailsOf(itemClass, properties, text, reading);
  const contents = [{ bodies: details ? [{ text: details }] : [] }, await bodyOf(properties, text, reading)];
  for (const attachment of item.attachments) contents.push(await readAttachment(attachment, text, reading));
  const content = joinContent(contents);
  const [author, sender] = [await person(properties, AUTHOR, text), await person(properties, SENDER, text)];
  return {
    from: sender.startsWith(author) ? sender : author,
    to: await recipientsOf(item, 'to', text),
    cc: await recipientsOf(item, 'cc', text),
    bcc: await recipientsOf(item, 'bcc', text),
    date: DATE.map((id) => dateOf(properties, id)).find(Boolean) ?? '',
    subject: await text(properties, ...SUBJECT),
    ...(/\.SMIME/i.test(itemClass) ? await unwrapSmime(content, reading) : content),
  };
}
