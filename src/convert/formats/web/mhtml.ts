// Prints a saved web page with its pictures and style sheets. Frames within a page are left out, as in any HTML.
import { checkLimit } from '../../limits.ts';
import { keepOriginalIfPossible } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { appendPdf } from '../../pdf/merge/merge.ts';
import type { FormatContext } from '../format.ts';
import { decodePart } from '../text/decode.ts';
import { Assets } from './assets.ts';
import { declaredCharset, renderPage } from './html.ts';
import { readSavedPage, type SavedFile, type SavedPage } from './saved-page.ts';

// These have nothing to print by themselves.
const NO_CONTENT = /^(text\/css|font\/|application\/(x-)?font|application\/vnd\.ms-(fontobject|officetheme))|script$/;
// What Word saves for its own use.
const WORD_FILES = /\/(filelist|colorschememapping)\.xml$/i;
const FRAMESET = /<frameset[\s>]/i;
const MOST_NAMED = 5;

/** The HTML to print. Of a page that is nothing but frames, as Excel saves a workbook, that is the HTML in them. */
export async function documentsOf(
  { page, title, files }: SavedPage,
  part: FilePart,
  context: FormatContext,
): Promise<Map<SavedFile, string>> {
  const htmlOf = async ({ read, charset }: SavedFile): Promise<string> => {
    const bytes = await read();
    return decodePart(bytes, part, context, charset ?? declaredCharset(bytes));
  };
  const html = await htmlOf(page);
  const documents = new Map<SavedFile, string>();
  const frames = FRAMESET.test(html) ? files.filter(({ mediaType }) => mediaType === 'text/html') : [];
  for (const frame of frames) documents.set(frame, await htmlOf(frame));
  if (documents.size > 0) return documents;
  // Of a page that was saved without any content, the title is all there is to print.
  return documents.set(page, html.trim() ? html : `<h1>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</h1>`);
}

function describeUnshown(files: SavedFile[]): string {
  const nameOf = ({ location, contentId, mediaType }: SavedFile): string =>
    location.replace(/\?.*/s, '').split('/').at(-1)?.slice(0, 60) || contentId.slice(0, 60) || mediaType;
  const names = files.slice(0, MOST_NAMED).map(nameOf).join(', ');
  return `The saved page holds files that the pages do not show (${files.length} in all, such as ${names}).`;
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  const { workspace } = context;
  const saved = await readSavedPage(part, workspace.limits);
  const { files, find, isCutOff } = saved;
  const assets = new Assets(find, workspace.limits);
  const documents = await documentsOf(saved, part, context);
  let pdf: Pdf | undefined;
  for (const [{ location }, html] of documents) {
    const printed = await renderPage(html, location, assets, part, context);
    if (pdf) await appendPdf(pdf, printed);
    pdf ??= printed;
    checkLimit(workspace.limits, 'maxPages', pdf.pageCount);
  }
  if (!pdf) throw new Error('The saved page has no document.');
  const unshown = files.filter(
    (file) =>
      !documents.has(file) &&
      !assets.shown.has(file) &&
      !NO_CONTENT.test(file.mediaType) &&
      !WORD_FILES.test(file.location),
  );
  if (unshown.length > 0) keepOriginalIfPossible(part, pdf, workspace, 'CONTENT_NOT_PRINTED', describeUnshown(unshown));
  if (isCutOff) workspace.warn(part, 'CONTENT_NOT_PRINTED', 'The saved page is cut off, so some of it may be missing.');
  return pdf;
}
