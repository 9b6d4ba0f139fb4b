// A web page may show the pictures and style sheets that came with it. These are its assets, and get no pages.
import { withDescendants, type FilePart } from './part.ts';

const ARCHIVE = /^application\/(zip|gzip|zstd|x-(tar|bzip2|xz|7z-compressed|rar-compressed))$/;

export function isWebPage({ mediaType }: FilePart): boolean {
  return mediaType === 'text/html';
}

/** Tells each web page which of these files came in the same archive or request. A mail's attachments stay apart. */
export function introduceCompanions(files: FilePart[]): void {
  const groups = new Map<FilePart | undefined, FilePart[]>();
  for (const file of files) {
    const { parent } = file;
    if (file.fault || file.madeFrom || (parent && !ARCHIVE.test(parent.mediaType))) continue;
    const group = groups.get(parent) ?? [];
    groups.set(parent, group);
    if (isWebPage(file)) file.companions = group;
    else if (file.size > 0) group.push(file);
  }
}

export function assetsOf(page: FilePart): FilePart[] {
  return page.companions?.filter(({ shownBy }) => shownBy?.includes(page)) ?? [];
}

/** Gives each asset the pages from the first to the last web page that shows it. Those are numbered already. */
export function numberAssets(inputs: FilePart[]): void {
  const starts = new Map<FilePart, number>();
  for (const page of withDescendants(inputs)) {
    const { firstPage, pages } = page;
    if (firstPage === undefined || pages === undefined) continue;
    for (const asset of assetsOf(page)) {
      const start = starts.get(asset) ?? firstPage;
      starts.set(asset, start);
      Object.assign(asset, { firstPage: start, pages: firstPage + pages - start });
    }
  }
}
