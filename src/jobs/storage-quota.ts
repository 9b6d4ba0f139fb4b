import { BoundedMap } from '../bounded-map.ts';
import { DocgateError } from '../errors.ts';
import type { Intake, Upload } from '../store/files/intake.ts';
import type { JobStore } from '../store/jobs/job-store.ts';

// Summing many files takes milliseconds, so below the limit a sum is trusted for this long.
const SUM_LIFETIME = 1000;
const CLIENTS_KEPT = 10_000;

interface Usage {
  /** The client's bytes when last summed, plus those admitted since. */
  bytes: number;
  summedAt: number;
}

function sizeOf(uploads: Iterable<Upload>): number {
  let size = 0;
  for (const upload of uploads) size += upload.size;
  return size;
}

/** Holds each client's files to `DOCGATE_MAX_STORED`. Results count, but are never refused: their job was accepted. */
export class StorageQuota {
  readonly #usage = new BoundedMap<string, Usage>(CLIENTS_KEPT);
  /** What the requests under way have uploaded. The database does not know of it yet. */
  readonly #requests = new Map<Intake, { client: string; uploads: Upload[] }>();

  constructor(
    private readonly jobs: JobStore,
    private readonly maxStored: number,
  ) {}

  /** Refuses a client whose files fill its share already. */
  checkRoom(client: string): Promise<void> {
    return this.#makeSureOf(client, 1, () => undefined);
  }

  /** Counts an upload against its client, or refuses it. */
  async admit(client: string, upload: Upload): Promise<void> {
    const request = this.#requests.get(upload.intake) ?? { client, uploads: [] };
    this.#requests.set(upload.intake, request);
    if (request.uploads.includes(upload)) return;
    if (sizeOf(request.uploads) + upload.size > this.maxStored) {
      throw new DocgateError(
        'LIMIT_EXCEEDED',
        `The request is larger than the ${this.maxStored} bytes that a client may store. Send less, or raise DOCGATE_MAX_STORED.`,
      );
    }
    await this.#makeSureOf(client, upload.size, (usage) => {
      usage.bytes += upload.size;
      request.uploads.push(upload);
    });
  }

  /** The request is over: its files have records now, or are gone. */
  release(intake: Intake): void {
    this.#requests.delete(intake);
  }

  /** `take` runs in the same tick as the decision, so that two requests cannot both be given the last bytes. */
  async #makeSureOf(client: string, bytes: number, take: (usage: Usage) => void): Promise<void> {
    let usage = this.#usage.get(client);
    if (!usage || usage.bytes + bytes > this.maxStored || Date.now() - usage.summedAt > SUM_LIFETIME) {
      // Looked at before and after, because an upload may get its record while the sum is made.
      const before = this.#unrecorded(client);
      const recorded = await this.jobs.storedBytes(client);
      const unrecorded = new Set([...before, ...this.#unrecorded(client)]);
      usage = { bytes: recorded + sizeOf(unrecorded), summedAt: Date.now() };
      this.#usage.set(client, usage);
    }
    if (usage.bytes + bytes > this.maxStored) {
      throw new DocgateError(
        'BUSY',
        `Your files take ${usage.bytes} of the ${this.maxStored} bytes that a client may store (DOCGATE_MAX_STORED). Delete jobs, files or collections, or try again when some have expired.`,
      );
    }
    take(usage);
  }

  #unrecorded(client: string): Upload[] {
    const own = [...this.#requests].filter(([, request]) => request.client === client);
    return own.flatMap(([intake, { uploads }]) => intake.among(uploads));
  }
}
