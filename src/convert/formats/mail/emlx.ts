// Apple Mail's file: a line with the mail's length in bytes, the mail, and a property list of flags, which is not shown.
import { readFile } from 'node:fs/promises';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { openMime } from './eml.ts';
import { inBytes } from './mime/mend.ts';

const LENGTH_LINE = /^(?:\xef\xbb\xbf)?\s*(\d+) *\r?\n/;
const PROPERTY_LIST = /^<\?xml[^>]*>\s*<(!DOCTYPE )?plist/;
const OPENING_BYTES = 100;

export async function unpack(part: FilePart, context: UnpackContext): Promise<Cover | undefined> {
  const bytes = inBytes(await readFile(part.path));
  const [line = '', stated = ''] = LENGTH_LINE.exec(bytes.toString('latin1', 0, OPENING_BYTES)) ?? [];
  const rest = bytes.subarray(line.length);
  const length = Number(stated);
  if (rest.length === length) return openMime(rest, part, context);
  // The length is wrong once a program has changed the line ends, so the list is looked for.
  const listAt = rest.lastIndexOf('<?xml');
  const hasList = listAt > 0 && PROPERTY_LIST.test(rest.toString('latin1', listAt, listAt + OPENING_BYTES));
  if (!hasList && rest.length < length) {
    context.workspace.warn(part, 'MAIL_INCOMPLETE', 'The mail is shorter than its file says, so its end is missing.');
  }
  return openMime(hasList ? rest.subarray(0, listAt) : rest, part, context);
}
