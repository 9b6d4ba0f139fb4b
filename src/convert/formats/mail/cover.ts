import { isDeepStrictEqual } from 'node:util';
import { coverOptions, type RenderOptions } from '../../parts/options.ts';
import { embed } from '../../parts/originals.ts';
import type { Cover, Draft, FilePart, OwnText } from '../../parts/part.ts';
import type { Workspace } from '../../parts/workspace.ts';
import type { Pdf } from '../../pdf/document.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import { overlayOnNext } from '../../pdf/merge/overlay.ts';
import { paperSize } from '../../pdf/pages/paper.ts';
import { MARGIN, type Block } from '../../pdf/typeset/blocks.ts';
import type { Content } from '../../report.ts';
import { directoryOf } from '../directory.ts';
import type { FormatContext, UnpackContext } from '../format.ts';
import { fillLayout } from '../layout/fill.ts';
import { renderBlocks } from '../text/pages.ts';
import {
  bodyBlocks,
  printBody,
  withUnseenPictures,
  type Pictures,
  type Piece,
  type PrintedBody,
} from './cover-body.ts';
import type { Mail } from './mail.ts';

/** The cover alone, as it is typeset. */
interface Head {
  pdf: Pdf;
  /** Where the body starts on its last page. Unset: on the next. */
  top: number | undefined;
}

/** What was made ahead of the draft, and the workspace that holds its notes until a draft takes it. */
interface Ahead<From, Made> {
  from: From;
  made: Promise<Made>;
  aside: Workspace;
}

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

async function typesetHead(blocks: Block[], part: FilePart, context: FormatContext): Promise<Head> {
  const { pdf, used } = await renderBlocks(blocks, part, context);
  const lowest = paperSize(context.options.pageSize)[1] - MARGIN - LEAST_ROOM;
  return { pdf, top: used <= lowest ? Math.ceil(used) : undefined };
}

/** What was made ahead, with its notes, if it was made from the same. Else the guess was wrong, and leaves no trace. */
function takeIfAlike<From, Made>(
  ahead: Ahead<From, Made> | undefined,
  from: From,
  { workspace }: FormatContext,
): Promise<Made> | undefined {
  if (!ahead || !isDeepStrictEqual(ahead.from, from)) return undefined;
  return ahead.made.finally(() => workspace.adopt(ahead.aside));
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
  unpack: UnpackContext,
): Cover {
  const bodies: OwnText['bodies'] = pieces.map((piece) => ('name' in piece ? { text: piece.name } : piece));
  let printable = pictures.size > 0 || bodies.some((body) => 'html' in body);
  // Page numbers change from draft to draft, but the cover's height hardly ever does, and printing is the slow part.
  const printed = new Map<number | undefined, Pdf>();
  let headAhead: Ahead<[Block[], RenderOptions], Head> | undefined;
  let bodyAhead: Ahead<[Head['top'], RenderOptions], PrintedBody | undefined> | undefined;

  /** Holds the warning that Chromium could not print the body. */
  let failedAhead: Workspace | undefined;

  const hasHead = ({ cover }: RenderOptions): boolean => cover || bodies.length === 0;

  async function typeset(cover: Block[], context: FormatContext): Promise<Draft> {
    const { pdf } = await renderBlocks([...cover, ...(await bodyBlocks(pieces, pictures))], part, context);
    // Without their layout, the pictures may be too small to read, or not shown at all.
    for (const picture of pictures.values()) embed(picture.part, pdf);
    return { pageCount: pdf.pageCount, finish: () => Promise.resolve(pdf) };
  }

  async function bodyBelow(top: Head['top'], context: FormatContext): Promise<Pdf | undefined> {
    if (failedAhead) {
      context.workspace.adopt(failedAhead);
      return undefined;
    }
    const body = await (takeIfAlike(bodyAhead, [top, context.options], context) ??
      printBody(pieces, pictures, top, part, context));
    return body && withUnseenPictures(body, context);
  }

  async function print(blocks: Block[], context: FormatContext): Promise<Draft | undefined> {
    const head = hasHead(context.options)
      ? await (takeIfAlike(headAhead, [blocks, context.options], context) ?? typesetHead(blocks, part, context))
      : undefined;
    const top = head?.top;
    const body = printed.get(top) ?? (await bodyBelow(top, context));
    if (!body) return undefined;
    printed.set(top, body);
    const headPages = head?.pdf.pageCount ?? 0;
    return {
      pageCount: headPages + body.pageCount - (top === undefined ? 0 : 1),
      finish: async (): Promise<Pdf> => {
        if (!head) return body;
        await appendPdf(head.pdf, body);
        if (top !== undefined) overlayOnNext(head.pdf, headPages - 1);
        return head.pdf;
      },
    };
  }

  return {
    async draft(children, renderOptions): Promise<Draft> {
      const context = { ...unpack, options: coverOptions(renderOptions, unpack.options) };
      const hasDirectory = hasHead(context.options);
      const blocks = hasDirectory ? await coverBlocks(mail, children, part, context) : [];
      const draft = printable ? await print(blocks, context) : undefined;
      printable = draft !== undefined;
      const ownText = { bodies, cover: blocks.flatMap(textsOf) };
      return { ...(draft ?? (await typeset(blocks, context))), hasDirectory, ownText, metadata: metadataOf(mail) };
    },

    async printAhead(children, renderOptions, engines): Promise<void> {
      if (!printable || bodyAhead) return;
      const options = coverOptions(renderOptions, unpack.options);
      const forHead = { options, engines, workspace: unpack.workspace.aside(part) };
      let top: Head['top'];
      if (hasHead(options)) {
        const blocks = await coverBlocks(mail, children, part, forHead);
        headAhead = { from: [blocks, options], made: typesetHead(blocks, part, forHead), aside: forHead.workspace };
        top = (await headAhead.made).top;
      }
      const forBody = { ...forHead, workspace: unpack.workspace.aside(part) };
      const made = printBody(pieces, pictures, top, part, forBody);
      bodyAhead = { from: [top, options], made, aside: forBody.workspace };
      if (await made) return;
      // Chromium would fail below any cover, and perhaps only after all its time.
      failedAhead = forBody.workspace;
    },
  };
}
