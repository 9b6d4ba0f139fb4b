import { embed } from '../../parts/originals.ts';
import type { Draft, FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import { overlayOnNext } from '../../pdf/merge/overlay.ts';
import { paperSize } from '../../pdf/pages/paper.ts';
import { MARGIN, type Block } from '../../pdf/typeset/blocks.ts';
import type { Content } from '../../report.ts';
import { directoryOf } from '../directory.ts';
import type { FormatContext } from '../format.ts';
import { fillLayout } from '../layout/fill.ts';
import { renderBlocks } from '../text/pages.ts';
import { bodyBlocks, printBody, type Pictures, type Piece } from './cover-body.ts';
import type { Mail } from './mail.ts';

export type DraftCover = (children: Content[]) => Promise<Draft>;

// With less room than this below the cover, the body starts on the next page.
const LEAST_ROOM = 60;

function dateText(date: Mail['date'], { locale, timeZone }: FormatContext['options']): string {
  if (typeof date === 'string') return date;
  const day = { weekday: 'short', day: 'numeric', month: 'long', year: 'numeric' } as const;
  return date.toLocaleString(locale, { ...day, hour: '2-digit', minute: '2-digit', timeZone, timeZoneName: 'short' });
}

function textsOf(block: Block): string[] {
  if (block.type === 'table') return block.rows.map(({ cells }) => cells.map(({ text }) => text).join(' '));
  return block.type === 'text' ? [block.text] : [];
}

/** The field, unless it only repeats who the mail is from. */
function unlessFrom(field: string | undefined, from: string): string | undefined {
  const addressesIn = (text: string): string[] =>
    text
      .toLowerCase()
      .split(/[\s<>,;"]+/)
      .filter((it) => it.includes('@'));
  const known = addressesIn(from);
  const own = addressesIn(field ?? '');
  const isKnown = own.length > 0 ? own.every((address) => known.includes(address)) : from.includes(field ?? '');
  return isKnown ? undefined : field;
}

function metadataOf({ subject, from, date }: Mail): Draft['metadata'] {
  return { title: subject, author: from, created: typeof date === 'string' ? undefined : date.toJSON() };
}

function coverBlocks(
  mail: Mail,
  children: Content[],
  part: FilePart,
  { options, workspace }: FormatContext,
): Promise<Block[]> {
  const { from, to, cc, bcc, subject, notes, importance, messageId, headers = {} } = mail;
  const fields = {
    from,
    to,
    cc,
    bcc,
    subject,
    notes,
    importance,
    messageId,
    headers,
    replyTo: unlessFrom(mail.replyTo, from),
    sender: unlessFrom(mail.sender, from),
    date: dateText(mail.date, options),
  };
  const attachments = directoryOf(children, part.children, options.locale);
  return fillLayout('mail-cover', { ...fields, attachments }, options.locale, workspace);
}

/**
 * The header fields, the attachment directory, then the body. The cover is typeset here and never shares a document
 * with the mail's HTML, so no style sheet can touch it; Chromium only leaves room for it on the first page.
 */
export function mailCover(
  mail: Mail,
  pieces: Piece[],
  pictures: Pictures,
  part: FilePart,
  context: FormatContext,
): DraftCover {
  const { options } = context;
  const bodies = pieces.map((piece) => ('name' in piece ? { text: piece.name } : piece));
  const withCover = options.cover || bodies.length === 0;
  let printable = pictures.size > 0 || bodies.some((body) => 'html' in body);
  // Page numbers change from draft to draft, but the cover's height hardly ever does, and printing is the slow part.
  const printed = new Map<number | undefined, Pdf | undefined>();

  async function typeset(cover: Block[]): Promise<Draft> {
    const { pdf } = await renderBlocks([...cover, ...(await bodyBlocks(pieces, pictures))], part, context);
    // Without their layout, the pictures may be too small to read, or not shown at all.
    for (const picture of pictures.values()) embed(picture.part, pdf);
    return { pageCount: pdf.pageCount, finish: () => Promise.resolve(pdf) };
  }

  async function print(blocks: Block[]): Promise<Draft | undefined> {
    const cover = withCover ? await renderBlocks(blocks, part, context) : undefined;
    const lowest = paperSize(options.pageSize)[1] - MARGIN - LEAST_ROOM;
    const top = cover && cover.used <= lowest ? Math.ceil(cover.used) : undefined;
    const body = printed.get(top) ?? (await printBody(pieces, pictures, top, part, context));
    printed.set(top, body);
    if (!body) return undefined;
    const coverPages = cover?.pdf.pageCount ?? 0;
    return {
      pageCount: coverPages + body.pageCount - (top === undefined ? 0 : 1),
      finish: async (): Promise<Pdf> => {
        if (!cover) return body;
        await appendPdf(cover.pdf, body);
        if (top !== undefined) overlayOnNext(cover.pdf, coverPages - 1);
        return cover.pdf;
      },
    };
  }

  return async (children) => {
    const blocks = withCover ? await coverBlocks(mail, children, part, context) : [];
    const draft = printable ? await print(blocks) : undefined;
    printable = draft !== undefined;
    const ownText = { bodies, cover: blocks.flatMap(textsOf) };
    return { ...(draft ?? (await typeset(blocks))), hasDirectory: withCover, ownText, metadata: metadataOf(mail) };
  };
}
