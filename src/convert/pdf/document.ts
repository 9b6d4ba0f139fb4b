import { copyFile } from 'node:fs/promises';
import { PDFDocument, PDFHexString } from 'pdf-lib';
import { DocgateError } from '../../errors.ts';
import { encryptFile } from './encrypt.ts';
import { appendItems, key } from './file/objects.ts';
import { readPdf } from './file/read.ts';
import { removeSignatures } from './file/signatures.ts';
import { writePdfFile } from './file/write.ts';
import { embedAttachments, type Attachment } from './merge/embedded-files.ts';
import { claimsTags } from './tags/read.ts';
import { tagAnnotations } from './tags/writer.ts';
import { forgetMissingFiles, withdrawClaim } from './pdfa/claim.ts';
import type { PageLink } from './typeset/blocks.ts';

export type { Attachment };

/** A PDF in memory, as it passes from step to step. */
export class Pdf {
  /** Files to embed unchanged. They are read when the PDF is saved. */
  readonly attachments: Attachment[] = [];
  /** The attachments that are inside the document by now. */
  readonly embedded: Attachment[] = [];
  /** Links to pages of the merged PDF, which become annotations once that is saved. */
  readonly pageLinks: PageLink[] = [];
  readonly #document: PDFDocument;
  /** Set if this stands for the encrypted form of another PDF. */
  #encryption: { plain: Pdf; password: string } | undefined;
  #original: string | undefined;
  #vouched = false;

  /** As long as nothing changes, saving copies the file `original` byte for byte. */
  constructor(document: PDFDocument, original?: string) {
    this.#document = document;
    this.#original = original;
  }

  static async create(): Promise<Pdf> {
    const document = await PDFDocument.create({ updateMetadata: false });
    document.setProducer('docgate');
    return new Pdf(document);
  }

  /** For what an engine wrote. A client's PDF goes through its format, which reports damage. */
  static load(bytes: Uint8Array): Promise<Pdf> {
    const { document } = readPdf(bytes);
    return document ? Promise.resolve(new Pdf(document)) : Promise.reject(new Error('the PDF is encrypted'));
  }

  /** Only to read from; `edit()` gives it for changes. */
  get document(): PDFDocument {
    this.#refuseIfEncrypted();
    return this.#document;
  }

  get pageCount(): number {
    return this.#document.getPageCount();
  }

  /** The file that saving would copy byte for byte, if there is one. */
  get unchangedFile(): string | undefined {
    return this.attachments.length + this.pageLinks.length === 0 ? this.#original : undefined;
  }

  /** A PDF that is saved encrypted. Its content is out of reach, so that no later step can make an open copy of it. */
  encryptedWith(password: string): Pdf {
    const encrypted = new Pdf(this.document);
    encrypted.#encryption = { plain: this, password };
    encrypted.embedded.push(...this.attachments, ...this.embedded);
    return encrypted;
  }

  edit(): PDFDocument {
    this.#original = undefined;
    this.#vouched = false;
    return this.document;
  }

  /** Lets it keep its PDF/A mark, until the next change. */
  vouchForPdfa(): void {
    this.#vouched = true;
  }

  /** Puts into the document all that otherwise waits until it is saved. */
  async settle(): Promise<void> {
    const document = this.edit();
    await document.flush();
    await embedAttachments(document, this.attachments);
    this.embedded.push(...this.attachments.splice(0));
    this.#annotateLinks();
    removeSignatures(document);
  }

  async save(path: string): Promise<void> {
    if (this.#encryption) {
      await this.#encryption.plain.save(path);
      return encryptFile(path, this.#encryption.password);
    }
    const unchanged = this.attachments.length + this.pageLinks.length === 0;
    if (this.#original && unchanged) return copyFile(this.#original, path);
    if (!this.#vouched || !unchanged) {
      await this.settle();
      withdrawClaim(this.document);
      forgetMissingFiles(this.document);
    }
    writePdfFile(this.document.context, path);
  }

  #refuseIfEncrypted(): void {
    if (!this.#encryption) return;
    throw new DocgateError('INVALID_REQUEST', 'No step can work on an encrypted PDF. Make encrypt the last step.');
  }

  #annotateLinks(): void {
    const { context } = this.document;
    const pages = this.document.getPages();
    for (const { pageIndex, rectangle, targetPage } of this.pageLinks.splice(0)) {
      const [page, target] = [pages[pageIndex], pages[targetPage - 1]];
      if (!page || !target) continue;
      // Flag 4 (print) is what PDF/A asks of every annotation.
      const look = { Rect: rectangle, Border: [0, 0, 0], F: 4 };
      const link = context.obj({ Type: 'Annot', Subtype: 'Link', ...look, Dest: [target.ref, 'Fit'] });
      const refs = [context.register(link)];
      appendItems(page.node, 'Annots', refs);
      if (!claimsTags(this.document)) continue;
      link.set(key('Contents'), PDFHexString.fromText(`→ ${targetPage}`));
      tagAnnotations(this.document, page.ref, refs, 'Link');
    }
  }
}
