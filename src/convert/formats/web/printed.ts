import { inflateSync } from 'node:zlib';
import { PDFName, PDFRawStream, type PDFDocument, type PDFPage } from 'pdf-lib';
import { DocgateError } from '../../../errors.ts';
import { chromium } from '../../engines/chromium/chromium.ts';
import type { Site, Tab } from '../../engines/chromium/tab.ts';
import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import { Pdf } from '../../pdf/document.ts';
import { readMetadata, writeMetadata } from '../../pdf/metadata/metadata.ts';
import type { Size } from '../../pdf/pages/paper.ts';
import type { FormatContext } from '../format.ts';

export interface PrintJob {
  site: Site;
  paper: Size;
  margin: number;
  /** What the document points at and does not get. */
  blocked: Set<string>;
  /** Readies the loaded document for paper, and answers how many of its pictures are unreadable. */
  prepare: (tab: Tab) => Promise<number>;
}

// Chromium takes messages of up to 100 MiB, in which content travels as base64.
const LARGEST_CONTENT = 70 * 1024 * 1024;
// Chromium rounds the paper to its own units, by up to this many points.
const ROUNDING = 1.5;
// Its fonts number their glyphs with four digits, and number 0 is the box that stands for a missing one.
const MISSING_GLYPH = /<(?:[\dA-F]{4})*?0000(?:[\dA-F]{4})*> Tj/;
// Text, pictures, gradients, patterns and strokes.
const MARK = /\s(Tj|TJ|Do|sh|scn|S|B\*?)\s/;
const COLOUR_OR_FILL = /([\d.]+ [\d.]+ [\d.]+) rg\b|^f\*?$/gm;
const PALE = 0.9;

export async function loadPrinted(bytes: Buffer): Promise<PDFDocument> {
  return (await Pdf.load(bytes)).document;
}

function operatorsOf(page: PDFPage): string {
  const stream = page.node.Contents();
  if (!(stream instanceof PDFRawStream)) return '';
  // Chromium leaves a stream as it is where deflating saves nothing.
  const content = stream.dict.has(PDFName.of('Filter')) ? inflateSync(stream.contents) : Buffer.from(stream.contents);
  return content.toString('latin1');
}

/** Whether a page draws nothing but a pale ground. */
function isBlank(operators: string): boolean {
  if (MARK.test(operators)) return false;
  let isPale = false;
  for (const [, colour] of operators.matchAll(COLOUR_OR_FILL)) {
    if (colour) isPale = colour.split(' ').every((channel) => Number(channel) >= PALE);
    else if (!isPale) return false;
  }
  return true;
}

export function checkPrintable(bytes: number): void {
  if (bytes <= LARGEST_CONTENT) return;
  const message = `Chromium takes no page or picture above ${LARGEST_CONTENT / 1024 / 1024} MiB. Split the file.`;
  throw new DocgateError('UNSUPPORTED_FORMAT', message);
}

/** Has Chromium print the site, within the limits, and warns of all that the pages do not show. */
export async function printSite(
  job: PrintJob,
  part: FilePart,
  { engines, workspace, options }: FormatContext,
): Promise<Pdf> {
  const { site, paper, margin, blocked, prepare } = job;
  checkPrintable(Buffer.byteLength(site.html));
  for (const { content } of site.resources.values()) checkPrintable(content.length);
  const lastPage = Math.min(workspace.limits.maxPages + 1, 2 ** 31 - 1);
  const [unreadable, bytes] = await engines.use(chromium, (tab) =>
    tab.show(site, async () => [await prepare(tab), await tab.print(paper, margin, lastPage, options.tagged)] as const),
  );
  const document = await loadPrinted(bytes);
  checkLimit(workspace.limits, 'maxPages', document.getPageCount());
  // Where a document has no title, Chromium puts its made-up address.
  const metadata = readMetadata(document);
  const title = metadata.title?.includes('document.invalid') ? part.name : metadata.title;
  // Its dates are those of the printing.
  writeMetadata(document, { ...metadata, title, created: undefined, modified: undefined });
  for (const page of document.getPages()) {
    if (Math.hypot(page.getWidth() - paper[0], page.getHeight() - paper[1]) < ROUNDING) page.setSize(...paper);
  }
  if (blocked.size > 0) {
    const message = `Pictures or other content from outside the file were not fetched (${blocked.size} in all).`;
    workspace.warn(part, 'REMOTE_CONTENT_BLOCKED', message);
  }
  if (unreadable > 0) {
    const message = `Pictures that are damaged or not in a web format show as placeholders (${unreadable} in all).`;
    workspace.warn(part, 'PICTURE_UNREADABLE', message);
  }
  const drawn = document.getPages().map(operatorsOf);
  if (drawn.some((operators) => MISSING_GLYPH.test(operators))) {
    workspace.warn(part, 'MISSING_GLYPHS', 'No installed font has some of the characters. They show as boxes.');
  }
  // The first page stays, since a mail's cover may stand on it.
  const blank = drawn.flatMap((operators, index) => (index > 0 && isBlank(operators) ? [index] : []));
  if (blank.length === 0) return new Pdf(document);
  for (const index of blank.reverse()) document.removePage(index);
  // The library would go on listing the removed pages.
  return Pdf.load(await document.save({ useObjectStreams: false, updateFieldAppearances: false }));
}
