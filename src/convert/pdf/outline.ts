import { PDFHexString, PDFName, type PDFDocument, type PDFRef } from 'pdf-lib';

export interface Bookmark {
  title: string;
  pageIndex: number;
  children: Bookmark[];
}

function countAll(bookmarks: Bookmark[]): number {
  return bookmarks.reduce((sum, { children }) => sum + 1 + countAll(children), 0);
}

/** Writes one level, and answers with the entries by which its parent points to it. */
function writeLevel(
  document: PDFDocument,
  bookmarks: Bookmark[],
  parent: PDFRef,
): { First?: PDFRef; Last?: PDFRef; Count?: number } {
  if (bookmarks.length === 0) return {};
  const { context } = document;
  const items = bookmarks.map((bookmark) => ({ ...bookmark, ref: context.nextRef() }));
  for (const [index, { title, pageIndex, children, ref }] of items.entries()) {
    const item = context.obj({
      Title: PDFHexString.fromText(title),
      Parent: parent,
      Prev: items[index - 1]?.ref,
      Next: items[index + 1]?.ref,
      Dest: [document.getPage(pageIndex).ref, 'Fit'],
      ...writeLevel(document, children, ref),
    });
    context.assign(ref, item);
  }
  return { First: items[0]?.ref, Last: items.at(-1)?.ref, Count: countAll(bookmarks) };
}

export function setOutline(document: PDFDocument, bookmarks: Bookmark[]): void {
  const { context, catalog } = document;
  const root = context.nextRef();
  context.assign(root, context.obj({ Type: 'Outlines', ...writeLevel(document, bookmarks, root) }));
  catalog.set(PDFName.of('Outlines'), root);
  if (countAll(bookmarks) > 1) catalog.set(PDFName.of('PageMode'), PDFName.of('UseOutlines'));
}
