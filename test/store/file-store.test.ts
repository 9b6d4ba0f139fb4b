import { randomBytes, randomUUID } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { UnavailableError } from '../../src/errors.ts';
import { DirectoryFileStore } from '../../src/store/files/directory.ts';
import type { FileStore } from '../../src/store/files/file-store.ts';
import { S3FileStore } from '../../src/store/files/s3.ts';
import { stoppedIn } from '../support/cleanup.ts';
import { startGateway } from '../support/gateway.ts';
import { ended, form, NOTE, post, result, submit } from '../support/rest.ts';
import { BUCKET, S3_ENV, startS3, type S3Server } from '../support/s3.ts';
import { until } from '../support/until.ts';

const MIB = 1024 * 1024;
const LARGE = randomBytes(17 * MIB);
const started = stoppedIn(afterAll);
let s3: S3Server;
let scratch: string;

beforeAll(async () => {
  Object.assign(process.env, S3_ENV);
  s3 = await started(startS3());
  scratch = await mkdtemp(join(tmpdir(), 'docgate-files-'));
});
afterAll(() => rm(scratch, { recursive: true, force: true }));
afterEach(() => {
  s3.fault = undefined;
  s3.requests.length = 0;
});

const openS3 = (prefix: string = randomUUID(), timeout?: number) =>
  S3FileStore.open(`s3://${BUCKET}/${prefix}`, { endpoint: s3.url, timeout });

async function openDirectory() {
  const store = new DirectoryFileStore(join(scratch, randomUUID()));
  await store.prepare();
  return store;
}

function* chunked(bytes: Buffer) {
  for (let at = 0; at < bytes.length; at += 100_003) yield bytes.subarray(at, at + 100_003);
}

async function stored(store: FileStore, bytes = Buffer.from('0123456789')) {
  const id = randomUUID();
  await store.write(id, chunked(bytes));
  return id;
}

async function listed(store: FileStore, before = Date.now() + 60_000) {
  const ids: string[] = [];
  for await (const batch of store.list(before)) {
    expect(batch).not.toEqual([]);
    ids.push(...batch);
  }
  return ids.sort();
}

describe.each([
  ['a directory', openDirectory],
  ['S3', () => openS3()],
])('files in %s', (_name, open) => {
  let store: FileStore;
  beforeAll(async () => {
    store = await open();
  });

  test.each([0, 1, 8 * MIB, 17 * MIB])('%i bytes come back as they were written', async (size) => {
    const bytes = LARGE.subarray(0, size);
    const id = await stored(store, bytes);
    expect((await buffer(await store.read(id))).equals(bytes)).toBe(true);
    expect((await readFile(await store.localPath(id, scratch))).equals(bytes)).toBe(true);
  });

  test('a range includes both of its ends', async () => {
    const id = await stored(store);
    expect(await text(await store.read(id, { start: 2, end: 5 }))).toBe('2345');
    expect(await text(await store.read(id, { start: 9, end: 9 }))).toBe('9');
  });

  test('a removed file is not found, and may be removed again', async () => {
    const id = await stored(store);
    await store.remove(id);
    await store.remove(id);
    await expect(store.read(id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  test('a path is no id', async () => {
    await expect(store.read(`../${await stored(store)}`)).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  test.each([10, 9 * MIB])('a source that fails after %i bytes keeps its error and leaves no file', async (size) => {
    const id = randomUUID();
    const error = Object.assign(new Error('The client hung up.'), { code: 'ECONNRESET' });
    function* failing() {
      yield LARGE.subarray(0, size);
      throw error;
    }
    await expect(store.write(id, failing())).rejects.toBe(error);
    expect(await listed(store)).not.toContain(id);
  });

  test('only files written before the given time are listed', async () => {
    const id = await stored(store);
    expect(await listed(store)).toContain(id);
    expect(await listed(store, Date.now() - 3_600_000)).toEqual([]);
  });
});

describe('S3', () => {
  const isPiece = ({ url }: IncomingMessage) => url!.includes('partNumber=');

  test("listing follows pages, and leaves out others' objects", async () => {
    const store = await openS3('ours/');
    const ids = await Promise.all(Array.from({ length: 5 }, () => stored(store)));
    for (const prefix of ['', 'ours/below', 'ours-too']) await stored(await openS3(prefix));
    expect((await fetch(`${s3.url}/${BUCKET}/ours/readme`, { method: 'PUT', body: 'x' })).status).toBe(200);
    s3.fault = (request) => {
      request.url += '&max-keys=2';
      return false;
    };
    expect(await listed(store)).toEqual(ids.sort());
    expect(s3.requests.some(({ url }) => url!.includes('continuation-token'))).toBe(true);
  });

  test('an upload is sent while it is read, without the newer checksums', async () => {
    function* source() {
      yield LARGE.subarray(0, 9 * MIB);
      expect(s3.requests.filter(isPiece)).toHaveLength(1);
      yield LARGE.subarray(0, 1);
    }
    await (await openS3()).write(randomUUID(), source());
    expect(s3.requests.flatMap(({ headers }) => Object.keys(headers)).join()).not.toMatch(/checksum|trailer/);
  });

  test('an upload that the server fails is aborted', async () => {
    s3.fault = (request, response) => {
      if (isPiece(request)) request.resume().on('end', () => response.writeHead(507).end());
      return isPiece(request);
    };
    await expect(stored(await openS3(), LARGE)).rejects.toBeInstanceOf(UnavailableError);
    expect(s3.requests.filter(({ method, url }) => method === 'DELETE' && url!.includes('uploadId='))).toHaveLength(1);
  });

  test('a server may refuse to remove what is not there, but not for want of the bucket', async () => {
    const store = await openS3();
    const refuse = (code: string) => (_request: IncomingMessage, response: ServerResponse) =>
      Boolean(response.writeHead(404).end(`<Error><Code>${code}</Code></Error>`));
    s3.fault = refuse('NoSuchKey');
    await store.remove(randomUUID());
    s3.fault = refuse('NoSuchBucket');
    await expect(store.remove(randomUUID())).rejects.toBeInstanceOf(UnavailableError);
  });

  test('joining the pieces may take longer than any other call', async () => {
    const timeout = 2000;
    const joined = '<CompleteMultipartUploadResult><ETag>"a"</ETag></CompleteMultipartUploadResult>';
    s3.fault = (request, response) => {
      if (isPiece(request)) return Boolean(request.resume().on('end', () => response.end()));
      if (request.method !== 'POST' || !request.url!.includes('uploadId=')) return false;
      request.resume();
      response.writeHead(200).write(' ');
      setTimeout(() => response.end(joined), timeout + 200);
      return true;
    };
    await expect(stored(await openS3('slow', timeout), LARGE.subarray(0, 8 * MIB))).resolves.toBeDefined();
  });

  const begun = (response: ServerResponse, then?: () => void) =>
    response.writeHead(200, { 'content-length': 10 }).write('01', then);

  test.each<[string, (response: ServerResponse) => unknown]>([
    ['hangs up', (response) => response.destroy()],
    ['answers 503', (response) => response.writeHead(503).end()],
    ['never answers', () => undefined],
    ['breaks off a download', (response) => begun(response, () => response.destroy())],
    ['stalls in a download', (response) => begun(response)],
  ])('a server that %s is unavailable, and no half copy remains', async (_fault, answer) => {
    const store = await openS3('faults', 1500);
    const folder = await mkdtemp(join(scratch, 'work-'));
    s3.fault = (_request, response) => {
      answer(response);
      return true;
    };
    await expect(store.localPath(randomUUID(), folder)).rejects.toBeInstanceOf(UnavailableError);
    expect(await readdir(folder)).toEqual([]);
  });

  test('a download that is dropped unread lets go of its connection', async () => {
    const store = await openS3();
    s3.fault = (_request, response) => {
      begun(response);
      return true;
    };
    const content = await store.read(randomUUID());
    const { socket } = s3.requests.at(-1)!;
    expect(socket.destroyed).toBe(false);
    content.destroy();
    await until(() => socket.destroyed);
  });

  test('a wrong address is refused at the start', async () => {
    const options = { endpoint: s3.url };
    await expect(S3FileStore.open('s3://absent/x', options)).rejects.toThrow(/"absent".*DOCGATE_FILES_URL/);
    await expect(S3FileStore.open('s3:///x', options)).rejects.toThrow('expected s3://bucket/prefix');
  });

  test('a gateway keeps a job in the bucket, and answers 503 while that is away', async () => {
    const gateway = await started(
      startGateway({
        ...S3_ENV,
        DOCGATE_FILES_URL: `s3://${BUCKET}/gateway`,
        DOCGATE_S3_ENDPOINT: s3.url,
        DOCGATE_WORKERS: '1',
      }),
    );
    s3.fault = (_request, response) => Boolean(response.destroy());
    expect((await post(gateway, '/v1/jobs', form([NOTE]))).status).toBe(503);
    s3.fault = undefined;

    const job = await ended(gateway, (await submit(gateway)).id);
    expect(job.state).toBe('succeeded');
    const store = await openS3('gateway');
    expect(await listed(store)).toEqual([job.inputs[0]!.fileId, job.results[0]!.fileId].sort());
    const pdf = await result(gateway, job.id);
    expect(pdf.toString('latin1', 0, 5)).toBe('%PDF-');
    expect(pdf.equals(await buffer(await store.read(job.results[0]!.fileId)))).toBe(true);
  });
});
