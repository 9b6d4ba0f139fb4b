import { createWriteStream, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { detectMediaType } from '../detect/detect.ts';
import { checkLimit, type Limits } from '../limits.ts';
import { USUAL_RENDER_OPTIONS, type RenderOptions } from './options.ts';
import { lineage, type FilePart } from './part.ts';
import type { Note, WarningCode } from './warnings.ts';

export type Bytes = Uint8Array | AsyncIterable<Uint8Array>;

/** What hints at the code page of text that names none. */
export interface Clues {
  /** Such as `zh-CN`. */
  locales: string[];
  /** The labels of other text. */
  charsets: string[];
  /** Other text, in UTF-8 or in a code page that is not known either. */
  texts: Buffer[];
}

/** What the steps of one conversion share: its folder, its parts, its warnings and the count against its limits. */
export class Workspace {
  readonly limits: Limits;
  /** Where layouts and their pictures are found; a later folder overrides an earlier one. */
  readonly templateFolders: string[];
  /** How many cores the conversion may keep busy just now: at least 1, and no more on a busy worker. */
  readonly cores: () => number;
  readonly inputs: FilePart[] = [];
  readonly notes: Note[] = [];
  /** What each mail's own header and text give away. */
  readonly clues = new Map<FilePart, Clues>();
  /** The bytes of each name whose code page had to be guessed. */
  readonly rawNames = new Map<string, Buffer>();
  /** Those of the latest step render. Covers are made later, by the step merge, and follow them. */
  renderOptions: RenderOptions = USUAL_RENDER_OPTIONS;
  /** Whether a step of the template will draw the covers. */
  drawsCovers = false;
  readonly #folder: string;
  readonly #said = new Map<FilePart | undefined, Set<string>>();
  #counts = { files: 0, parts: 0, unpacked: 0 };

  constructor(folder: string, limits: Limits, templateFolders: string[], cores: () => number) {
    this.#folder = folder;
    this.limits = limits;
    this.templateFolders = templateFolders;
    this.cores = cores;
  }

  /** A path that nothing else uses. Names from documents never become paths. */
  newPath(): string {
    return join(this.#folder, `part-${++this.#counts.files}`);
  }

  warn(part: FilePart, code: WarningCode, message: string): void {
    this.note({ code, message, part });
  }

  /** The same thing is said once of one part, however often its cover is drafted. */
  note(note: Note): void {
    const said = this.#said.get(note.part) ?? new Set<string>();
    this.#said.set(note.part, said);
    const words = `${note.code} ${note.message}`;
    if (!said.has(words)) this.notes.push(note);
    said.add(words);
  }

  /**
   * For work on a part that is done ahead of its turn: the same workspace, but with notes of its own. They start as
   * those about the part, and count only once they are given to `adopt`.
   */
  aside(part: FilePart): Workspace {
    const aside = new Workspace(this.#folder, this.limits, this.templateFolders, this.cores);
    aside.#counts = this.#counts;
    return Object.assign(aside, this, { notes: this.notes.filter((note) => note.part === part) });
  }

  adopt({ notes }: Workspace): void {
    for (const note of notes) if (!this.notes.includes(note)) this.note(note);
  }

  async addInput(name: string, path: string): Promise<void> {
    this.inputs.push(await this.#createPart(name, path));
  }

  /** Stores a file that came out of `parent`, counting its bytes as they stream. */
  async addChild(parent: FilePart, name: string, bytes: Bytes): Promise<FilePart> {
    checkLimit(this.limits, 'maxDepth', lineage(parent).length);
    const path = this.newPath();
    await pipeline(this.#counted(bytes), createWriteStream(path));
    const child = { ...(await this.#createPart(name, path)), parent };
    parent.children.push(child);
    return child;
  }

  /** Stores a file that a step has made. It is no part of the input, so `contents` does not show it. */
  async addMade(name: string, mediaType: string, bytes: Uint8Array): Promise<FilePart> {
    const path = this.newPath();
    await writeFile(path, bytes);
    return { kind: 'file', name, mediaType, size: bytes.length, path, children: [] };
  }

  async *#counted(bytes: Bytes): AsyncIterable<Uint8Array> {
    for await (const chunk of ArrayBuffer.isView(bytes) ? [bytes] : bytes) {
      this.#counts.unpacked += chunk.length;
      checkLimit(this.limits, 'maxUnpacked', this.#counts.unpacked);
      yield chunk;
    }
  }

  async #createPart(name: string, path: string): Promise<FilePart> {
    checkLimit(this.limits, 'maxParts', ++this.#counts.parts);
    const { size } = statSync(path);
    const mediaType = await detectMediaType(path, name);
    return { kind: 'file', name, mediaType, size, path, children: [] };
  }
}
