import { PIXELS_PER_POINT, type Tab } from '../../engines/chromium/tab.ts';
import { damaged } from '../../parts/faults.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize, type Size } from '../../pdf/pages/paper.ts';
import { MARGIN } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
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

/** Shown as a picture, an SVG stays a drawing with real text, and Chromium lets it run and load nothing. */
export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const text = (await readMarkup(part, context)).replace(/^\s*(<\?xml\s[^>]*>)?/, '');
  await checkPicturesIn(text, context.workspace.limits);
  const root = ROOT.exec(text.replace(/<!--.*?-->/gs, ''))?.[0] ?? '';
  // A drawing cut out of a web page lacks the namespace.
  const svg = attribute(root, 'xmlns') ? text : text.replace(/<svg(?=[\s>])/, '$& xmlns="http://www.w3.org/2000/svg"');

  const { pageSize } = context.options;
  const own = ownSize(root);
  const onPaper = pageSize !== undefined || !own;
  const margin = onPaper ? MARGIN : 0;
  const [roomWidth, roomHeight] = onPaper ? paperSize(pageSize).map((side) => side - 2 * margin) : [];
  const [width, height] = own ?? [roomWidth ?? 0, roomHeight ?? 0];
  const scale = Math.min(1, (roomWidth ?? LONGEST) / width, (roomHeight ?? LONGEST) / height);
  const paper: Size = onPaper
    ? paperSize(pageSize)
    : [Math.max(SHORTEST, width * scale), Math.max(SHORTEST, height * scale)];

  // Fixed, so that rounding cannot push it onto a second page.
  const style = `position: fixed; inset: 0; margin: ${onPaper ? 'auto' : 0}; width: ${width * scale}pt; height: ${height * scale}pt`;
  const resources = new Map([['drawing', { content: Buffer.from(svg), mediaType: 'image/svg+xml' }]]);
  const site = { html: `<!doctype html><img src="drawing" style="${style}">`, resources, media: 'screen' } as const;
  const prepare = async (tab: Tab): Promise<number> => {
    if ((await tab.run(reveal)) > 0) throw damaged('it is not well-formed SVG');
    return 0;
  };
  return printSite({ site, paper, margin, blocked: cleanHtml(svg).blocked, prepare }, part, context);
}
