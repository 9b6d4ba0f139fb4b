import { randomUUID } from 'node:crypto';
import { DocgateError } from '../../../errors.ts';
import { leftOut, type Fate } from '../../parts/fate.ts';
import type { UnpackOptions } from '../../parts/options.ts';
import type { Cover, FilePart } from '../../parts/part.ts';
import type { UnpackContext } from '../format.ts';
import { checkPicture } from '../web/picture-limit.ts';
import { isBlankHtml, LONGEST_BLANK } from './blank.ts';
import { mailCover } from './cover.ts';
import { hasContent, type Photo, type Pictures, type Piece } from './cover-body.ts';
import type { Mail, MailAttachment } from './mail.ts';

/** What a browser can show. Any other picture gets a page of its own, even where the body names it. */
const SHOWN_INLINE = /^image\/(jpeg|a?png|gif|webp|bmp|avif|svg\+xml)$/;
/** A picture of another kind may have several frames, or need a reader of ours. */
const SHOWN_BETWEEN_TEXTS = /^image\/(jpeg|png)$/;
// A picture that is longer than this many times its width needs pages of its own to be read.
const LONGEST_SHAPE = 2.5;

/** For an attachment that the body does not show. Unset: it goes on, to be converted. */
function fateOf({ role }: MailAttachment, { attachments }: UnpackOptions): Fate | undefined {
  if (role === 'packaging') return leftOut('packaging');
  if (attachments === 'list') return leftOut('onlyListed');
  if (role === 'signature') return { kind: 'embedded', orLeftOut: true };
  if (role === 'encrypted' || attachments === 'embed') return { kind: 'embedded' };
  return undefined;
}

function isBlankPiece({ mediaType }: FilePart, content: Uint8Array): boolean {
  if (content.length > LONGEST_BLANK || !/^text\/(html|plain)$/.test(mediaType)) return false;
  const text = Buffer.from(content).toString();
  return mediaType === 'text/html' ? isBlankHtml(text) : text.trim() === '';
}

async function fitsBetweenTexts({ mediaType }: FilePart, content: Uint8Array): Promise<boolean> {
  if (!SHOWN_BETWEEN_TEXTS.test(mediaType)) return false;
  const { default: sharp } = await import('sharp');
  try {
    const { width, height } = await sharp(content).metadata();
    return Math.max(width / height, height / width) <= LONGEST_SHAPE;
  } catch {
    // Its own page will say what is wrong with it.
    return false;
  }
}

/** The bodies that say something, with the photos between them. */
function piecesOf({ bodies }: Mail, photosAfter: Map<number, Photo[]>): Piece[] {
  const photos = (count: number): Photo[] => photosAfter.get(count) ?? [];
  return [...photos(0), ...bodies.flatMap((body, index) => [...[body].filter(hasContent), ...photos(index + 1)])];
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
  const photosAfter = new Map<number, Photo[]>();
  // Photos that only follow the text are attachments like any other.
  const lastText = mail.bodies.findLastIndex(hasContent);
  const hasPhotoInText = mail.attachments.some(
    ({ afterBody = Infinity, contentId = '' }) => afterBody <= lastText && !named.has(contentId.toLowerCase()),
  );
  const showInBody = async (id: string, content: Uint8Array, child: FilePart): Promise<void> => {
    await checkPicture(content, context.workspace.limits);
    child.fate = { kind: 'inside' };
    pictures.set(id, { content, mediaType: child.mediaType, part: child });
  };
  for (const attachment of mail.attachments) {
    const { name, content, contentId = '', charset, role, afterBody } = attachment;
    const child = await context.workspace.addChild(part, name, content);
    const id = contentId.toLowerCase();
    child.charset = charset;
    if (!role && named.has(id) && !pictures.has(id) && SHOWN_INLINE.test(child.mediaType)) {
      await showInBody(id, content, child);
    } else {
      child.fate = fateOf(attachment, context.options) ?? (isBlankPiece(child, content) ? leftOut('empty') : undefined);
    }
    if (hasPhotoInText && afterBody !== undefined && !role && child.fate?.kind !== 'inside') {
      const photoId = !child.fate && (await fitsBetweenTexts(child, content)) ? randomUUID() : undefined;
      if (photoId) await showInBody(photoId, content, child);
      const place = Math.min(afterBody, mail.bodies.length);
      photosAfter.set(place, [...(photosAfter.get(place) ?? []), { name: child.name, id: photoId }]);
    }
    if (role === 'encrypted' && context.options.attachments === 'convert') {
      child.fault = new DocgateError(
        'UNSUPPORTED_FORMAT',
        'It is encrypted. Decrypt it in a mail program and send that copy.',
      );
    }
  }
  return mailCover(mail, piecesOf(mail, photosAfter), pictures, part, context);
}
