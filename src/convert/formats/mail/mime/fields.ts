import libmime from 'libmime';
import { decodeText } from '../../text/decode.ts';
import type { Mail } from '../mail.ts';
import type { MailContent } from '../reading.ts';
import { rawField, rawFields, valueOf, type Entity } from './entity.ts';
import { toLogicalOrder } from './visual-hebrew.ts';

const WORD = /=\?([^?\s*]*)(?:\*[^?\s]*)?\?([bq])\?([^?]*)\?=/gi;
// JavaScript would also make a date of "1", and would read one without a zone in the server's.
const DATE =
  /\d{1,2}[ -]+[a-z]{3,}[ -]+\d{2,4} +\d{1,2}:\d\d(:\d\d)? *([+-]\d\d:?\d\d|(GMT|UTC?|Z|[ECMP][SD]T)\b([+-]\d{4})?)/i;
const IMPORTANCE_FIELDS = ['importance', 'x-priority', 'x-msmail-priority', 'priority'];

function unescapeBytes(text: string, escape: RegExp): Buffer {
  return Buffer.from(
    text.replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

/** Neighbouring words of one charset are decoded as one, since mail programs split them inside a character. */
async function decodeWords(text: string): Promise<string> {
  const runs: { before: string; charset: string; bytes: Buffer[] }[] = [];
  let end = 0;
  for (const { 0: word, 1: charset = '', 2: kind = '', 3: data = '', index } of text.matchAll(WORD)) {
    const bytes = /b/i.test(kind)
      ? Buffer.from(data, 'base64')
      : unescapeBytes(data.replaceAll('_', ' '), /=([\da-f]{2})/gi);
    const last = runs.at(-1);
    const between = text.slice(end, index);
    const before = last && !between.trim() ? '' : between;
    if (!before && last?.charset === charset && !/2022/.test(charset)) last.bytes.push(bytes);
    else runs.push({ before, charset, bytes: [bytes] });
    end = index + word.length;
  }
  const decoded = runs.map(async ({ before, charset, bytes }) => {
    return before + toLogicalOrder(await decodeText(Buffer.concat(bytes), { declared: charset }), charset);
  });
  return (await Promise.all(decoded)).join('') + text.slice(end);
}

/** Raw 8-bit text in a header is most likely in the charset of the body. */
function bodyCharset(entity: Entity): string | undefined {
  const [first] = entity.children;
  return entity.node.charset || (first && bodyCharset(first));
}

async function decodeField(raw: string, entity: Entity): Promise<string> {
  return decodeWords(await decodeText(Buffer.from(raw, 'latin1'), { declared: bodyCharset(entity) }));
}

export function field(entity: Entity, name: string): Promise<string> {
  return decodeField(rawField(entity, name), entity);
}

async function addresses(entity: Entity, name: string): Promise<string> {
  const list = await decodeField(rawFields(entity, name).filter(Boolean).join(', '), entity);
  return list
    .replace(/"((?:[^"\\]|\\.)*)"/g, (quoted, words: string) => (words.includes(',') ? quoted : words))
    .replace(/\\(["()])/g, '$1')
    .replace(/(^|, ?)\s*<([^<>]+)>/g, '$1$2');
}

async function allFields(entity: Entity): Promise<Record<string, string>> {
  const fields = new Map<string, string[]>();
  for (const { key, line } of entity.node.headers ? entity.node.headers.getList() : []) {
    if (!key) continue;
    const values = fields.get(key) ?? [];
    fields.set(key, values);
    values.push(await decodeField(valueOf(line), entity));
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.join('\n')]));
}

function importanceOf(entity: Entity): Mail['importance'] {
  const stated = IMPORTANCE_FIELDS.map((name) => rawField(entity, name)).find(Boolean) ?? '';
  if (/^(high|urgent|[12]\b)/i.test(stated)) return 'high';
  return /^(low|non-urgent|[45]\b)/i.test(stated) ? 'low' : undefined;
}

export async function headerOf(entity: Entity): Promise<Omit<Mail, keyof MailContent>> {
  const written = await field(entity, 'date');
  const date = new Date(DATE.exec(written)?.[0] ?? NaN);
  return {
    from: (await addresses(entity, 'from')) || (await addresses(entity, 'sender')),
    to: await addresses(entity, 'to'),
    cc: await addresses(entity, 'cc'),
    bcc: await addresses(entity, 'bcc'),
    replyTo: await addresses(entity, 'reply-to'),
    sender: await addresses(entity, 'sender'),
    importance: importanceOf(entity),
    messageId: await field(entity, 'message-id'),
    headers: await allFields(entity),
    date: Number.isNaN(date.getTime()) ? written : date,
    subject: await field(entity, 'subject'),
  };
}

/** The name without the folders that some programs send along. Empty if the part has none. */
export async function fileName(entity: Entity): Promise<string> {
  const nameIn = async (header: string, parameter: string): Promise<string | undefined> => {
    const value = await decodeText(Buffer.from(rawField(entity, header), 'latin1'), { declared: bodyCharset(entity) });
    return libmime.parseHeaderValue(value).params[parameter];
  };
  const name = (await nameIn('content-disposition', 'filename')) || (await nameIn('content-type', 'name')) || '';
  return (await decodeWords(name)).replace(/^([a-z]:\\|\/).*[\\/]/i, '').trim();
}
