import type { DocgateError } from '../../errors.ts';
import type { Engines } from '../engines/supervisor.ts';
import type { Pdf } from '../pdf/document.ts';
import type { Content } from '../report.ts';
import { statusOf, type Fate } from './fate.ts';
import type { RenderOptions } from './options.ts';

/** A container's own pages, which stand before its children's. */
export interface Cover {
  /** It is called again if the children's page numbers move. */
  draft(children: Content[], options: RenderOptions): Promise<Draft>;
  /** Has Chromium print what a draft for about these children will need. Nothing comes of that but a faster draft. */
  printAhead(children: Content[], options: RenderOptions, engines: Engines): Promise<void>;
}

/** What a mail's own pages were made from, for proofreading. */
export interface OwnText {
  bodies: ({ html: string } | { text: string })[];
  /** All texts of the cover. */
  cover: string[];
}

/** Pages whose number is known. Only the draft that stands is finished, and only once. */
export interface Draft {
  pageCount: number;
  /** Whether they print the page numbers of the container's children. */
  hasDirectory?: boolean;
  ownText?: OwnText;
  /** For the PDF, where this part is its only input. The date is in ISO 8601. */
  metadata?: { title: string; author: string; created?: string };
  finish: () => Promise<Pdf>;
}

/** An input, or a file that came out of one. These form the tree that `contents` reports. */
export interface FilePart extends Omit<Content, 'status' | 'children'> {
  kind: 'file';
  path: string;
  parent?: FilePart;
  children: FilePart[];
  /** Unset until a container or a step has decided it. A part that has one is passed by `unpack`. */
  fate?: Fate;
  cover?: Cover;
  /** Its cover prints the page numbers of its children. */
  hasDirectory?: boolean;
  /** The charset that its container declares for it. */
  charset?: string;
  /** For a web page: the files that came in the same archive or request, which it may use. */
  companions?: FilePart[];
  /** For a picture or style sheet among those: the web pages that show it. */
  shownBy?: FilePart[];
  /** Why it cannot be converted, once a step has found that out. */
  fault?: DocgateError;
  /** For a file that a step has made: the parts whose pages it shows, that it is a copy of, or that it embeds. */
  madeFrom?: { pagesOf?: FilePart[]; bytesOf?: FilePart[]; embeds?: FilePart[] };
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
  /** The part that it is named after, and that warnings about it name. */
  source: FilePart;
  /** The parts that have pages in it. */
  shows: FilePart[];
}

export type Part = FilePart | PdfPart;

export function pdfPart(pdf: Pdf, source: FilePart, shows: FilePart[] = [source]): PdfPart {
  return { kind: 'pdf', mediaType: 'application/pdf', pdf, source, shows };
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

/** The indices of a part's pages in the PDF that it was merged into, its children's included. */
export function pagesOf({ firstPage = 1, pages = 0 }: FilePart): number[] {
  return Array.from({ length: pages }, (_, offset) => firstPage - 1 + offset);
}

export function toContent({ name, mediaType, size, fate, firstPage, pages, children }: FilePart): Content {
  const range = pages ? { firstPage, pages } : {};
  return { name, mediaType, size, status: statusOf(fate), ...range, children: children.map(toContent) };
}
