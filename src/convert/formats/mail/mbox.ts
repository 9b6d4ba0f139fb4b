// A store of mails (RFC 4155), read one mail at a time. Each opens with a line "From sender date". The `>` that mboxo
// and mboxrd put before other lines that start so is taken off. Content-Length is not trusted.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import iconv from 'iconv-lite';
import { guessWideEncoding, readByteOrderMark } from '../../detect/byte-order.ts';
import { checkLimit, type Limits } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { addMail, isSeparator } from './several.ts';

/** With one character for each byte. UTF-16 and UTF-32 become UTF-8. */
async function* chunksOf(path: string): AsyncIterable<string> {
  const file = await open(path);
  const { buffer: head } = await file.read(Buffer.alloc(32)).finally(() => file.close());
  const mark = readByteOrderMark(head);
  const encoding = mark?.encoding ?? guessWideEncoding(head, 'unknown') ?? 'utf-8';
  const decoder = encoding === 'utf-8' ? undefined : iconv.getDecoder(encoding);
  let isClassicMac: boolean | undefined;
  for await (const chunk of createReadStream(path, { start: mark?.length }) as AsyncIterable<Buffer>) {
    const text = (decoder ? Buffer.from(decoder.write(chunk)) : chunk).toString('latin1');
    isClassicMac ??= !text.includes('\n');
    yield isClassicMac ? text.replaceAll('\r', '\n') : text;
  }
}

/** Whole lines with their ends, a batch at a time. */
async function* linesOf(path: string): AsyncIterable<string[]> {
  let open = '';
  for await (const chunk of chunksOf(path)) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) yield (open + chunk.slice(0, end)).split(/(?<=\n)/);
    open = end > 0 ? chunk.slice(end) : open + chunk;
  }
  if (open) yield [open];
}

function toMail(lines: string[]): Buffer {
  const text = lines.map((line) => line.replace(/^>(>*From )/, '$1')).join('');
  // The empty line before the next mail belongs to the store.
  return Buffer.from(/^\r?\n$/.test(lines.at(-1) ?? '') ? text.replace(/\r?\n$/, '') : text, 'latin1');
}

async function* mailsOf(path: string, limits: Limits): AsyncIterable<Buffer> {
  let lines: string[] = [];
  let size = 0;
  for await (const batch of linesOf(path)) {
    for (const line of batch) {
      if (isSeparator(lines.at(-1) ?? '', line)) {
        const before = lines.slice(0, -1);
        if (before.some((text) => text.trim())) yield toMail(before);
        lines = [];
      }
      lines.push(line);
      size += line.length;
    }
    checkLimit(limits, 'maxUnpacked', size);
  }
  yield toMail(lines);
}

export async function unpack(part: FilePart, context: UnpackContext): Promise<undefined> {
  for await (const mail of mailsOf(part.path, context.workspace.limits)) await addMail(mail, part, context);
}
