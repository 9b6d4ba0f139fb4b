import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import contentDisposition from 'content-disposition';
import type { Request, Response } from 'express';
import { ZipFile } from 'yazl';
import type { ByteRange, Files, StoredFile } from '../../jobs/index.ts';
import { sendProblem } from './problem.ts';
import { visitOf } from './visit.ts';

// Setting up a pipeline costs more than sending this much.
const SMALL_FILE = 64 * 1024;

function whole(content: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  return new Promise((resolve, reject) => {
    content.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
    content.on('end', () => resolve(Buffer.concat(chunks)));
  });
}

/** Every download over REST begins here. */
function offer(response: Response, name: string, mediaType: string, contents: StoredFile[]): void {
  if (response.req.method !== 'HEAD') {
    visitOf(response.req)?.record('download', { fileIds: contents.map(({ fileId }) => fileId) });
  }
  // Set raw: Express would add a charset that the file need not have.
  response.setHeader('Content-Type', mediaType);
  // Old clients read only the plain name, and anything beyond ASCII in it differently each.
  const flat = flatName(name);
  response.setHeader('Content-Disposition', contentDisposition(flat, { fallback: flat.replace(/[^ -~]/g, '_') }));
  // Whatever was uploaded, a browser must not run it as one of our pages.
  response.setHeader('Content-Security-Policy', "sandbox; default-src 'none'");
}

/** A name that cannot lead out of the folder it is saved to. */
function flatName(name: string): string {
  return name.replace(/[/\\:\p{Cc}\p{Cs}]/gu, '_').replace(/^\.+$/, '_');
}

/** Sets the ETag, and answers 304 if the client has that already. */
function answeredFromCache(response: Response, etag: string): boolean {
  const { method, headers } = response.req;
  response.set('ETag', etag);
  // Not Express's `fresh`: it gives way to the `no-cache` that fetch() adds to every conditional request.
  const held: string[] = headers['if-none-match']?.match(/"[^"]*"|\*/g) ?? [];
  if (method === 'POST' || !held.some((tag) => tag === '*' || etag.endsWith(tag))) return false;
  response.status(304).end();
  return true;
}

/** HTTP lets a server answer with the whole file, which is done for several ranges and for a malformed one. */
function rangeOf(request: Request, size: number, etag: string): ByteRange | 'outside' | undefined {
  const header = request.get('range') ?? '';
  if (request.method !== 'GET' || (request.get('if-range') ?? etag) !== etag) return undefined;
  const [, first, last] = /^bytes=\s*(\d*)-(\d*)$/i.exec(header) ?? [];
  if ((!first && !last) || (first && last && Number(last) < Number(first))) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(Number(last), size - 1) : size - 1;
  return start < size ? { start, end } : 'outside';
}

export async function sendFile(request: Request, response: Response, files: Files, file: StoredFile): Promise<void> {
  const etag = `"${file.sha256}"`;
  const range = rangeOf(request, file.size, etag);
  if (range === 'outside') {
    const message = `The Range lies outside "${file.name}", which has ${file.size} bytes.`;
    return sendProblem(response.set('Content-Range', `bytes */${file.size}`), 416, {
      code: 'INVALID_REQUEST',
      message,
    });
  }
  // With its end known, the store needs no further read to find it.
  const content = await files.read(
    file.fileId,
    range ?? (file.size > 0 ? { start: 0, end: file.size - 1 } : undefined),
  );
  if (answeredFromCache(response, etag)) return void content.destroy();
  const small = file.size <= SMALL_FILE ? await whole(content) : undefined;
  offer(response, file.name, file.mediaType, [file]);
  response.set({ 'Accept-Ranges': 'bytes', 'Content-Length': String(range ? range.end - range.start + 1 : file.size) });
  if (range) response.status(206).set('Content-Range', `bytes ${range.start}-${range.end}/${file.size}`);
  if (!small && request.method !== 'HEAD') return pipeline(content, response);
  content.destroy();
  response.end(small);
}

/** Gives a function that numbers each name it has seen before, whatever its case. */
function uniqueNames(): (name: string) => string {
  const copies = new Map<string, number>();
  return (name) => {
    let unique = name;
    let copy = copies.get(name.toLowerCase()) ?? 1;
    while (copies.has(unique.toLowerCase())) unique = name.replace(/(\.[^.]*)?$/, ` (${++copy})$1`);
    copies.set(unique.toLowerCase(), 1).set(name.toLowerCase(), copy);
    return unique;
  };
}

export async function sendZip(response: Response, files: Files, name: string, entries: StoredFile[]): Promise<void> {
  // Weak, and no ranges: the ZIP is made anew each time, with the time of day in it.
  const digest = createHash('sha256').update(JSON.stringify(entries)).digest('hex');
  if (answeredFromCache(response, `W/"${digest}"`)) return;
  const zip = new ZipFile();
  const uniqueName = uniqueNames();
  let reading: Readable | undefined;
  response.once('close', () => reading?.destroy());
  zip.on('error', (error: Error) => response.destroy(error));
  for (const entry of entries) {
    zip.addReadStreamLazy(uniqueName(flatName(entry.name)), { compress: false, size: entry.size }, (opened) => {
      files.read(entry.fileId).then(
        (content) => {
          if (response.closed) return void content.destroy();
          reading = content.on('error', (error) => response.destroy(error));
          opened(null, content);
        },
        (error: Error) => response.destroy(error),
      );
    });
  }
  zip.end();
  offer(response, name, 'application/zip', entries);
  await pipeline(zip.outputStream, response);
}
