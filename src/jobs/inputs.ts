import { posix } from 'node:path';
import contentDisposition from 'content-disposition';
import type { Caller } from '../access/caller.ts';
import { DocgateError } from '../errors.ts';
import type { Outbound } from '../outbound/outbound.ts';
import type { Intake } from '../store/files/intake.ts';
import type { StoredFile } from '../store/jobs/job.ts';
import type { Files } from './files.ts';
import type { Input } from './submission.ts';

function offeredName(disposition: unknown): string | undefined {
  try {
    return contentDisposition.parse(String(disposition)).parameters.filename;
  } catch {
    return undefined;
  }
}

function nameInUrl(url: string): string {
  const name = posix.basename(new URL(url).pathname);
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Turns what a request names as its inputs into files. */
export class Inputs {
  constructor(
    private readonly files: Files,
    private readonly outbound: Outbound,
    private readonly maxParts: number,
  ) {}

  /**
   * URLs are fetched now, so that an accepted job depends on nothing outside.
   * `commit` must record the files that are in the intake; otherwise they are removed.
   */
  resolve<T>(caller: Caller, inputs: Input[], commit: (files: StoredFile[], intake: Intake) => Promise<T>): Promise<T> {
    this.checkCount(inputs.length);
    const work = async (intake: Intake): Promise<T> => {
      // Before any URL is fetched, and for a job that uploads nothing, since its results need room too.
      if (!inputs.some((input) => 'upload' in input)) await this.files.checkRoom(caller);
      const files: StoredFile[] = [];
      for (const input of inputs) files.push(await this.fileOf(caller, input, intake));
      return commit(files, intake);
    };
    const intake = inputs.find((input) => 'upload' in input)?.upload.intake;
    return intake ? work(intake) : this.files.receive(work);
  }

  /** Runs one request, as `Files.receive` does. */
  receive<T>(work: (intake: Intake) => Promise<T>): Promise<T> {
    return this.files.receive(work);
  }

  /** What makes inputs the same in a repeat: their names and content, even where they were uploaded anew. */
  identify(caller: Caller, inputs: Input[]): Promise<unknown[]> {
    this.checkCount(inputs.length);
    return Promise.all(
      inputs.map(async (input) => {
        if ('url' in input) return [input.name, input.url];
        if ('upload' in input) return [input.name, input.upload.sha256];
        const { name, sha256 } = await this.files.get(caller, input.fileId);
        return [name, sha256];
      }),
    );
  }

  checkCount(count: number): void {
    if (count <= this.maxParts) return;
    throw new DocgateError(
      'LIMIT_EXCEEDED',
      `A job may have ${this.maxParts} inputs. Send fewer, or raise DOCGATE_MAX_PARTS.`,
    );
  }

  /** What is uploaded or fetched is in the intake, and has no record yet. */
  async fileOf(caller: Caller, input: Input, intake: Intake): Promise<StoredFile> {
    if ('upload' in input) return this.files.admit(caller, input.name, input.upload);
    if ('fileId' in input) return this.files.get(caller, input.fileId);
    return this.outbound.download(input, async (content, headers) => {
      const name = input.name ?? offeredName(headers['content-disposition']) ?? nameInUrl(input.url);
      return this.files.admit(caller, name, await intake.add(content));
    });
  }
}
