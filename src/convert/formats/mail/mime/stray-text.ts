// Text that stands in a MIME mail where no mail program shows it: in the header without being a field, and before or
// after the parts of a multipart (RFC 2046, 5.1.1). It may be a list's footer, a broken mail's body, or a second mail.
import { decodeText } from '../../text/decode.ts';
import type { MailBody } from '../mail.ts';
import type { Entity } from './entity.ts';

// Mail programs put a sentence there for readers that do not know MIME.
const MIME_HINT = /mime|multi-?\s?part|multipartite|mehrteilig/i;
const LONGEST_HINT = 600;
const FIELD = /^[!-9;-~]+[ \t]*:/;

async function bodyOf(latin1: string, clues: Entity['clues']): Promise<MailBody[]> {
  // NUL and the end-of-file mark of DOS are padding.
  const text = latin1.replaceAll('\0', '').replaceAll('\x1a', '').trim();
  return text ? [{ text: await decodeText(Buffer.from(text, 'latin1'), { clues }) }] : [];
}

export function strayHeaderLines({ node, clues }: Entity): Promise<MailBody[]> {
  const lines = (node.headers ? node.headers.getList() : []).map(({ line }) => line);
  return bodyOf(lines.filter((line) => !FIELD.test(line) && !/^>?From /.test(line)).join('\n'), clues);
}

export async function textAroundParts({
  node,
  chunks,
  clues,
}: Entity): Promise<{ before: MailBody[]; after: MailBody[] }> {
  const frame = Buffer.concat(chunks).toString('latin1');
  const boundary = `--${node._boundary ? node._boundary.toString('latin1') : ''}`;
  const preamble = frame.slice(0, Math.max(0, frame.indexOf(boundary)));
  const closing = frame.indexOf(`${boundary}--`);
  const epilogue = closing < 0 ? '' : frame.slice(closing + boundary.length + 2);
  const isHint = preamble.length < LONGEST_HINT && MIME_HINT.test(preamble);
  // The boundaries of an outer multipart may follow, or this one's once more.
  return {
    before: isHint ? [] : await bodyOf(preamble, clues),
    after: await bodyOf(epilogue.replace(/^--\S*\s*$/gm, ''), clues),
  };
}
