import { readFileSync } from 'node:fs';
import { damaged } from '../../parts/faults.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { cluesOfMime } from './mime/clues.ts';
import { readContent } from './mime/content.ts';
import { endingOf } from './mime/ending.ts';
import { splitEntities } from './mime/entity.ts';
import { headerOf } from './mime/fields.ts';
import { mendMail } from './mime/mend.ts';
import { openMail } from './open-mail.ts';
import { foldWinmail } from './outlook/winmail.ts';
import { readingOf } from './reading.ts';
import { addMail, mailsIn } from './several.ts';

export async function unpack(part: FilePart, context: UnpackContext): Promise<Cover | undefined> {
  const bytes = mendMail(readFileSync(part.path));
  for (const mail of mailsIn(bytes)) {
    if (mail.length === bytes.length) return openMime(bytes, part, context);
    await addMail(mail, part, context);
  }
  return undefined;
}

/** Reads `bytes` as the one mail that `part` is. */
export async function openMime(bytes: Buffer, part: FilePart, context: UnpackContext): Promise<Cover> {
  const reading = readingOf(part, context);
  const root = await splitEntities(bytes, reading.limits, reading.clues);
  reading.addClues(await cluesOfMime(root));
  const ending = await endingOf(root, bytes, reading.limits);
  // A bounce cuts the mail that it returns on purpose, and what is left of that is worth showing.
  if (ending === 'cut' && !part.parent) throw damaged('the mail is cut off');
  if (ending === 'cut') reading.warn('MAIL_INCOMPLETE', 'The mail is cut off, so its end is missing.');
  if (ending === 'unclosed') {
    reading.warn('MAIL_INCOMPLETE', 'The mail lacks its closing boundary, so its end may be missing.');
  }
  const mail = { ...(await headerOf(root)), ...(await readContent(root, reading)) };
  return openMail(await foldWinmail(mail, reading), part, context);
}
