import { titleOf, type Element, type PageSequence } from '../../collections/collection.ts';
import type { Annotation } from '../../convert/export/plan.ts';

export type Mark = Omit<Annotation, 'pageIndex'>;
type Rotation = NonNullable<PageSequence['rotation']>;

/** A page with all that it takes along wherever it goes. */
export interface Page {
  /** Always a PDF, so that what is marked stays where it was seen. */
  source: Pick<PageSequence, 'contentURI' | 'fileId' | 'name' | 'originalFileId'>;
  index: number;
  rotation: Rotation;
  bookmarks: string[];
  marks: Mark[];
}

/** Where a page stands, counted from 0 in its element. As a target, the gap before that page. */
export interface Spot {
  elementId: string;
  at: number;
}

/** The PDF that shows a file, once it is known. */
export type Renditions = (fileId: string) => { fileId: string; pageCount: number } | undefined;

export function sequencesOf({ specification }: Element): PageSequence[] {
  if (specification.type === 'compositePaged') return specification.pageSequences;
  return specification.type === 'artifact' ? [specification] : [];
}

/** Undefined until the pages of all its files are known. */
export function pagesOf(element: Element, renditions: Renditions): Page[] | undefined {
  const pages: Page[] = [];
  for (const sequence of sequencesOf(element)) {
    const { contentURI, fileId, name, originalFileId, rotation = 0, bookmarks = [], annotations = [] } = sequence;
    const pdf = renditions(fileId);
    if (!pdf) return undefined;
    const source =
      pdf.fileId === fileId
        ? { contentURI, fileId, name, originalFileId }
        : { contentURI: `/v1/files/${pdf.fileId}`, fileId: pdf.fileId, name, originalFileId: originalFileId ?? fileId };
    for (const index of sequence.pageIndices ?? Array(pdf.pageCount).keys()) {
      pages.push({
        source,
        index,
        rotation,
        bookmarks: bookmarks.flatMap(({ pageIndex, title }) => (pageIndex === index ? [title] : [])),
        marks: annotations.flatMap(({ pageIndex, ...mark }) => (pageIndex === index ? [mark] : [])),
      });
    }
  }
  return pages;
}

function continues(sequence: PageSequence, { source, rotation, index }: Page): boolean {
  const alike = sequence.fileId === source.fileId && sequence.originalFileId === source.originalFileId;
  // A page that is there twice has its own marks each time.
  return alike && sequence.rotation === rotation && !sequence.pageIndices?.includes(index);
}

function withPages(element: Element, pages: Page[]): Element {
  const pageSequences: (PageSequence & Required<Pick<PageSequence, 'pageIndices' | 'bookmarks' | 'annotations'>>)[] =
    [];
  for (const page of pages) {
    const { source, rotation, index: pageIndex } = page;
    let last = pageSequences.at(-1);
    if (!last || !continues(last, page)) {
      pageSequences.push((last = { ...source, rotation, pageIndices: [], bookmarks: [], annotations: [] }));
    }
    last.pageIndices.push(pageIndex);
    last.bookmarks.push(...page.bookmarks.map((title) => ({ title, pageIndex })));
    last.annotations.push(...page.marks.map((mark) => ({ ...mark, pageIndex })));
  }
  const metadata = { ...element.metadata, title: titleOf(element) };
  return { ...element, metadata, specification: { type: 'compositePaged', pageSequences } };
}

function knownPages(elements: Element[], id: string, renditions: Renditions): Page[] {
  const element = elements.find((other) => other.id === id);
  const pages = element?.specification.type === 'compositePaged' && pagesOf(element, renditions);
  if (!pages) throw new Error('The pages of this document cannot be changed at the moment.');
  return pages;
}

export function includes(spots: Spot[], elementId: string, at: number): boolean {
  return spots.some((spot) => spot.elementId === elementId && spot.at === at);
}

/** A file is pinned wherever it is used: an export refuses a redacted PDF beside the file that it was made from. */
function pinned(element: Element, fileIds: string[], renditions: Renditions): Element {
  const uses = sequencesOf(element).some(({ fileId }) => fileIds.includes(fileId));
  const pages = uses && element.specification.type === 'compositePaged' && pagesOf(element, renditions);
  return pages ? withPages(element, pages) : element;
}

/** An element that is left without pages goes. */
function rewritten(
  elements: Element[],
  renditions: Renditions,
  touched: Pick<Spot, 'elementId'>[],
  change: (pages: Page[], id: string) => Page[],
): Element[] {
  const isTouched = ({ id }: Element): boolean => touched.some(({ elementId }) => elementId === id);
  const files = elements.filter(isTouched).flatMap(sequencesOf);
  const converted = files.map(({ fileId }) => fileId).filter((fileId) => renditions(fileId)?.fileId !== fileId);
  return elements.flatMap((element) => {
    if (!isTouched(element)) return [pinned(element, converted, renditions)];
    const pages = change(knownPages(elements, element.id, renditions), element.id);
    return pages.length > 0 ? [withPages(element, pages)] : [];
  });
}

export type PageChange = (elements: Element[], renditions: Renditions) => Element[];

function eachPage(spots: Spot[], change: (page: Page) => Page[]): PageChange {
  return (elements, renditions) =>
    rewritten(elements, renditions, spots, (pages, id) =>
      pages.flatMap((page, at) => (includes(spots, id, at) ? change(page) : [page])),
    );
}

export function remove(spots: Spot[]): PageChange {
  return eachPage(spots, () => []);
}

export function rotate(spots: Spot[], degrees: 90 | 270): PageChange {
  return eachPage(spots, (page) => [{ ...page, rotation: ((page.rotation + degrees) % 360) as Rotation }]);
}

export function mark(spot: Spot, marks: Mark[]): PageChange {
  return eachPage([spot], (page) => [{ ...page, marks }]);
}

/** The pages arrive in the order of `spots`. */
export function move(spots: Spot[], target: Spot): PageChange {
  return (elements, renditions) => {
    const moved = spots.flatMap(({ elementId, at }) => knownPages(elements, elementId, renditions)[at] ?? []);
    return rewritten(elements, renditions, [...spots, target], (pages, id) => {
      const staying = pages.map((page, at) => (includes(spots, id, at) ? [] : [page]));
      return (id === target.elementId ? staying.toSpliced(target.at, 0, moved) : staying).flat();
    });
  };
}

/** Where `move` leaves the pages. */
export function landing(spots: Spot[], { elementId, at }: Spot): Spot[] {
  const first = at - spots.filter((spot) => spot.elementId === elementId && spot.at < at).length;
  return spots.map((_, offset) => ({ elementId, at: first + offset }));
}

/** The page at the spot begins a new element. It gets the metadata of `keys`, or else all. */
export function split({ elementId, at }: Spot, id: string, keys?: string[]): PageChange {
  return (elements, renditions) =>
    elements.flatMap((element) => {
      if (element.id !== elementId) return [element];
      const pages = knownPages(elements, elementId, renditions);
      const metadata = Object.fromEntries(
        Object.entries(element.metadata).filter(([key]) => keys?.includes(key) ?? true),
      );
      const rest = { ...element, id, metadata: { ...metadata, title: `${titleOf(element)} (continued)` } };
      return [withPages(element, pages.slice(0, at)), withPages(rest, pages.slice(at))];
    });
}

/** The first keeps its title, tags and metadata. */
export function merge(firstId: string, secondId: string): PageChange {
  return (elements, renditions) =>
    rewritten(elements, renditions, [{ elementId: firstId }, { elementId: secondId }], (pages, id) =>
      id === firstId ? [...pages, ...knownPages(elements, secondId, renditions)] : [],
    );
}

export function swap(first: string, second: string): PageChange {
  return (elements) => {
    const other = (id: string): string => (id === first ? second : id === second ? first : id);
    return elements.map((element) => elements.find(({ id }) => id === other(element.id)) ?? element);
  };
}
