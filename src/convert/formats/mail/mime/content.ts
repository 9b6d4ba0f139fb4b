import { createHash } from 'node:crypto';
import { checkLimit } from '../../../limits.ts';
import type { MailBody, MailAttachment } from '../mail.ts';
import { joinContent, type MailContent, type MailReading } from '../reading.ts';
import { splitEntities, type Entity } from './entity.ts';
import { readLeaf, toAttachment } from './leaf.ts';
import { linkLocations } from './locations.ts';
import { isMime, openPkcs7 } from './pkcs7.ts';
import { encryptedNote, SIGNED_NOTE, withoutArmour } from './secured.ts';
import { strayHeaderLines, textAroundParts } from './stray-text.ts';

// The same text once more, for watches and for Gmail.
const SPECIAL_ALTERNATIVE = /^text\/(watch-html|x-watch-html|x-amp-html)$/;

function digest(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

function isRich(body: MailBody): boolean {
  return 'html' in body && /<img|[^\s\u00a0]/i.test(body.html.replace(/<(?!img)[^<>]*>|&nbsp;/gi, ''));
}

/** The best branch gives the body. Files come from all, once each. */
function bestAlternative(branches: MailContent[]): MailContent {
  const best =
    branches.findLast(({ bodies }) => bodies.some(isRich)) ??
    branches.findLast(({ bodies }) => bodies.some((body) => 'text' in body));
  const keyOf = ({ name, content }: MailAttachment): string => `${digest(content)} ${name}`;
  const kept = new Set(best?.attachments.map(keyOf));
  return joinContent(
    branches.map((branch) => {
      if (branch === best) return branch;
      const others = branch.attachments.filter((file) => !kept.has(keyOf(file)));
      return { notes: branch.notes, attachments: others.map((file) => ({ ...file, afterBody: undefined })) };
    }),
  );
}

/** An S/MIME file. Signed MIME is the mail's content; a signed file stays an attachment, and is opened in its turn. */
export async function readPkcs7(
  file: MailAttachment,
  reading: MailReading,
  isWholeMail: boolean,
): Promise<MailContent> {
  const envelope = openPkcs7(Buffer.from(file.content));
  if (envelope.kind === 'encrypted' && (isWholeMail || /^smime\./i.test(file.name)))
    return joinContent([{ notes: [encryptedNote('S/MIME', reading)], attachments: [{ ...file, role: 'encrypted' }] }]);
  if (envelope.kind !== 'signed') return joinContent([{ attachments: [file] }]);
  if (!isMime(envelope.content)) {
    return joinContent([{ notes: [`${file.name} is signed; the signature was not verified.`], attachments: [file] }]);
  }
  const within = { ...reading, envelopes: reading.envelopes + 1 };
  checkLimit(reading.limits, 'maxDepth', within.envelopes);
  const content = await readContent(await splitEntities(envelope.content, reading.limits, reading.clues), within);
  return joinContent([{ notes: [SIGNED_NOTE] }, content, { attachments: [{ ...file, role: 'packaging' }] }]);
}

async function readEncrypted({ children }: Entity, reading: MailReading): Promise<MailContent> {
  const attachments = (await Promise.all(children.map(toAttachment))).map((file): MailAttachment =>
    file.role === 'packaging'
      ? file
      : { name: 'encrypted.pgp', content: withoutArmour(Buffer.from(file.content)), role: 'encrypted' },
  );
  return { notes: [encryptedNote('PGP', reading)], bodies: [], attachments };
}

async function readEntity(entity: Entity, reading: MailReading): Promise<MailContent> {
  const { type, node } = entity;
  if (type === 'multipart/encrypted') return readEncrypted(entity, reading);
  if (/^application\/(x-)?pkcs7-mime$/.test(type) || /\.p7m$/i.test(node.filename || '')) {
    return readPkcs7(await toAttachment(entity), reading, node.root);
  }
  if (entity.children.length === 0) return joinContent([await readLeaf(entity, reading)]);
  const { before, after } = await textAroundParts(entity);
  return joinContent([{ bodies: before }, await readMultipart(entity, reading), { bodies: after }]);
}

async function readMultipart(entity: Entity, reading: MailReading): Promise<MailContent> {
  const { type } = entity;
  const isAlternative = type === 'multipart/alternative';
  const children = entity.children.filter((child) => !(isAlternative && SPECIAL_ALTERNATIVE.test(child.type)));
  const branches: MailContent[] = [];
  for (const child of children) branches.push(await readEntity(child, reading));
  if (isAlternative) return bestAlternative(branches);
  if (type === 'multipart/related') return linkLocations(joinContent(branches));
  return joinContent([{ notes: type === 'multipart/signed' ? [SIGNED_NOTE] : [] }, ...branches]);
}

/** Calendars send an invitation twice, as an alternative of the body and as a file. The last one stays. */
function withoutRepeatedInvitations(attachments: MailAttachment[]): MailAttachment[] {
  const keys = attachments.map(({ name, content }, index) =>
    /\.ics$/i.test(name) ? digest(Buffer.from(content).toString('latin1').replace(/\s/g, '')) : index,
  );
  const lastAt = new Map(keys.map((key, index) => [key, index]));
  return attachments.filter((_, index) => lastAt.get(keys[index] ?? index) === index);
}

/** Every body and file below a MIME header, in the order in which they were sent. */
export async function readContent(root: Entity, reading: MailReading): Promise<MailContent> {
  const content = joinContent([{ bodies: await strayHeaderLines(root) }, await readEntity(root, reading)]);
  // A picture after the last text stands between none.
  const attachments = content.attachments.map((file) =>
    file.afterBody === content.bodies.length ? { ...file, afterBody: undefined } : file,
  );
  return { ...content, attachments: withoutRepeatedInvitations(attachments) };
}
