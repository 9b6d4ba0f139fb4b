import { DocgateError } from '../../../errors.ts';
import { escapeMarkup } from '../../../markup.ts';
import { keepOriginal } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { Block } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { isBlankHtml } from './blank.ts';
import type { MailBody } from './mail.ts';
import { quotedRuns } from './quoted-text.ts';

/** The pictures that a body shows, by content id. */
export type Pictures = Map<string, { content: Uint8Array; mediaType: string; part: FilePart }>;

/** A picture that was sent between texts. Without the `id` of one of the `Pictures`, only its name marks the place. */
export interface Photo {
  name: string;
  id?: string;
}

/** What stands below the cover, one after the other. */
export type Piece = MailBody | Photo;

const CAPTION = { size: 8.5, color: '#5b6470' };
// Quotations of any greater depth look alike.
const MOST_BARS = 40;

export function hasContent(body: MailBody): boolean {
  return 'html' in body ? !isBlankHtml(body.html) : body.text.trim() !== '';
}

function withoutOuterLines(text: string): string {
  return text.replace(/^\s*\n/, '').trimEnd();
}

function textBlocks(text: string): Block[] {
  const mono = isColumned(text);
  const runs = quotedRuns(withoutOuterLines(text));
  return runs.map((run) => ({ type: 'text', text: run.text, mono, bars: Math.min(run.depth, MOST_BARS) }));
}

/** The pieces for the typesetter. Whatever HTML there is loses its layout, and its pictures follow at the end. */
export async function bodyBlocks(pieces: Piece[], pictures: Pictures): Promise<Block[]> {
  const blocks: Block[][] = [];
  const unplaced = new Map(pictures);
  for (const piece of pieces) {
    if (blocks.length > 0) blocks.push([{ type: 'space', height: 12 }]);
    if ('name' in piece) {
      const picture = piece.id && unplaced.get(piece.id);
      if (picture) blocks.push(await pictureBlocks(picture.content, piece.name));
      unplaced.delete(piece.id ?? '');
      blocks.push([{ type: 'text', text: piece.name, ...CAPTION }]);
    } else {
      blocks.push(
        textBlocks('text' in piece ? piece.text : (await import('../web/html-text.ts')).htmlToText(piece.html)),
      );
    }
  }
  for (const picture of unplaced.values()) blocks.push(await pictureBlocks(picture.content, picture.part.name));
  return blocks.flat();
}

function textHtml(text: string): string {
  const font = isColumned(text) ? 'font: 10pt monospace' : '';
  const runs = quotedRuns(withoutOuterLines(text)).map((run) => {
    const bars = Math.min(run.depth, MOST_BARS);
    const lines = `<div dir="auto" style="white-space: pre-wrap; ${font}">${escapeMarkup(run.text)}\n</div>`;
    return '<blockquote>'.repeat(bars) + lines + '</blockquote>'.repeat(bars);
  });
  return `<style>blockquote { margin: 0; padding-left: 4px; border-left: 1px solid #b0b0b0 }</style>${runs.join('')}`;
}

function photoHtml({ name, id }: Photo): string {
  // Two photos fit on a page of A4.
  const picture = id
    ? `<img src="cid:${id}" alt="${escapeMarkup(name)}" style="display: block; max-width: 100%; max-height: 300pt">`
    : '';
  const caption = `<div style="font-size: ${CAPTION.size}pt; color: ${CAPTION.color}">${escapeMarkup(name)}</div>`;
  return `<div style="break-inside: avoid">${picture}${caption}</div>`;
}

function htmlOf(piece: Piece): string {
  if ('name' in piece) return photoHtml(piece);
  return 'html' in piece ? piece.html : textHtml(piece.text);
}

/** Tables and drawings made of spaces need fixed pitch; prose reads better without it. */
function isColumned(text: string): boolean {
  return (text.match(/[^\s>][ \t]{3,}\S|^[ \t]*[|+].*[|+][ \t]*$/gm)?.length ?? 0) >= 2;
}

// Wide enough to read a screenshot, and narrow enough for A5.
const WIDEST_PICTURE = 300;

async function pictureBlocks(content: Uint8Array, name: string): Promise<Block[]> {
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
      { type: 'picture', bytes: new Uint8Array(data), width, name },
    ];
  } catch {
    // It is embedded all the same.
    return [];
  }
}

export interface PrintedBody {
  pdf: Pdf;
  /** The pictures that its pages do not show. */
  unseen: FilePart[];
}

/** Prints the pieces below `top`. Gives nothing, and a warning, where Chromium is missing or fails. */
export async function printBody(
  pieces: Piece[],
  pictures: Pictures,
  top: number | undefined,
  part: FilePart,
  context: FormatContext,
): Promise<PrintedBody | undefined> {
  const { printHtml } = await import('../web/print.ts');
  const html = pieces.map(htmlOf);
  try {
    const unseen: FilePart[] = [];
    const onUnseen = (id: string): void => {
      const picture = pictures.get(id);
      if (picture) unseen.push(picture.part);
    };
    return { pdf: await printHtml({ bodies: html, pictures, firstPageTop: top, onUnseen }, part, context), unseen };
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

/** Embeds the pictures that the pages do not show, and gives the pages. */
export function withUnseenPictures({ pdf, unseen }: PrintedBody, { workspace }: FormatContext): Pdf {
  const message = 'The body of the mail names this picture, but does not show it.';
  for (const picture of unseen) keepOriginal(picture, pdf, workspace, 'HIDDEN_CONTENT', message);
  return pdf;
}
