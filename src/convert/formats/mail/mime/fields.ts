import libmime from 'libmime';
import { decodeText } from '../../text/decode.ts';
import type { Mail } from '../mail.ts';
import type { MailContent } from '../reading.ts';
import { rawField, rawFields, splitEntities, valueOf, type Entity } from './entity.ts';
import { headerText, mendMail } from './mend.ts';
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

/** ISO 2022 forbids two escapes in a row, as where one word switches back to ASCII and the next away from it. */
function joinWords(words: Buffer[], charset: string): Buffer {
  const joined = Buffer.concat(words);
  if (!/2022|5022/.test(charset)) return joined;
  // eslint-disable-next-line no-control-regex -- the escape character is what switches
  return Buffer.from(joined.toString('latin1').replace(/\x1b[($][@BJI](?=\x1b)/g, ''), 'latin1');
}

/** Neighbouring words of one charset are decoded as one, since mail programs split them inside a character. */
async function decodeWords(text: string, clues?: Entity['clues']): Promise<string> {
  const runs: { before: string; charset: string; bytes: Buffer[] }[] = [];
  let end = 0;
  for (const { 0: word, 1: label = '', 2: kind = '', 3: data = '', index } of text.matchAll(WORD)) {
    const bytes = /b/i.test(kind)
      ? Buffer.from(data, 'base64')
      : unescapeBytes(data.replaceAll('_', ' '), /=([\da-f]{2})/gi);
    const charset = label.toLowerCase();
    const last = runs.at(-1);
    const between = text.slice(end, index);
    const before = last && !between.trim() ? '' : between;
    if (!before && last?.charset === charset) last.bytes.push(bytes);
    else runs.push({ before, charset, bytes: [bytes] });
    end = index + word.length;
  }
  const decoded = runs.map(async ({ before, charset, bytes }) => {
    return before + toLogicalOrder(await decodeText(joinWords(bytes, charset), { declared: charset, clues }), charset);
  });
  return (await Promise.all(decoded)).join('') + text.slice(end);
}

/** The text of the encoded words in raw fields. */
export function encodedWordsOf(fields: string[]): Promise<string> {
  return decodeWords(fields.flatMap((field) => field.match(WORD) ?? []).join(' '));
}

/** Raw 8-bit text in a header is most likely in the charset of the body. */
function bodyCharset(entity: Entity): string | undefined {
  const [first] = entity.children;
  return entity.node.charset || (first && bodyCharset(first));
}

function decodeRaw(raw: string, entity: Entity): Promise<string> {
  return decodeText(Buffer.from(raw, 'latin1'), { declared: bodyCharset(entity), clues: entity.clues });
}

async function decodeField(raw: string, entity: Entity): Promise<string> {
  return decodeWords(await decodeRaw(raw, entity), entity.clues);
}

function field(entity: Entity, name: string): Promise<string> {
  return decodeField(rawField(entity, name), entity);
}

/** Of a mail that is not split yet. */
export async function subjectOf(mail: Buffer, clues: Entity['clues']): Promise<string> {
  const fields = headerText(mendMail(mail)).match(/^(subject|content-type)[ \t]*:.*(\r?\n[ \t].*)*/gim);
  if (!fields) return '';
  return field(await splitEntities(Buffer.from(`${fields.join('\n')}\n\n`, 'latin1'), undefined, clues), 'subject');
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
    const value = await decodeRaw(rawField(entity, header), entity);
    return libmime.parseHeaderValue(value).params[parameter];
  };
  const name = (await nameIn('content-disposition', 'filename')) || (await nameIn('content-type', 'name')) || '';
  return (await decodeWords(name, entity.clues)).replace(/^([a-z]:\\|\/).*[\\/]/i, '').trim();
}
