import type { Insert } from '../../engines/libreoffice.ts';
import { checkLimit } from '../../limits.ts';
import type { Workspace } from '../../parts/workspace.ts';

/** What is found while a document is prepared for LibreOffice. */
export class Preparation {
  readonly workspace: Workspace;
  /** The places of each kind in omissions.ts. */
  readonly omitted: Record<string, string[]> = {};
  readonly inserts: Insert[] = [];
  hasEquations = false;
  #chunks = 0;
  #chunkBytes = 0;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  /** A small document may insert the same file any number of times. */
  countChunk(bytes: number): void {
    this.#chunks += 1;
    this.#chunkBytes += bytes;
    checkLimit(this.workspace.limits, 'maxParts', this.#chunks);
    checkLimit(this.workspace.limits, 'maxUnpacked', this.#chunkBytes);
  }

  omit(kind: string, place: string): void {
    (this.omitted[kind] ??= []).push(place);
  }
}
