import { readFileSync } from 'node:fs';
import { damaged } from '../../parts/faults.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { readContent } from './mime/content.ts';
import { endingOf } from './mime/ending.ts';
import { splitEntities } from './mime/entity.ts';
import { headerOf } from './mime/fields.ts';
import { openMail } from './open-mail.ts';
import { foldWinmail } from './outlook/winmail.ts';
import { readingOf } from './reading.ts';

export async function unpack(part: FilePart, context: UnpackContext): Promise<Cover | undefined> {
  const reading = readingOf(part, context);
  const bytes = readFileSync(part.path);
  const root = await splitEntities(bytes, reading.limits);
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
