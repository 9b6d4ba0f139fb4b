import { PIXELS_PER_POINT, type Tab } from '../../engines/chromium/tab.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize, type Size } from '../../pdf/pages/paper.ts';
import { onOnePage, type PicturePage, type Setting } from '../../pdf/pages/picture-layout.ts';
import { MARGIN } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { addName, settingFor } from '../images/pages.ts';
import { cleanHtml } from './clean.ts';
import { readMarkup } from './html.ts';
import { reveal } from './in-page/reveal.ts';
import { checkPicturesIn } from './picture-limit.ts';
import { printSite } from './printed.ts';

const POINT = 1 / PIXELS_PER_POINT;
const POINTS_PER_UNIT: Record<string, number> = {
  '': POINT,
  px: POINT,
  pt: 1,
  pc: 12,
  in: 72,
  cm: 72 / 2.54,
  mm: 72 / 25.4,
};
// The sides that PDF allows a page, in points.
const [SHORTEST, LONGEST] = [3, 14_400];
const PHYSICAL_UNIT = /(pt|pc|in|cm|mm)$/;
const ROOT = /<(?:\w+:)?svg(?=[\s>])[^>]*/;

function attribute(root: string, name: string): string {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(root)?.[1]?.trim() ?? '';
}

function length(text: string): number | undefined {
  const [, number, unit = ''] = /^([\d.]+(?:e[+-]?\d+)?)\s*([a-z]*)$/.exec(text) ?? [];
  return Number(number) * (POINTS_PER_UNIT[unit] ?? NaN) || undefined;
}

function ownSize(root: string): Size | undefined {
  const [, , boxWidth, boxHeight] = attribute(root, 'viewBox')
    .split(/[\s,]+/)
    .map(length);
  const [width, height] = [length(attribute(root, 'width')), length(attribute(root, 'height'))];
  if (width && height) return [width, height];
  if (!boxWidth || !boxHeight) return undefined;
  const scale = width ? width / boxWidth : height ? height / boxHeight : 1;
  return [boxWidth * scale, boxHeight * scale];
}

/** With a margin, the drawing stands in the middle of the paper. */
function pageFor(root: string, setting: Setting): PicturePage & { margin: number } {
  const { pageSize, manner } = setting;
  const own = ownSize(root);
  const [paperWidth, paperHeight] = paperSize(pageSize);
  const room: Size = [paperWidth - 2 * MARGIN, paperHeight - 2 * MARGIN];
  const [width, height] = own ?? room;
  const onPaper = pageSize !== undefined || !own;
  const hasTrueSize = PHYSICAL_UNIT.test(attribute(root, 'width'));
  if (manner === 'attached' || (manner === 'lone' && !onPaper && !hasTrueSize)) {
    return { ...onOnePage({ size: [width, height], isTrueSize: false, mayContinue: false }, setting), margin: 0 };
  }
  const [mostWidth, mostHeight] = onPaper ? room : [LONGEST, LONGEST];
  const scale = Math.min(1, mostWidth / width, mostHeight / height);
  const box = { left: 0, top: 0, width: width * scale, height: height * scale };
  const paper: Size = onPaper
    ? [paperWidth, paperHeight]
    : [Math.max(SHORTEST, box.width), Math.max(SHORTEST, box.height)];
  return { paper, box, hasRoomForName: false, margin: onPaper ? MARGIN : 0 };
}

/** Shown as a picture, an SVG stays a drawing with real text, and Chromium lets it run and load nothing. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const text = (await readMarkup(part, context)).replace(/^\s*(<\?xml\s[^>]*>)?/, '');
  await checkPicturesIn(text, context.workspace.limits);
  const root = ROOT.exec(text.replace(/<!--.*?-->/gs, ''))?.[0] ?? '';
  // A drawing cut out of a web page lacks the namespace.
  const svg = attribute(root, 'xmlns') ? text : text.replace(/<svg(?=[\s>])/, '$& xmlns="http://www.w3.org/2000/svg"');

  const page = pageFor(root, settingFor(part, context));
  const { paper, box } = page;
  // Fixed, so that rounding cannot push it onto a second page.
  const place = page.hasRoomForName
    ? `left: ${box.left}pt; top: ${box.top}pt`
    : `inset: 0; margin: ${page.margin ? 'auto' : 0}`;
  const style = `position: fixed; ${place}; width: ${box.width}pt; height: ${box.height}pt`;
  const resources = new Map([['drawing', { content: Buffer.from(svg), mediaType: 'image/svg+xml' }]]);
  const site = { html: `<!doctype html><img src="drawing" style="${style}">`, resources, media: 'screen' } as const;
  const prepare = async (tab: Tab): Promise<number> => {
    if ((await tab.run(reveal)) > 0) throw damaged('it is not well-formed SVG');
    return 0;
  };
  const job = { site, paper, margin: page.margin, blocked: cleanHtml(svg).blocked, prepare };
  const pdf = await printSite(job, part, context);
  await addName(pdf, [page], part, context);
  return pdf;
}
