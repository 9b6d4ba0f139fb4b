// Prints a saved web page with its pictures and style sheets. Frames are left out, as in any HTML.
import { keepOriginalIfPossible } from '../../parts/originals.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import type { FormatContext } from '../format.ts';
import { decodePart } from '../text/decode.ts';
import { Assets } from './assets.ts';
import { declaredCharset, renderPage } from './html.ts';
import { readSavedPage, type SavedFile, type SavedPage } from './saved-page.ts';

// These have nothing to print by themselves.
const NO_CONTENT = /^(text\/css|font\/|application\/(x-)?font|application\/vnd\.ms-(fontobject|officetheme))|script$/;
// What Word saves for its own use.
const WORD_FILES = /\/(filelist|colorschememapping)\.xml$/i;
const MOST_NAMED = 5;

/** Of a page that was saved without any content, the title is all there is to print. */
export async function htmlOf({ page, title }: SavedPage, part: FilePart, context: FormatContext): Promise<string> {
  const bytes = await page.read();
  const html = await decodePart(bytes, part, context, page.charset ?? declaredCharset(bytes));
  return html.trim() ? html : `<h1>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</h1>`;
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
  const { page, files, find, isCutOff } = saved;
  const assets = new Assets(find, workspace.limits);
  const pdf = await renderPage(await htmlOf(saved, part, context), page.location, assets, part, context);
  const unshown = files.filter(
    (file) => !assets.shown.has(file) && !NO_CONTENT.test(file.mediaType) && !WORD_FILES.test(file.location),
  );
  if (unshown.length > 0) keepOriginalIfPossible(part, pdf, workspace, 'CONTENT_NOT_PRINTED', describeUnshown(unshown));
  if (isCutOff) workspace.warn(part, 'CONTENT_NOT_PRINTED', 'The saved page is cut off, so some of it may be missing.');
  return pdf;
}
