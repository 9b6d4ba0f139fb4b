import { PDFHexString, PDFName, type PDFDict, type PDFDocument, type PDFObject, type PDFRef } from 'pdf-lib';
import { dictAt, key, numberAt, textAt } from '../file/objects.ts';
import type { Copier } from './copier.ts';
import { destinationOf } from './destinations.ts';

export interface Bookmark {
  title: string;
  /** Missing in a mere heading, and in a bookmark that leads out of the document. */
  pageIndex?: number;
  /** How the page is shown; whole unless given. */
  view?: PDFObject[];
  closed?: boolean;
  /** Its action, colour and style, as objects of the document that it is written to. */
  entries?: Record<string, PDFObject>;
  children: Bookmark[];
}

function countVisible(bookmarks: Bookmark[]): number {
  return bookmarks.reduce((sum, { children, closed }) => sum + 1 + (closed ? 0 : countVisible(children)), 0);
}

/** A document's bookmarks for the copier's target. `places` gives the new index of each page that was copied. */
export function copyOutline(source: PDFDocument, copier: Copier, places: Map<number, number>): Bookmark[] {
  const seen = new Set<PDFDict>();

  function copyItem(item: PDFDict): Bookmark[] {
    const children = copyLevel(item);
    const written = destinationOf(item);
    const destination = copier.destinations.find(written);
    const pageIndex = destination && places.get(destination.pageIndex);
    const leadsNowhere = pageIndex === undefined && (written !== undefined || !item.has(key('A')));
    if (leadsNowhere && children.length === 0 && places.size < source.getPageCount()) return [];
    const entries: Record<string, PDFObject> = {};
    for (const name of written ? ['C', 'F'] : ['C', 'F', 'A']) {
      const value = item.get(key(name));
      if (value) entries[name] = copier.copy(value);
    }
    const closed = (numberAt(item, 'Count') ?? 0) <= 0;
    return [{ title: textAt(item, 'Title') ?? '', pageIndex, view: destination?.view, closed, entries, children }];
  }

  function copyLevel(parent: PDFDict | undefined): Bookmark[] {
    const level: Bookmark[] = [];
    for (let item = dictAt(parent, 'First'); item && !seen.has(item); item = dictAt(item, 'Next')) {
      seen.add(item);
      level.push(...copyItem(item));
    }
    return level;
  }

  return copyLevel(dictAt(source.catalog, 'Outlines'));
}

/** Writes one level, and answers with the entries by which its parent points to it. */
function writeLevel(
  document: PDFDocument,
  bookmarks: Bookmark[],
  parent: PDFRef,
  parentClosed = false,
): { First?: PDFRef; Last?: PDFRef; Count?: number } {
  if (bookmarks.length === 0) return {};
  const { context } = document;
  const items = bookmarks.map((bookmark) => ({ ...bookmark, ref: context.nextRef() }));
  for (const [index, { title, pageIndex, view, closed, entries, children, ref }] of items.entries()) {
    const item = context.obj({
      Title: PDFHexString.fromText(title),
      Parent: parent,
      Prev: items[index - 1]?.ref,
      Next: items[index + 1]?.ref,
      Dest: pageIndex === undefined ? undefined : [document.getPage(pageIndex).ref, ...(view ?? ['Fit'])],
      ...entries,
      ...writeLevel(document, children, ref, closed),
    });
    context.assign(ref, item);
  }
  return { First: items[0]?.ref, Last: items.at(-1)?.ref, Count: countVisible(bookmarks) * (parentClosed ? -1 : 1) };
}

export function setOutline(document: PDFDocument, bookmarks: Bookmark[]): void {
  const { context, catalog } = document;
  const root = context.nextRef();
  context.assign(root, context.obj({ Type: 'Outlines', ...writeLevel(document, bookmarks, root) }));
  catalog.set(PDFName.of('Outlines'), root);
  if (countVisible(bookmarks) > 1) catalog.set(PDFName.of('PageMode'), PDFName.of('UseOutlines'));
}
