import type { Cover, FilePart } from '../../parts/part.ts';
import type { FormatContext } from '../format.ts';
import { checkPicture } from '../web/picture-limit.ts';
import { mailCover } from './cover.ts';
import type { Pictures } from './cover-body.ts';
import type { Mail } from './mail.ts';

/** What a browser can show. Any other picture gets a page of its own, even where the body names it. */
const SHOWN_INLINE = /^image\/(jpeg|a?png|gif|webp|bmp|avif|svg\+xml)$/;
const SETTLED_BY_CHOICE = { convert: undefined, embed: 'embedded', list: 'skipped' } as const;

async function namedInBody({ bodies, attachments }: Mail): Promise<Set<string>> {
  const html = bodies.flatMap((body) => ('html' in body ? [body.html] : []));
  if (html.length === 0 || !attachments.some(({ contentId }) => contentId)) return new Set();
  const { contentIdsIn } = await import('../web/content-ids.ts');
  return new Set(html.flatMap((body) => [...contentIdsIn(body)]));
}

/** Makes a part of each attachment, and gives the mail's own pages. */
export async function openMail(mail: Mail, part: FilePart, context: FormatContext): Promise<Cover> {
  const named = await namedInBody(mail);
  const pictures: Pictures = new Map();
  for (const { name, content, contentId = '', charset, skip } of mail.attachments) {
    const child = await context.workspace.addChild(part, name, content);
    const id = contentId.toLowerCase();
    child.charset = charset;
    if (skip) child.settled = 'skipped';
    else if (named.has(id) && !pictures.has(id) && SHOWN_INLINE.test(child.mediaType)) {
      await checkPicture(content, context.workspace.limits);
      child.settled = 'inline';
      pictures.set(id, { content, mediaType: child.mediaType, part: child });
    } else child.settled = SETTLED_BY_CHOICE[context.options.attachments];
  }
  return mailCover(mail, pictures, part, context);
}
