import { rethrowLimit } from '../../../limits.ts';
import type { MailBody, Mail, MailAttachment } from '../mail.ts';
import { joinContent, type MailContent, type MailReading } from '../reading.ts';
import { isTnef, readTnef } from './tnef-item.ts';

/** Undefined for a damaged one, which stays an attachment and gets its notice when it is unpacked. */
async function readWinmail({ name, content }: MailAttachment, reading: MailReading): Promise<MailContent | undefined> {
  // One under another name was attached by a person, as a mail of its own.
  if (!isTnef(content) || !/^(win(mail)?\.dat|att(achment|\d+)\.\w+)$/i.test(name)) return undefined;
  const { toMail } = await import('./to-mail.ts');
  try {
    return await toMail(readTnef(Buffer.from(content)), reading);
  } catch (error) {
    rethrowLimit(error);
    return undefined;
  }
}

async function wordsOf(body: MailBody): Promise<string[]> {
  const text = 'html' in body ? (await import('../../web/html-text.ts')).htmlToText(body.html) : body.text;
  // The plain copy marks links and objects with angle brackets.
  return text.replace(/<[^<>\n]*>/g, '').match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Puts what a winmail.dat holds in its place. The mail's own text stays if it says anything more. */
export async function foldWinmail(mail: Mail, reading: MailReading): Promise<Mail> {
  const contents: Partial<MailContent>[] = [];
  for (const file of mail.attachments) contents.push((await readWinmail(file, reading)) ?? { attachments: [file] });
  const folded = joinContent([{ notes: mail.notes }, ...contents]);
  if (folded.bodies.length === 0) return { ...mail, ...folded, bodies: mail.bodies };
  const known = new Set((await Promise.all(folded.bodies.map(wordsOf))).flat());
  for (const body of mail.bodies) {
    if ((await wordsOf(body)).some((word) => !known.has(word))) folded.bodies.push(body);
  }
  return { ...mail, ...folded };
}
