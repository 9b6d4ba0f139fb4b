import { readFile } from 'node:fs/promises';
import { readWithOwnReader } from '../../damage.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { openMail } from './open-mail.ts';
import { readMsg } from './outlook/msg-item.ts';
import { toMail } from './outlook/to-mail.ts';
import { foldWinmail } from './outlook/winmail.ts';
import { readingOf } from './reading.ts';

export async function unpack(part: FilePart, context: UnpackContext): Promise<Cover | undefined> {
  const reading = readingOf(part, context);
  const bytes = await readFile(part.path);
  const mail = await readWithOwnReader(() => toMail(readMsg(bytes), reading));
  return openMail(await foldWinmail(mail, reading), part, context);
}
