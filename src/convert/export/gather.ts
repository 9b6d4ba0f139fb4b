import { attemptOrFail } from '../parts/faults.ts';
import type { Workspace } from '../parts/workspace.ts';
import type { Pdf } from '../pdf/document.ts';
import { addPages } from '../pdf/merge/add-pages.ts';
import { appendPdf } from '../pdf/merge/merge.ts';
import { setOutline, type Bookmark } from '../pdf/merge/outline.ts';
import { appendLabels, readLabels, removeLabels } from '../pdf/merge/page-labels.ts';
import { sortTagsByPage } from '../pdf/tags/move.ts';
import { turnAndAnnotate } from './annotate.ts';
import { groupBy, leavesOf, placesOf, type Entry, type Leaf } from './layout.ts';
import type { Source } from './sources.ts';

/** Labels go by a page's index, so they do not follow it to its place. */
function relabel(pdf: Pdf, leaves: Leaf[]): void {
  const sources = new Set(leaves.map(({ source }) => source));
  const labels = new Map([...sources].map((source) => [source, readLabels(source.pdf.document)]));
  removeLabels(pdf.edit());
  appendLabels(
    pdf.edit(),
    pdf.pageCount - leaves.length,
    leaves.map(({ source, pageIndex }) => labels.get(source)?.[pageIndex]),
  );
}

/** The bookmarks that lead to a page which `placeOf` knows, and those above them. */
function moved(bookmarks: Bookmark[], placeOf: (index: number) => number | undefined, whole: boolean): Bookmark[] {
  return bookmarks.flatMap((bookmark) => {
    const children = moved(bookmark.children, placeOf, whole);
    const pageIndex = bookmark.pageIndex === undefined ? undefined : placeOf(bookmark.pageIndex);
    return pageIndex !== undefined || children.length > 0 || whole ? [{ ...bookmark, pageIndex, children }] : [];
  });
}

function bookmarkOf({ title, place, leaves, children }: Entry, own: Map<Source, Bookmark[]>): Bookmark {
  const set = [...groupBy(leaves, ({ choice }) => choice)].flatMap(([{ bookmarks = [] }, pages]) => {
    const places = placesOf(pages);
    const given = bookmarks.map((bookmark) => ({ ...bookmark, children: [] }));
    return moved(given, (index) => places.get(index), false);
  });
  const brought = [...groupBy(leaves, ({ source }) => source)].flatMap(([source, pages]) => {
    const places = placesOf(pages);
    return moved(own.get(source) ?? [], (index) => places.get(index), places.size === source.pdf.pageCount);
  });
  const below = children.map((child) => bookmarkOf(child, own));
  return { title, pageIndex: place, children: [...set, ...brought, ...below] };
}

/** `places` has the new index of each page. */
function reorder(pdf: Pdf, places: number[]): void {
  const document = pdf.edit();
  const kids = document.catalog.Pages().Kids();
  for (const [index, ref] of kids.asArray().entries()) kids.set(places[index] ?? index, ref);
  // Makes the library forget the old order.
  addPages(document, []);
  sortTagsByPage(document);
}

/**
 * Adds the entries' pages to the PDF, which holds the table of contents if there is one, and sets all bookmarks.
 * Each source is copied in one go, however often it is used, so that its fonts and files come once.
 */
export async function gather(pdf: Pdf, entries: Entry[], workspace: Workspace): Promise<void> {
  const front = pdf.pageCount > 0 ? [{ title: 'Contents', pageIndex: 0, children: [] }] : [];
  const places = pdf.document.getPageIndices();
  const frontLinks = pdf.pageLinks.length;
  const leaves = leavesOf(entries);
  const own = new Map<Source, Bookmark[]>();
  for (const [source, pages] of groupBy(leaves, (leaf: Leaf) => leaf.source)) {
    const [offset, indices] = [places.length, pages.map(({ pageIndex }) => pageIndex)];
    const finalPlaces = pages.map(({ place }) => place);
    const onTagsLost = (message: string): void => workspace.warn(source.part, 'TAGS_LOST', message);
    const copied = await attemptOrFail(source.part, () =>
      appendPdf(pdf, source.pdf, indices, { finalPlaces, onTagsLost }),
    );
    for (const { place } of pages) places.push(place);
    if (source.redacted) continue;
    // What was converted has one bookmark for the whole file, for which the element's own stands.
    const inner = source.part.mediaType === 'application/pdf' ? copied : copied.flatMap(({ children }) => children);
    own.set(
      source,
      moved(inner, (index) => indices[index - offset], true),
    );
  }
  reorder(pdf, places);
  for (const link of pdf.pageLinks.slice(frontLinks)) {
    link.pageIndex = places[link.pageIndex] ?? link.pageIndex;
    link.targetPage = (places[link.targetPage - 1] ?? 0) + 1;
  }
  const document = pdf.edit();
  relabel(pdf, leaves);
  for (const { choice, pageIndex, place } of leaves) {
    const annotations = choice.annotations?.filter((annotation) => annotation.pageIndex === pageIndex) ?? [];
    turnAndAnnotate(document.getPage(place), choice.rotation ?? 0, annotations);
  }
  setOutline(document, [...front, ...entries.map((entry) => bookmarkOf(entry, own))]);
}
