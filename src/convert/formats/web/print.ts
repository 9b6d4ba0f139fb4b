import { type Resource, type Tab } from '../../engines/chromium/tab.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize } from '../../pdf/pages/paper.ts';
import { MARGIN } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { cleanHtml } from './clean.ts';
import { mountBodies } from './in-page/mount.ts';
import { unseenPictures } from './in-page/unseen.ts';
import { layOut } from './lay-out.ts';
import { leastHtmlPages } from './least-pages.ts';
import { checkPicturesIn } from './picture-limit.ts';
import { checkPrintable, printSite } from './printed.ts';

export interface HtmlPage {
  /** Whole documents or fragments. They are shown one after the other, and none can affect another. */
  bodies: string[];
  /** By content id, for `cid:` addresses. */
  pictures?: Map<string, Resource>;
  /** The first page stays blank for this many points from its top edge. */
  firstPageTop?: number;
  /** Hears the lower-cased content id of each picture that the pages do not show. */
  onUnseen?: (contentId: string) => void;
}

// With less room than three lines, the content starts on the second page.
const LEAST_ROOM = 40;
// This doctype leaves no gaps between the slices of a picture in a table, which mail relies on.
const DOCTYPE = '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Transitional//EN" "">';
const FONT_SIZE = 10;
const STYLE = `body { margin: 0; font: ${FONT_SIZE}pt sans-serif } section { contain: paint } section + section { margin-top: 1em }`;
const BODY_STYLE = '<style>@layer { body { margin: 0 } }</style>';

// Smaller pictures are not worth a look.
const LEAST_PHOTO_BYTES = 100_000;

/** Chromium copies a JPEG into the PDF only if it need not turn it. Any other it stores in ten times the bytes. */
async function upright(picture: Resource): Promise<Resource> {
  if (picture.mediaType !== 'image/jpeg' || picture.content.length < LEAST_PHOTO_BYTES) return picture;
  const { default: sharp } = await import('sharp');
  try {
    const photo = sharp(picture.content);
    const { orientation = 1 } = await photo.metadata();
    if (orientation === 1) return picture;
    return { ...picture, content: await photo.autoOrient().jpeg({ quality: 90 }).toBuffer() };
  } catch {
    // Chromium may still read it, and says so if it cannot.
    return picture;
  }
}

/** Prints the bodies of a mail on our paper and within our margins, whatever their style sheets say. */
export async function printHtml(page: HtmlPage, part: FilePart, context: FormatContext): Promise<Pdf> {
  const paper = paperSize(context.options.pageSize);
  const [width, height] = paper;
  for (const body of page.bodies) {
    checkLimit(context.workspace.limits, 'maxPages', leastHtmlPages(body, (height - 2 * MARGIN) / FONT_SIZE));
  }
  const { firstPageTop = MARGIN } = page;
  const firstIsFull = height - MARGIN - firstPageTop < LEAST_ROOM;
  const top = firstIsFull ? MARGIN : firstPageTop;

  const pictures = new Map<string, Resource>();
  for (const [id, picture] of page.pictures ?? []) pictures.set(id.toLowerCase(), await upright(picture));
  const addresses = new Map([...pictures.keys()].map((id, index) => [id, `picture-${index}`]));
  const resources = new Map<string, Resource>();
  const findPicture = (id: string): string | undefined => {
    const [address, picture] = [addresses.get(id), pictures.get(id)];
    // The type is the sender's word and goes into a header. Chromium tells all but SVG by their content anyway.
    const mediaType = picture?.mediaType === 'image/svg+xml' ? picture.mediaType : 'image/png';
    if (address && picture) resources.set(address, { content: picture.content, mediaType });
    return address;
  };
  const cleaned = page.bodies.map((body) => cleanHtml(body, findPicture));
  const bodies = cleaned.map((body) => body.html + BODY_STYLE);
  checkPrintable(Buffer.byteLength(bodies.join('')));
  for (const body of bodies) await checkPicturesIn(body, context.workspace.limits);

  // The pictures load with the empty page, so that they are there to be measured as soon as the bodies are.
  const preloads = [...resources.keys()].map((address) => `<img hidden src="${address}">`).join('');
  const html = `${DOCTYPE}<style>${STYLE} @page :first { margin-top: ${top}pt }</style><body>${preloads}`;
  let unseen = new Set<string>();
  const prepare = async (tab: Tab): Promise<number> => {
    await Promise.all([tab.resize([width - 2 * MARGIN, height - 2 * MARGIN]), tab.run(mountBodies, bodies)]);
    // The tab runs these in order, so the second is sent without waiting for the first.
    const [unreadable, hidden] = await Promise.all([
      layOut(tab, height - MARGIN - top),
      addresses.size > 0 ? tab.run(unseenPictures, [...addresses.values()]) : [],
    ]);
    unseen = new Set(hidden);
    return unreadable;
  };
  const blocked = new Set(cleaned.flatMap((body) => [...body.blocked]));
  const site = { html, resources, media: 'screen' } as const;
  const pdf = await printSite({ site, paper, margin: MARGIN, blocked, prepare }, part, context);
  if (firstIsFull) pdf.edit().insertPage(0, [width, height]);
  for (const [id, address] of addresses) if (unseen.has(address)) page.onUnseen?.(id);
  return pdf;
}
