import type { Original } from '../convert/export/plan.ts';
import { DocgateError } from '../errors.ts';
import type { Caller, Files, Input, Intake, StoredFile } from '../jobs/index.ts';
import type { PageSequence } from './collection.ts';

const NOTE_EXTENSIONS: Record<string, string> = {
  'text/markdown': 'md',
  'text/html': 'html',
  'text/csv': 'csv',
  'text/calendar': 'ics',
  'image/svg+xml': 'svg',
};
// An archive's name shows on its pages, so two names make two documents.
const ARCHIVE = /^application\/(zip|gzip|x-tar|x-7z-compressed)$/;
const LONGEST_NOTE_NAME = 100;

interface Document {
  index: number;
  input: Input;
  /** The first element that uses it, and the first that redacts it. */
  usedBy: string;
  redactedBy?: string;
  /** Of its bytes, and of those that it was converted from. */
  hashes: Set<string>;
}

/** The inputs of an export. The same bytes are one input under any file id, so all their uses share their redactions. */
export class ExportInputs {
  readonly originals: Original[] = [];
  readonly #documents = new Map<string, Document>();
  readonly #known = new Map<string, StoredFile>();
  readonly #notes = new Map<string, number>();

  constructor(
    private readonly caller: Caller,
    private readonly files: Files,
    private readonly intake: Intake,
  ) {}

  /** Answers with the input's place, as does `addNote`. */
  async addFile(
    title: string,
    { fileId, originalFileId, annotations }: Pick<PageSequence, 'fileId' | 'originalFileId' | 'annotations'>,
  ): Promise<number> {
    const { name, mediaType, sha256 } = await this.#file(fileId);
    const document = this.#document([sha256, mediaType, ARCHIVE.test(mediaType) && name], { fileId }, title);
    document.hashes.add(sha256);
    const original = originalFileId ? await this.#file(originalFileId) : undefined;
    if (original) document.hashes.add(original.sha256);
    const redacts = annotations?.some(({ type }) => type === 'redaction');
    if (redacts && original && original.sha256 !== sha256) {
      this.originals.push({ title, size: original.size, sha256: original.sha256 });
    }
    if (redacts && !document.redactedBy) {
      // The file on which the redaction was drawn is the one to convert.
      Object.assign(document, { redactedBy: title, input: { fileId } });
    }
    return document.index;
  }

  async addNote(title: string, mediaType: string, content: string): Promise<number> {
    const extension = NOTE_EXTENSIONS[mediaType.replace(/\s*;.*/s, '').toLowerCase()] ?? 'txt';
    const known = this.#notes.get(extension + content);
    if (known !== undefined) return known;
    const upload = await this.intake.add([Buffer.from(content)]);
    const name = `${title.slice(0, LONGEST_NOTE_NAME)}.${extension}`;
    const { index, hashes } = this.#document([upload.sha256, extension], { name, upload }, title);
    hashes.add(upload.sha256);
    this.#notes.set(extension + content, index);
    return index;
  }

  /** Refuses another form of a redacted document, whose pages the redactions would not fit. */
  finish(): Input[] {
    const documents = [...this.#documents.values()];
    for (const redacted of documents.filter(({ redactedBy }) => redactedBy !== undefined)) {
      const own = [...redacted.hashes];
      const other = documents.find((one) => one !== redacted && own.some((hash) => one.hashes.has(hash)));
      if (!other) continue;
      throw new DocgateError(
        'CONFLICT',
        `"${redacted.redactedBy}" is redacted, but "${other.usedBy}" holds its original or another form of it, which would show what was removed. Delete one of them, or export a view without it.`,
      );
    }
    return documents.map(({ input }) => input);
  }

  #document(identity: unknown[], input: Input, usedBy: string): Document {
    const key = JSON.stringify(identity);
    const document = this.#documents.get(key) ?? { index: this.#documents.size, input, usedBy, hashes: new Set() };
    this.#documents.set(key, document);
    return document;
  }

  async #file(id: string): Promise<StoredFile> {
    const file = this.#known.get(id) ?? (await this.files.get(this.caller, id));
    this.#known.set(id, file);
    return file;
  }
}
