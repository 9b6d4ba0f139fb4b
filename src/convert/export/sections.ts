import { pagesOf, type FilePart } from '../parts/part.ts';
import { groupBy, placesOf, type Entry } from './layout.ts';

const FOLDER = 'inode/directory';

interface Listed extends Pick<FilePart, 'name' | 'mediaType' | 'size' | 'fate' | 'firstPage' | 'pages'> {
  children: Listed[];
}

/** The parts inside a document that these pages show. One keeps its numbers only where one stretch shows it. */
function innerParts(parts: FilePart[], places: Map<number, number>, whole: boolean): Listed[] {
  return parts.flatMap((part): Listed[] => {
    const own = pagesOf(part).flatMap((index) => places.get(index) ?? []);
    if (own.length === 0 && !whole) return [];
    own.sort((a, b) => a - b);
    const [first = 0] = own;
    const range = own.at(-1) === first + own.length - 1 ? { firstPage: first + 1, pages: own.length } : {};
    const { name, mediaType, size, fate } = part;
    return [{ name, mediaType, size, fate, ...range, children: innerParts(part.children, places, whole) }];
  });
}

function contentOf({ title, place, pages, leaves, children }: Entry): Listed {
  const groups = [...groupBy(leaves, ({ source }) => source)];
  const inner = groups.flatMap(([{ part, pdf, redacted }, own]) => {
    const places = placesOf(own);
    return redacted ? [] : innerParts(part.children, places, places.size === pdf.pageCount);
  });
  const [type = FOLDER, ...others] = new Set(groups.map(([{ part }]) => part.mediaType));
  return {
    name: title,
    mediaType: others.length > 0 ? 'application/pdf' : type,
    size: groups.reduce((sum, [{ part }]) => sum + part.size, 0),
    fate: { kind: 'inside' },
    firstPage: place + 1,
    pages,
    children: [...inner, ...children.map(contentOf)],
  };
}

/** Hangs the entries below the bound PDF, for `contents` to show. None of them leads to a source's bytes. */
export function addSections(bound: FilePart, entries: Entry[]): void {
  const add = (parent: FilePart, content: Listed): void => {
    const part: FilePart = { ...content, kind: 'file', path: bound.path, parent, section: true, children: [] };
    parent.children.push(part);
    for (const child of content.children) add(part, child);
  };
  for (const entry of entries) add(bound, contentOf(entry));
}
