import type { Layout, PageChoice } from '../../convert/export/plan.ts';

export type Metadata = Record<string, string | number | boolean>;

/** A file that a collection holds. A URL is fetched once, when it is first named. */
export interface Source {
  contentURI: string;
  /** Set by the gateway, as is `name`. */
  fileId: string;
  name: string;
}

export interface PageSequence extends Source, PageChoice {
  /** The file that this one was converted from. It is held too, and never exported beside a redaction of this one. */
  originalFileId?: string;
}

/** Marks that were made on one layout of a file. No client sees or sends this, so none can lose it. */
export interface Binding {
  fileId: string;
  /** Unset for what release 0.1.0 stored. */
  layout?: Layout;
  madeAt: number;
  /** As `marksOf` names them. */
  marks: string[];
}

export type Specification =
  | ({ type: 'artifact'; mediaType: string } & Source)
  | { type: 'embeddedArtifact'; mediaType: string; content: string }
  | { type: 'collectionReference'; collectionId: string }
  | { type: 'compositePaged'; pageSequences: PageSequence[] };

/** Times are ISO 8601. */
export interface Element {
  id: string;
  tags: string[];
  metadata: Metadata;
  specification: Specification;
  /** The original that an import made it from. */
  originalId?: string;
  dateCreated: string;
  dateModified: string;
}

export interface Collection {
  id: string;
  typeId: string;
  state: string;
  /** The client that owns it. */
  createdBy: string;
  dateCreated: string;
  dateModified: string;
  /** Raised by every change, to its elements too. The ETag is made of it. */
  version: number;
  metadata: Metadata;
  elements: Element[];
}

export interface CollectionSummary extends Omit<Collection, 'elements'> {
  elementCount: number;
}
