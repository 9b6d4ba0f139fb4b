import { readFile } from 'node:fs/promises';
import { DocgateError } from '../../../errors.ts';
import { PIXELS_PER_POINT, type Resource, type Tab } from '../../engines/chromium/tab.ts';
import { checkLimit } from '../../limits.ts';
import { keepOriginalIfPossible } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize } from '../../pdf/pages/paper.ts';
import { MARGIN } from '../../pdf/typeset/blocks.ts';
import type { FormatContext } from '../format.ts';
import { decodePart } from '../text/decode.ts';
import { Assets } from './assets.ts';
import { cleanHtml } from './clean.ts';
import { amongCompanions } from './companions.ts';
import { readPageRules } from './in-page/mount.ts';
import { layOut } from './lay-out.ts';
import { leastHtmlPages } from './least-pages.ts';
import { checkPicturesIn } from './picture-limit.ts';
import { loadPrinted, printSite } from './printed.ts';
import { shownPictures } from './shown-pictures.ts';
import { findUnseenContent, type UnseenContent } from './unseen-content.ts';

// Word and mail programs put long comments and style sheets before the declaration.
const HEAD_BYTES = 16 * 1024;
const DECLARATION = /<meta\s[^<>]*?charset\s*=\s*["']?\s*([\w:.-]+)|^\s*<\?xml[^<>]*?encoding\s*=\s*["']([\w:.-]+)/i;
// In a layer, so that any rule of the document wins.
const DEFAULTS = '<style>@layer { html { font-family: sans-serif } body { margin: 0 } }</style>';
// Chromium's own, in points.
const FONT_SIZE = 12;
const UNSEEN_CONTENT: Record<UnseenContent, string> = {
  payload:
    'The file carries data in hidden fields or scripts, which only a browser can open. The pages do not show it.',
  scripted: 'The page has scripts, which were not run. What they would write is missing.',
};

export function declaredCharset(markup: Buffer): string | undefined {
  const head = markup.toString('latin1', 0, HEAD_BYTES).replace(/<!--.*?-->/gs, '');
  const [, inMeta, inXml] = DECLARATION.exec(head) ?? [];
  const declared = inMeta ?? inXml;
  // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
  return /^(utf-?16|unicode)/i.test(declared ?? '') ? undefined : declared;
}

/** The text of an HTML or SVG file, read in the charset that it declares. */
export async function readMarkup(part: FilePart, context: FormatContext): Promise<string> {
  const bytes = await readFile(part.path);
  return decodePart(bytes, part, context, declaredCharset(bytes));
}

async function printDocument(html: string, part: FilePart, context: FormatContext, assets?: Assets): Promise<Pdf> {
  const { pageSize } = context.options;
  const paper = paperSize(pageSize);
  checkLimit(context.workspace.limits, 'maxPages', leastHtmlPages(html, (paper[1] - 2 * MARGIN) / FONT_SIZE));
  const resources = assets?.pictures ?? new Map<string, Resource>();
  const cleaned = cleanHtml(html, (id) => (resources.has(id) ? id : undefined));
  let shown: string[] = [];
  await checkPicturesIn(cleaned.html, context.workspace.limits);
  const prepare = async (tab: Tab): Promise<number> => {
    const { ownSize, across, down } = await tab.run(readPageRules, MARGIN * PIXELS_PER_POINT, !pageSize);
    // Printing one page is the sure way to learn which size Chromium makes of the rules.
    const own = ownSize ? (await loadPrinted(await tab.print(paper, MARGIN, 1))).getPage(0).getSize() : undefined;
    const width = (own?.width ?? paper[0]) - across / PIXELS_PER_POINT;
    const height = (own?.height ?? paper[1]) - down / PIXELS_PER_POINT;
    await tab.resize([width, height]);
    const unreadable = await layOut(tab, height);
    if (resources.size > 0) shown = await tab.run(shownPictures, [...resources.keys()]);
    return unreadable;
  };
  const site = {
    html: cleaned.html.replace('</head>', `${DEFAULTS}$&`),
    resources,
    media: 'print',
  } as const;
  const pdf = await printSite({ site, paper, margin: MARGIN, blocked: cleaned.blocked, prepare }, part, context);
  assets?.markShown(shown);
  return pdf;
}

/** Prints a whole document, which may choose its own paper. Without Chromium, its text is set plainly. */
export async function renderHtml(html: string, part: FilePart, context: FormatContext, assets?: Assets): Promise<Pdf> {
  try {
    return await printDocument(html, part, context, assets);
  } catch (error) {
    if (!(error instanceof DocgateError) || error.code !== 'ENGINE_MISSING') throw error;
    context.workspace.warn(
      part,
      'HTML_AS_TEXT',
      `Only the text is shown, without layout or pictures. ${error.message}`,
    );
    const [{ htmlToText }, { renderBlocks }] = await Promise.all([
      import('./html-text.ts'),
      import('../text/pages.ts'),
    ]);
    return (await renderBlocks([{ type: 'text', text: htmlToText(html) }], part, context)).pdf;
  }
}

/** Prints a web page with its assets. `location` is what its addresses are relative to. */
export async function renderPage(
  html: string,
  location: string,
  assets: Assets | undefined,
  part: FilePart,
  context: FormatContext,
): Promise<Pdf> {
  const pdf = await renderHtml(assets ? await assets.join(html, location) : html, part, context, assets);
  const unseen = findUnseenContent(html);
  if (unseen) keepOriginalIfPossible(part, pdf, context.workspace, 'SCRIPTS_NOT_RUN', UNSEEN_CONTENT[unseen]);
  return pdf;
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const assets = part.companions?.length ? new Assets(amongCompanions(part), context.workspace.limits) : undefined;
  const pdf = await renderPage(await readMarkup(part, context), part.name, assets, part, context);
  for (const { part: asset } of assets?.shown ?? []) (asset.shownBy ??= []).push(part);
  return pdf;
}
