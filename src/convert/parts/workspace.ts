import { createWriteStream, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { detectMediaType } from '../detect/detect.ts';
import { checkLimit, type Limits } from '../limits.ts';
import type { Warning } from '../report.ts';
import { fullName, lineage, type FilePart } from './part.ts';

export type Bytes = Uint8Array | AsyncIterable<Uint8Array>;

/** What the steps of one conversion share: its folder, its parts, its warnings and the count against its limits. */
export class Workspace {
  readonly limits: Limits;
  /** Where layouts and their pictures are found; a later folder overrides an earlier one. */
  readonly templateFolders: string[];
  readonly inputs: FilePart[] = [];
  readonly warnings: Warning[] = [];
  readonly #folder: string;
  readonly #said = new Set<string>();
  #files = 0;
  #parts = 0;
  #unpacked = 0;

  constructor(folder: string, limits: Limits, templateFolders: string[]) {
    this.#folder = folder;
    this.limits = limits;
    this.templateFolders = templateFolders;
  }

  /** A path that nothing else uses. Names from documents never become paths. */
  newPath(): string {
    return join(this.#folder, `part-${++this.#files}`);
  }

  warn(part: FilePart, code: string, message: string): void {
    const name = fullName(part);
    const key = JSON.stringify([name, message]);
    if (!this.#said.has(key)) this.warnings.push({ code, message, part: name });
    this.#said.add(key);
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
    return { kind: 'file', name, mediaType, size: bytes.length, path, status: 'converted', children: [] };
  }

  async *#counted(bytes: Bytes): AsyncIterable<Uint8Array> {
    for await (const chunk of ArrayBuffer.isView(bytes) ? [bytes] : bytes) {
      checkLimit(this.limits, 'maxUnpacked', (this.#unpacked += chunk.length));
      yield chunk;
    }
  }

  async #createPart(name: string, path: string): Promise<FilePart> {
    checkLimit(this.limits, 'maxParts', ++this.#parts);
    const { size } = statSync(path);
    const mediaType = await detectMediaType(path, name);
    return { kind: 'file', name, mediaType, size, path, status: 'skipped', children: [] };
  }
}
