import type { Readable } from 'node:stream';
import { validate as isUuid } from 'uuid';
import { mayOpen, type Caller } from '../access/caller.ts';
import { sniffMediaType } from '../convert/detect/detect.ts';
import { DocgateError } from '../errors.ts';
import type { Settings } from '../settings.ts';
import type { ByteRange } from '../store/files/file-store.ts';
import type { Intake, Upload } from '../store/files/intake.ts';
import type { StoredFile } from '../store/jobs/job.ts';
import type { Store } from '../store/store.ts';
import { StorageQuota } from './storage-quota.ts';

const LONGEST_NAME = 1024;

/** Gives an upload its name and detected media type. */
async function describeUpload(given: string, { fileId, size, sha256, head }: Upload): Promise<StoredFile> {
  if (given.length > LONGEST_NAME) {
    throw new DocgateError('LIMIT_EXCEEDED', `A file name has more than ${LONGEST_NAME} characters. Shorten it.`);
  }
  // Control characters and lone surrogates fit neither a database nor XML nor a header.
  const name = given.replace(/[\p{Cc}\p{Cs}]/gu, ' ').trim() || 'document';
  return { fileId, name, mediaType: await sniffMediaType(head, name), size, sha256 };
}

export class Files {
  readonly #quota: StorageQuota | undefined;

  constructor(
    private readonly store: Store,
    private readonly settings: Pick<Settings, 'maxUpload' | 'maxStored'>,
  ) {
    if (settings.maxStored !== undefined) this.#quota = new StorageQuota(store.jobs, settings.maxStored);
  }

  /** Runs one request. Whatever it uploads and does not commit to a job or with `add` is removed afterwards. */
  receive<T>(work: (intake: Intake) => Promise<T>): Promise<T> {
    return this.store.receive(this.settings.maxUpload, async (intake) => {
      try {
        return await work(intake);
      } finally {
        this.#quota?.release(intake);
      }
    });
  }

  /** Refuses a caller that may store no more. */
  async checkRoom(caller: Caller): Promise<void> {
    await this.#quota?.checkRoom(caller.name);
  }

  /** Makes an upload a file of the caller's, if there is room for it. The caller of this records it. */
  async admit(caller: Caller, name: string, upload: Upload): Promise<StoredFile> {
    await this.#quota?.admit(caller.name, upload);
    return describeUpload(name, upload);
  }

  /** Keeps an upload on its own, for jobs to name later. */
  async add(caller: Caller, name: string, upload: Upload): Promise<StoredFile> {
    const file = await this.admit(caller, name, upload);
    await this.store.fileRecords.addStandalone(caller.name, file, upload.intake);
    caller.visit?.note({ fileId: file.fileId, owner: caller.name });
    return file;
  }

  async get(caller: Caller, id: string): Promise<StoredFile> {
    const file = isUuid(id) ? await this.store.fileRecords.get(id) : undefined;
    if (!file || !mayOpen(caller, file, { fileId: id })) {
      throw new DocgateError('NOT_FOUND', `There is no file ${id}. It may have been deleted or have expired.`);
    }
    const { fileId, name, mediaType, size, sha256 } = file;
    return { fileId, name, mediaType, size, sha256 };
  }

  /** The id must come from a file or job that the caller was allowed to get. */
  read(id: string, range?: ByteRange): Promise<Readable> {
    return this.store.files.read(id, range);
  }

  async remove(caller: Caller, id: string): Promise<void> {
    await this.get(caller, id);
    await this.store.fileRecords.remove(id);
    await this.store.files.remove(id);
  }
}
