import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { S3, type CompletedPart } from '@aws-sdk/client-s3';
import { validate as isUuid } from 'uuid';
import { DocgateError, messageOf, UnavailableError } from '../../errors.ts';
import { startTimer, within } from '../../timing.ts';
import { inBatches } from './file-records.ts';
import { checkFileId, fileGone, IDENTITY_FILE, type ByteRange, type Bytes, type Volume } from './file-store.ts';

// S3 wants at least 5 MiB in a piece and at most 10,000 pieces, so this carries a file of 78 GiB.
const PIECE_BYTES = 8 * 1024 * 1024;
// For one call with the SDK's retries: enough to send a piece at 2.3 Mbit/s.
const TIMEOUT = 30_000;
// Joining the pieces may take a server minutes, so it gets this many time-outs.
const JOIN_PATIENCE = 10;

export interface S3Options {
  /** A server other than AWS. It is addressed in path style. */
  endpoint?: string;
  /** How long the server may take over one call, or fall silent in a download. */
  timeout?: number;
}

function unavailable(cause: unknown): UnavailableError {
  return new UnavailableError('The file store cannot be reached or refuses us. Try again shortly.', { cause });
}

function unlessMissing(error: unknown): undefined {
  if (error instanceof Error && error.name === 'NoSuchKey') return undefined;
  throw error;
}

/** Cuts bytes into pieces of exactly PIECE_BYTES, as some servers demand, and a shorter last one that may be empty. */
async function* piecesOf(bytes: Bytes): AsyncIterable<Buffer> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of bytes) {
    while (size + chunk.length >= PIECE_BYTES) {
      const piece = Buffer.concat([...held, chunk], PIECE_BYTES);
      chunk = chunk.subarray(PIECE_BYTES - size);
      held = [];
      size = 0;
      yield piece;
    }
    held.push(chunk);
    size += chunk.length;
  }
  yield Buffer.concat(held);
}

/** Times only the wait for the server: a socket's own time-out would also cut off a client that reads slowly. */
async function* watched(body: Readable, timeout: number): AsyncIterable<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array> = body[Symbol.asyncIterator]();
  for (;;) {
    const next = await within(timeout, chunks.next()).catch((error: unknown) => {
      throw unavailable(error);
    });
    if (!next) throw unavailable(new Error(`The download stalled for ${timeout} ms.`));
    if (next.done) return;
    yield next.value;
  }
}

export class S3FileStore implements Volume {
  // Each look is a request, which would double the cost of a small file.
  readonly identityLifetime = 2000;

  private constructor(
    private readonly s3: S3,
    private readonly bucket: string,
    private readonly prefix: string,
    private readonly timeout: number,
  ) {}

  /** Opens `s3://bucket/prefix`. The region and the credentials come from the SDK's usual variables. */
  static async open(url: string, { endpoint, timeout = TIMEOUT }: S3Options): Promise<S3FileStore> {
    const [, bucket, folder] = /^s3:\/\/([\w.-]+)(?:\/+(.*?)\/*)?$/i.exec(url) ?? [];
    if (!bucket) throw new DocgateError('INVALID_REQUEST', 'DOCGATE_FILES_URL: expected s3://bucket/prefix');
    const prefix = folder ? `${folder}/` : '';
    // The SDK is pinned to a release for Node 20. Its notice about later ones would break the log's JSON lines.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    const s3 = new S3({
      endpoint,
      forcePathStyle: endpoint !== undefined,
      // Many compatible servers refuse the newer checksums, or store their framing as content.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      // With the SDK's 50 sockets, as many slow downloads would hold up every other call.
      requestHandler: { httpAgent: { maxSockets: Infinity }, httpsAgent: { maxSockets: Infinity } },
    });
    try {
      const abortSignal = AbortSignal.timeout(timeout);
      await s3.listObjectsV2({ Bucket: bucket, Prefix: prefix }, { abortSignal });
    } catch (cause) {
      s3.destroy();
      throw new UnavailableError(
        `The bucket "${bucket}" cannot be listed (${messageOf(cause)}). Check DOCGATE_FILES_URL, DOCGATE_S3_ENDPOINT, AWS_REGION and the credentials.`,
        { cause },
      );
    }
    return new S3FileStore(s3, bucket, prefix, timeout);
  }

  get location(): string {
    return `s3://${this.bucket}/${this.prefix}`;
  }

  /** A prefix needs no making. */
  prepare(): Promise<void> {
    return Promise.resolve();
  }

  readIdentity(): Promise<string | undefined> {
    return this.#call(async (limit) => {
      const found = await this.s3.getObject(this.#identityObject(), limit).catch(unlessMissing);
      return (await found?.Body?.transformToString())?.trim() || undefined;
    });
  }

  async writeIdentity(identity: string): Promise<void> {
    await this.#call((limit) => this.s3.putObject({ ...this.#identityObject(), Body: `${identity}\n` }, limit));
  }

  async write(id: string, bytes: Bytes): Promise<void> {
    const object = this.#object(id);
    const Parts: CompletedPart[] = [];
    let UploadId: string | undefined;
    try {
      for await (const Body of piecesOf(bytes)) {
        if (Parts.length === 0 && Body.length < PIECE_BYTES) {
          await this.#call((limit) => this.s3.putObject({ ...object, Body }, limit));
          return;
        }
        if (Body.length === 0) break;
        UploadId ??= (await this.#call((limit) => this.s3.createMultipartUpload(object, limit))).UploadId;
        const PartNumber = Parts.length + 1;
        const piece = { ...object, UploadId, PartNumber, Body };
        const { ETag } = await this.#call((limit) => this.s3.uploadPart(piece, limit));
        Parts.push({ PartNumber, ETag });
      }
      const whole = { ...object, UploadId, MultipartUpload: { Parts } };
      await this.#call((limit) => this.s3.completeMultipartUpload(whole, limit), JOIN_PATIENCE * this.timeout);
    } catch (error) {
      // A call whose answer was lost may have stored the file. Failing to clean up must not hide the first error.
      await Promise.allSettled([
        UploadId && this.#call((limit) => this.s3.abortMultipartUpload({ ...object, UploadId }, limit)),
        this.remove(id),
      ]);
      throw error;
    }
  }

  async read(id: string, range?: ByteRange): Promise<Readable> {
    const request = { ...this.#object(id), Range: range && `bytes=${range.start}-${range.end}` };
    const found = await this.#call((limit) => this.s3.getObject(request, limit).catch(unlessMissing));
    if (!found) throw fileGone(id);
    const body = found.Body as Readable;
    return Readable.from(watched(body, this.timeout), { objectMode: false }).once('close', () => body.destroy());
  }

  async localPath(id: string, folder: string): Promise<string> {
    const content = await this.read(id);
    const path = join(folder, id);
    try {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(path, content, { mode: 0o640 });
      return path;
    } catch (cause) {
      content.destroy();
      await rm(path, { force: true }).catch(() => undefined);
      if (cause instanceof DocgateError) throw cause;
      throw new UnavailableError("The worker's temporary folder is full or cannot be written.", { cause });
    }
  }

  async remove(id: string): Promise<void> {
    const object = this.#object(id);
    // AWS says yes to removing what is not there; Google's server does not.
    await this.#call((limit) => this.s3.deleteObject(object, limit).catch(unlessMissing));
  }

  async *list(writtenBefore: number): AsyncIterable<string[]> {
    let ContinuationToken: string | undefined;
    do {
      const request = { Bucket: this.bucket, Prefix: this.prefix, Delimiter: '/', ContinuationToken };
      const page = await this.#call((limit) => this.s3.listObjectsV2(request, limit));
      const ids = (page.Contents ?? [])
        .filter(({ LastModified }) => LastModified && LastModified.getTime() < writtenBefore)
        .map(({ Key = '' }) => Key.slice(this.prefix.length));
      yield* inBatches(ids.filter((id) => isUuid(id)));
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  #identityObject(): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + IDENTITY_FILE };
  }

  #object(id: string): { Bucket: string; Key: string } {
    checkFileId(id);
    return { Bucket: this.bucket, Key: this.prefix + id };
  }

  /** Whatever S3 refuses, be it for a quota or an expired key, is for the operator to mend and no fault of the job. */
  async #call<T>(
    send: (limit: { abortSignal: AbortSignal }) => Promise<T>,
    timeout: number = this.timeout,
  ): Promise<T> {
    const late = new AbortController();
    const timer = startTimer(timeout, () => late.abort());
    try {
      return await send({ abortSignal: late.signal });
    } catch (error) {
      throw unavailable(error);
    } finally {
      clearTimeout(timer);
    }
  }
}
