import { readFile } from 'node:fs/promises';
import { readWithOwnReader } from '../../damage.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { openMail } from './open-mail.ts';
import { readTnef } from './outlook/tnef-item.ts';
import { toMail } from './outlook/to-mail.ts';
import { readingOf } from './reading.ts';

export async function unpack(part: FilePart, context: UnpackContext): Promise<Cover | undefined> {
  const bytes = await readFile(part.path);
  const mail = await readWithOwnReader(() => toMail(readTnef(bytes), readingOf(part, context)));
  return openMail(mail, part, context);
}
