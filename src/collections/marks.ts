import type { Binding } from '../store/collections/collection.ts';
import type { Element, PageSequence } from './collection.ts';

// A mark is whatever means something else on another layout: an area, a bookmark, or a chosen page.

export function sequencesIn(elements: Element[]): PageSequence[] {
  return elements.flatMap(({ specification }) =>
    specification.type === 'compositePaged' ? specification.pageSequences : [],
  );
}

/**
 * Names each mark by its document and place. The name stays when the mark goes to another element, changes its type
 * or text, or is carried from a file to a PDF of that file, so none of this frees it of its layout.
 */
export function marksOf(sequence: PageSequence): string[] {
  const { fileId, originalFileId = fileId, pageIndices = [], bookmarks = [], annotations = [] } = sequence;
  const places = [
    ...pageIndices,
    ...bookmarks.map(({ pageIndex }) => pageIndex),
    ...annotations.map(({ pageIndex, x, y, width, height }) => [pageIndex, x, y, width, height].join()),
  ];
  return places.map((place) => `${originalFileId} ${place}`);
}

/** Release 0.1.0 kept no bindings, so all the marks that it stored are on its own layout. */
export function firstReleaseBindings(elements: Element[]): Binding[] {
  const bindings = new Map<string, Binding>();
  for (const sequence of sequencesIn(elements)) {
    const { fileId } = sequence;
    const marks = [...(bindings.get(fileId)?.marks ?? []), ...marksOf(sequence)];
    bindings.set(fileId, { fileId, madeAt: 0, marks });
  }
  return [...bindings.values()];
}

/** Finds the bindings of a sequence's marks. */
export function bindingFinder(bindings: Binding[]): (sequence: PageSequence) => Binding[] {
  const byMark = new Map<string, Binding[]>();
  for (const binding of bindings) {
    for (const mark of new Set(binding.marks)) byMark.set(mark, [...(byMark.get(mark) ?? []), binding]);
  }
  return (sequence) => {
    const found = marksOf(sequence).flatMap((mark) => {
      const all = byMark.get(mark) ?? [];
      // The same place may have been marked on a file and on its PDF.
      const own = all.filter(({ fileId }) => fileId === sequence.fileId);
      return own.length > 0 ? own : all;
    });
    return [...new Set(found)];
  };
}
