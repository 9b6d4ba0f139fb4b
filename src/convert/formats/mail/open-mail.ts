import { DocgateError } from '../../../errors.ts';
import { leftOut, type Fate } from '../../parts/fate.ts';
import { coverOptions, type UnpackOptions } from '../../parts/options.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { checkPicture } from '../web/picture-limit.ts';
import { mailCover, type DraftCover } from './cover.ts';
import type { Pictures } from './cover-body.ts';
import type { Mail, MailAttachment } from './mail.ts';

/** What a browser can show. Any other picture gets a page of its own, even where the body names it. */
const SHOWN_INLINE = /^image\/(jpeg|a?png|gif|webp|bmp|avif|svg\+xml)$/;

/** For an attachment that the body does not show. Unset: it goes on, to be converted. */
function fateOf({ role }: MailAttachment, { attachments }: UnpackOptions): Fate | undefined {
  if (role === 'packaging') return leftOut('packaging');
  if (attachments === 'list') return leftOut('onlyListed');
  if (role === 'signature') return { kind: 'embedded', orLeftOut: true };
  if (role === 'encrypted' || attachments === 'embed') return { kind: 'embedded' };
  return undefined;
}

async function namedInBody({ bodies, attachments }: Mail): Promise<Set<string>> {
  const html = bodies.flatMap((body) => ('html' in body ? [body.html] : []));
  if (html.length === 0 || !attachments.some(({ contentId }) => contentId)) return new Set();
  const { contentIdsIn } = await import('../web/content-ids.ts');
  return new Set(html.flatMap((body) => [...contentIdsIn(body)]));
}

/** Makes a part of each attachment, and gives the mail's own pages. */
export async function openMail(mail: Mail, part: FilePart, context: UnpackContext): Promise<Cover> {
  const named = await namedInBody(mail);
  const pictures: Pictures = new Map();
  for (const attachment of mail.attachments) {
    const { name, content, contentId = '', charset, role } = attachment;
    const child = await context.workspace.addChild(part, name, content);
    const id = contentId.toLowerCase();
    child.charset = charset;
    if (!role && named.has(id) && !pictures.has(id) && SHOWN_INLINE.test(child.mediaType)) {
      await checkPicture(content, context.workspace.limits);
      child.fate = { kind: 'inside' };
      pictures.set(id, { content, mediaType: child.mediaType, part: child });
    } else {
      child.fate = fateOf(attachment, context.options);
    }
    if (role === 'encrypted' && context.options.attachments === 'convert') {
      child.fault = new DocgateError(
        'UNSUPPORTED_FORMAT',
        'It is encrypted. Decrypt it in a mail program and send that copy.',
      );
    }
  }
  let draft: DraftCover | undefined;
  return (children, renderOptions) => {
    draft ??= mailCover(mail, pictures, part, { ...context, options: coverOptions(renderOptions, context.options) });
    return draft(children);
  };
}
