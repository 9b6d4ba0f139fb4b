import { hasPages, type PageChoice, type Section } from './plan.ts';
import type { Source } from './sources.ts';

/** A page of the export, and where it comes from. */
export interface Leaf {
  source: Source;
  pageIndex: number;
  choice: PageChoice;
  /** Its index in the export. */
  place: number;
}

/** A section with its pages. `pages` counts its children's too. */
export interface Entry {
  title: string;
  place: number;
  pages: number;
  leaves: Leaf[];
  children: Entry[];
}

/** Gives the sections that have pages their places, from `start` on. */
export function layOut(sections: Section[], sources: Source[], start: number): Entry[] {
  let next = start;
  return sections.filter(hasPages).map(({ title, sequences, children: below }) => {
    const place = next;
    const leaves = sequences.flatMap((choice) => {
      const source = sources[choice.input];
      if (!source) throw new Error(`The plan names input ${choice.input}, which the job does not have.`);
      const indices = choice.pageIndices ?? source.pdf.document.getPageIndices();
      return indices.map((pageIndex) => ({ source, pageIndex, choice, place: next++ }));
    });
    const children = layOut(below, sources, next);
    for (const { pages } of children) next += pages;
    return { title: oneLine(title) || 'Untitled', place, pages: next - place, leaves, children };
  });
}

export function leavesOf(entries: Entry[]): Leaf[] {
  return entries.flatMap(({ leaves, children }) => [...leaves, ...leavesOf(children)]);
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\s]+/gu, ' ').trim();
}

export function groupBy<Key>(leaves: Leaf[], keyOf: (leaf: Leaf) => Key): Map<Key, Leaf[]> {
  const groups = new Map<Key, Leaf[]>();
  for (const leaf of leaves) {
    const group = groups.get(keyOf(leaf)) ?? [];
    group.push(leaf);
    groups.set(keyOf(leaf), group);
  }
  return groups;
}

/** Where each page of one source first stands among these leaves. */
export function placesOf(leaves: Leaf[]): Map<number, number> {
  return new Map(leaves.toReversed().map(({ pageIndex, place }) => [pageIndex, place]));
}
