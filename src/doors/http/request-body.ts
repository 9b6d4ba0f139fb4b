import type { Request } from 'express';
import { DocgateError } from '../../errors.ts';
import type { Intake, Upload } from '../../jobs/index.ts';
import { decodeBody, parseBody, type XmlReader } from '../../wire/parse-body.ts';
import { onlyFile, readForm } from './form.ts';

// JSON and XML are held in memory; forms and /v1/files stream.
const LARGEST_BODY = 64 * 2 ** 20;

/** The request's bytes. Giving up half-way leaves the connection open, so that the client can still be told why. */
function bytesOf(request: Request): AsyncIterable<Buffer> {
  return request.iterator({ destroyOnReturn: false });
}

function checkSize(size: number): void {
  if (size <= LARGEST_BODY) return;
  throw new DocgateError(
    'LIMIT_EXCEEDED',
    `A JSON or XML body may have ${LARGEST_BODY} bytes. Send large documents as a form, or to /v1/files first.`,
  );
}

async function readWhole(request: Request): Promise<Buffer> {
  checkSize(Number(request.get('content-length') ?? 0));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytesOf(request)) {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readText(request: Request): Promise<string> {
  return decodeBody(await readWhole(request), request.get('content-type'));
}

/** A body in JSON or XML. `ifEmpty` makes it optional. */
export async function readBody(
  request: Request,
  { ifEmpty, readXml }: { ifEmpty?: object; readXml?: XmlReader } = {},
): Promise<unknown> {
  const bytes = await readWhole(request);
  return bytes.length === 0 && ifEmpty ? ifEmpty : parseBody(bytes, request.get('content-type'), readXml);
}

/** One file: the field `file` of a form, or else the body itself, named by `?name=`. */
export async function readFile(
  request: Request,
  intake: Intake,
  name: string = '',
): Promise<{ name: string; upload: Upload }> {
  if (!request.is('multipart/form-data')) return { name, upload: await intake.add(bytesOf(request)) };
  return onlyFile(await readForm(request, intake));
}
