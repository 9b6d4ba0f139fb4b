import { validate as isUuid } from 'uuid';
import type { Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Input, Intake, StoredFile } from '../jobs/index.ts';
import type { Inputs } from '../jobs/inputs.ts';
import type { Collection, PageSequence, Source } from './collection.ts';

// They are fetched one after another, while the client waits.
const MOST_FETCHED = 100;

export function sourcesOf(collection: Collection | undefined): (Source & Pick<PageSequence, 'originalFileId'>)[] {
  return (collection?.elements ?? []).flatMap<Source>(({ specification }) => {
    if (specification.type === 'artifact') return [specification];
    return specification.type === 'compositePaged' ? specification.pageSequences : [];
  });
}

export function fileIdsOf(collection: Collection | undefined): Set<string> {
  return new Set(sourcesOf(collection).flatMap(({ fileId, originalFileId }) => [fileId, originalFileId ?? fileId]));
}

/** Finds the files that one request names. Each is looked up or fetched once, however often the change is tried. */
export class Sources {
  /** What came with the request, and has no record yet. */
  readonly uploads: StoredFile[] = [];
  readonly #files = new Map<string, StoredFile>();

  constructor(
    private readonly inputs: Inputs,
    /** The gateway's public URL. */
    private readonly base: string,
    private readonly caller: Caller,
    readonly intake: Intake,
  ) {}

  /** Takes an upload or a URL into the intake. */
  async take(input: Input): Promise<StoredFile> {
    const file = await this.inputs.fileOf(this.caller, input, this.intake);
    this.uploads.push(file);
    this.#files.set(file.fileId, file);
    if ('url' in input) this.#files.set(input.url, file);
    return file;
  }

  async byId(fileId: string): Promise<StoredFile> {
    const file = this.#files.get(fileId) ?? (await this.inputs.fileOf(this.caller, { fileId }, this.intake));
    this.#files.set(fileId, file);
    return file;
  }

  async byUri(uri: string, headers?: Record<string, string>): Promise<StoredFile> {
    const path = uri.startsWith(`${this.base}/`) ? uri.slice(this.base.length) : uri;
    const fileId = isUuid(uri) ? uri : /^\/v1\/files\/([^/?#]+)(?:[?#]|$)/.exec(path)?.[1];
    if (fileId) return this.byId(fileId.toLowerCase());
    const fetched = this.#files.get(uri);
    if (fetched) return fetched;
    if (!/^https?:\/\//i.test(uri) || !URL.canParse(uri)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        `The contentURI "${uri.slice(0, 200)}" is neither a file's id, nor /v1/files/{id}, nor an http:// or https:// URL.`,
      );
    }
    if (this.uploads.length >= MOST_FETCHED) {
      throw new DocgateError(
        'LIMIT_EXCEEDED',
        `One request may name ${MOST_FETCHED} new URLs. Add the rest in another.`,
      );
    }
    return this.take({ url: uri, headers });
  }
}
