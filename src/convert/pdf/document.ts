import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { PDFDocument } from 'pdf-lib';
import type { PageLink } from './blocks.ts';

export interface Attachment {
  name: string;
  mediaType: string;
  path: string;
}

/** A PDF in memory, as it passes from step to step. */
export class Pdf {
  /** Only to read from; `edit()` gives it for changes. */
  readonly document: PDFDocument;
  /** Files to embed unchanged. They are read when the PDF is saved. */
  readonly attachments: Attachment[] = [];
  /** Links to pages of the merged PDF, which become annotations once that exists. */
  readonly pageLinks: PageLink[] = [];
  #original: string | undefined;

  /** As long as nothing changes, saving copies the file `original` byte for byte. */
  constructor(document: PDFDocument, original?: string) {
    this.document = document;
    this.#original = original;
  }

  static async create(): Promise<Pdf> {
    const document = await PDFDocument.create({ updateMetadata: false });
    document.setProducer('docgate');
    return new Pdf(document);
  }

  get pageCount(): number {
    return this.document.getPageCount();
  }

  edit(): PDFDocument {
    this.#original = undefined;
    return this.document;
  }

  async save(path: string): Promise<void> {
    await this.#embedAttachments();
    if (this.#original) return copyFile(this.#original, path);
    const options = { objectsPerTick: Infinity, useObjectStreams: false, updateFieldAppearances: false };
    await writeFile(path, await this.document.save(options));
  }

  async #embedAttachments(): Promise<void> {
    // A PDF finds embedded files by name, so each needs its own, and the list must be sorted.
    const byName = new Map<string, Attachment>();
    for (const attachment of this.attachments.splice(0)) {
      let { name } = attachment;
      for (let count = 2; byName.has(name); count++) name = `${count}-${attachment.name}`;
      byName.set(name, attachment);
    }
    for (const [name, { path, mediaType }] of [...byName].sort(([a], [b]) => (a < b ? -1 : 1))) {
      await this.edit().attach(new Uint8Array(await readFile(path)), name, { mimeType: mediaType });
    }
  }
}
