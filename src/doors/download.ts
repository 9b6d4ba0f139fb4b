import { pipeline } from 'node:stream/promises';
import contentDisposition from 'content-disposition';
import type { Request, Response } from 'express';
import { ZipFile } from 'yazl';
import type { Files, StoredFile } from '../jobs/index.ts';

function offer(response: Response, name: string, mediaType: string): void {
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

export async function sendFile(request: Request, response: Response, files: Files, file: StoredFile): Promise<void> {
  const content = await files.read(file.fileId);
  offer(response, file.name, file.mediaType);
  response.set({ 'Content-Length': String(file.size), ETag: `"${file.sha256}"` });
  if (request.method !== 'HEAD') return pipeline(content, response);
  content.destroy();
  response.end();
}

export async function sendZip(response: Response, files: Files, name: string, entries: StoredFile[]): Promise<void> {
  const zip = new ZipFile();
  const taken = new Set<string>();
  zip.on('error', (error: Error) => response.destroy(error));
  for (const entry of entries) {
    let entryName = flatName(entry.name);
    for (let copy = 2; taken.has(entryName.toLowerCase()); copy++) {
      entryName = flatName(entry.name).replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    }
    taken.add(entryName.toLowerCase());
    zip.addReadStreamLazy(entryName, { compress: false, size: entry.size }, (opened) => {
      files.read(entry.fileId).then(
        (content) => {
          const release = (): void => void content.destroy();
          if (response.closed) return release();
          response.once('close', release);
          content.on('error', (error) => response.destroy(error)).once('close', () => response.off('close', release));
          opened(null, content);
        },
        (error: Error) => response.destroy(error),
      );
    });
  }
  zip.end();
  offer(response, name, 'application/zip');
  await pipeline(zip.outputStream, response);
}
