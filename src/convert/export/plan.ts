import type { Area } from '../pdf/pages/area.ts';

/** Its page is counted from 0 in the source document, whatever pages are chosen. Its area is measured before a sequence turns the page. */
export interface Annotation extends Area {
  type: 'highlight' | 'note' | 'redaction';
  pageIndex: number;
  /** What a note says. */
  text?: string;
  /** Of a highlight or a note, as `#rrggbb`. */
  color?: string;
}

/** Pages of one document, which are those that `x2pdf` makes of it. */
export interface PageChoice {
  /** Counted from 0, in the order wanted. Unset: all. */
  pageIndices?: number[];
  /** Clockwise, on top of each page's own rotation. */
  rotation?: 0 | 90 | 180 | 270;
  bookmarks?: { title: string; pageIndex: number }[];
  annotations?: Annotation[];
}

/** A line of the table of contents. Its own pages stand before its children's; a mere heading has none. */
export interface Section {
  title: string;
  /** `input` counts the conversion's inputs from 0. */
  sequences: (PageChoice & { input: number })[];
  children: Section[];
}

/** How the inputs of a conversion are bound into one PDF, which is all that its template then sees. Jobs store it. */
export interface DossierPlan {
  collectionId?: string;
  title: string;
  tableOfContents: boolean;
  metadata: Record<string, string>;
  sections: Section[];
}

export function hasPages({ sequences, children }: Section): boolean {
  return sequences.some(({ pageIndices }) => pageIndices?.length !== 0) || children.some(hasPages);
}
