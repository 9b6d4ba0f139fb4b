import { DocgateError } from '../../../errors.ts';
import { escapeMarkup } from '../../../markup.ts';
import { keepOriginal } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Block } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import type { MailBody } from './mail.ts';

/** The pictures that a body shows, by content id. */
export type Pictures = Map<string, { content: Uint8Array; mediaType: string; part: FilePart }>;

/** Bodies as text, for the typesetter. Whatever HTML there is loses its layout. */
export async function bodyBlocks(bodies: MailBody[], pictures: Pictures): Promise<Block[]> {
  const blocks: Block[] = [];
  for (const body of bodies) {
    const text = 'text' in body ? body.text : (await import('../web/html-text.ts')).htmlToText(body.html);
    if (blocks.length > 0) blocks.push({ type: 'space', height: 12 });
    blocks.push({ type: 'text', text: text.replace(/^\s*\n/, '').trimEnd(), mono: isColumned(text) });
  }
  for (const picture of pictures.values()) blocks.push(...(await pictureBlocks(picture.content)));
  return blocks;
}

/** Tables and drawings made of spaces need fixed pitch; prose reads better without it. */
function isColumned(text: string): boolean {
  return (text.match(/[^\s>][ \t]{3,}\S|^[ \t]*[|+].*[|+][ \t]*$/gm)?.length ?? 0) >= 2;
}

// Wide enough to read a screenshot, and narrow enough for A5.
const WIDEST_PICTURE = 300;

async function pictureBlocks(content: Uint8Array): Promise<Block[]> {
  const { default: sharp } = await import('sharp');
  try {
    const picture = sharp(content).autoOrient().resize(1600, 1600, { fit: 'inside', withoutEnlargement: true });
    const { data, info } = await picture
      .flatten({ background: 'white' })
      .jpeg({ quality: 90 })
      .toBuffer({ resolveWithObject: true });
    const width = Math.min(info.width * 0.75, WIDEST_PICTURE, (WIDEST_PICTURE * info.width) / info.height);
    return [
      { type: 'space', height: 8 },
      { type: 'picture', bytes: new Uint8Array(data), width },
    ];
  } catch {
    // It is embedded all the same.
    return [];
  }
}

/** Prints the bodies below `top`. Gives nothing, and a warning, where Chromium is missing or fails. */
export async function printBody(
  bodies: MailBody[],
  pictures: Pictures,
  top: number | undefined,
  part: FilePart,
  context: FormatContext,
): Promise<Pdf | undefined> {
  const { printHtml } = await import('../web/print.ts');
  const html = bodies.map((body) =>
    'html' in body ? body.html : `<div dir="auto" style="white-space: pre-wrap">${escapeMarkup(body.text)}</div>`,
  );
  try {
    const unseen: FilePart[] = [];
    const onUnseen = (id: string): void => {
      const picture = pictures.get(id);
      if (picture) unseen.push(picture.part);
    };
    const pdf = await printHtml({ bodies: html, pictures, firstPageTop: top, onUnseen }, part, context);
    for (const picture of unseen) {
      const message = 'The body of the mail names this picture, but does not show it.';
      keepOriginal(picture, pdf, context.workspace, 'HIDDEN_CONTENT', message);
    }
    return pdf;
  } catch (error) {
    if (!(error instanceof DocgateError) || error.code === 'LIMIT_EXCEEDED') throw error;
    context.workspace.warn(
      part,
      'HTML_AS_TEXT',
      `The mail is shown as plain text, without its layout. ${error.message}`,
    );
    return undefined;
  }
}
