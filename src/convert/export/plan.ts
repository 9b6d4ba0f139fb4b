import { DocgateError } from '../../errors.ts';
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

/** The pages that a file had when marks were made on it. Its fingerprint is stored under its id. */
export interface Layout {
  id: string;
  /** The PDF that the client had made of the file, if there was one. */
  seenFileId?: string;
}

/** Says on which layout of an input an element's marks were made. */
export interface BoundMarks {
  input: number;
  title: string;
  element?: { collectionId: string; id: string };
  layout: Layout | '0.1.0' | 'unknown';
  /** The marked and chosen pages. Others may differ, as a notice page does under another file name. */
  pages?: number[];
}

/** With neither a fingerprint nor the PDF that was seen, this conversion is the first, and becomes the layout. */
export interface LayoutCheck extends BoundMarks {
  fingerprint?: string;
  seenPath?: string;
}

/** A file whose PDF the element of this title redacts. No area fits a copy of it, so none may be shown. */
export interface Original {
  title: string;
  size: number;
  sha256: string;
}

/** How the inputs of a conversion are bound into one PDF, which is all that its template then sees. Jobs store it. */
export interface DossierPlan {
  collectionId?: string;
  title: string;
  tableOfContents: boolean;
  metadata: Record<string, string>;
  sections: Section[];
  /** Unset in the jobs that release 0.1.0 stored. */
  marks?: BoundMarks[];
  originals?: Original[];
  /** Added by the worker for one attempt. New fingerprints are written to `measuredPath`, as JSON by layout id. */
  layouts?: { checks: LayoutCheck[]; measuredPath: string };
}

export function firstReleaseMarks(sections: Section[]): BoundMarks[] {
  return sections.flatMap(({ title, sequences, children }) => [
    ...sequences
      .filter(
        ({ pageIndices, bookmarks, annotations }) => pageIndices?.length || bookmarks?.length || annotations?.length,
      )
      .map(({ input }): BoundMarks => ({ input, title, layout: '0.1.0' })),
    ...firstReleaseMarks(children),
  ]);
}

/** Whether two fingerprints agree on the number of pages, and on those that the marks are on. */
export function fits({ pages = [] }: BoundMarks, one: string, other: string): boolean {
  const [these, those] = [one.split(','), other.split(',')];
  return these.length === those.length && pages.every((index) => these[index] === those[index]);
}

/** The console reads the request from the end of the message. */
export function driftError({ title, element }: BoundMarks): DocgateError {
  const cause = `The pages of the element "${title}" may have changed since they were marked or chosen, so a redaction could miss its text.`;
  const wayOut = element
    ? `Check them, confirm them in the console or with POST /v1/collections/${element.collectionId}/elements/${element.id}/confirm-marks, and export again.`
    : 'Export the collection again, which tells how to confirm them.';
  return new DocgateError('CONFLICT', `${cause} ${wayOut}`);
}

export function hasPages({ sequences, children }: Section): boolean {
  return sequences.some(({ pageIndices }) => pageIndices?.length !== 0) || children.some(hasPages);
}
