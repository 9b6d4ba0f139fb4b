import type { DocgateError } from '../../errors.ts';
import type { Pdf } from '../pdf/document.ts';
import type { Content } from '../report.ts';

/** Makes a container's own pages, which stand before its children's. It is called again if their numbers move. */
export type Cover = (children: Content[]) => Promise<Draft>;

/** Pages whose number is known. Only the draft that stands is finished, and only once. */
export interface Draft {
  pageCount: number;
  finish: () => Promise<Pdf>;
}

/** An input, or a file that came out of one. These form the tree that `contents` reports. */
export interface FilePart extends Content {
  kind: 'file';
  path: string;
  parent?: FilePart;
  children: FilePart[];
  cover?: Cover;
  /** The charset that its container declares for it. */
  charset?: string;
  /** Set by its container for a part that gets no pages of its own: litter, or a picture shown in a mail's body. */
  settled?: 'skipped' | 'embedded' | 'inline';
  /** Why it cannot be converted, once a step has found that out. */
  fault?: DocgateError;
  /** What to embed in its place, where its own bytes could not be taken out of that container. */
  original?: FilePart;
  /** Kept by a step as a result, so that later steps leave it alone. */
  kept?: boolean;
  /** No file, but pages of the bound PDF of an export, which are numbered already. */
  section?: boolean;
}

/** A PDF that a step made. It stays in memory from step to step, and is saved once, as a result. */
export interface PdfPart {
  kind: 'pdf';
  mediaType: 'application/pdf';
  pdf: Pdf;
  /** The part it shows, or the first of them. */
  source: FilePart;
}

export type Part = FilePart | PdfPart;

export function pdfPart(pdf: Pdf, source: FilePart): PdfPart {
  return { kind: 'pdf', mediaType: 'application/pdf', pdf, source };
}

/** The parts from the input down to this one. */
export function lineage(part: FilePart): FilePart[] {
  return part.parent ? [...lineage(part.parent), part] : [part];
}

/** Each part, followed by all that came out of it. */
export function withDescendants(parts: FilePart[]): FilePart[] {
  return parts.flatMap((part) => [part, ...withDescendants(part.children)]);
}

/** How messages and warnings name a part, such as `photos.zip/a.dwg`. */
export function fullName(part: FilePart): string {
  return lineage(part)
    .map(({ name }) => name)
    .join('/');
}

export function toContent({ name, mediaType, size, status, firstPage, pages, children }: FilePart): Content {
  return { name, mediaType, size, status, ...(pages ? { firstPage, pages } : {}), children: children.map(toContent) };
}
