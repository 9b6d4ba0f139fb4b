import { buffer } from 'node:stream/consumers';
import { DocgateError } from '../../errors.ts';
import type { Files, Job, Result } from '../../jobs/index.ts';
import type { OutgoingDocument } from './message.ts';

export type FileReader = Pick<Files, 'read'>;

export interface Selection {
  index?: number;
  offset?: number;
  length?: number;
}

/** The job's results, or the chosen bytes of one. None until it has succeeded. */
export async function resultDocuments(
  job: Job,
  files: FileReader,
  { index, offset = 0, length = Infinity }: Selection = {},
): Promise<OutgoingDocument[]> {
  if (job.state !== 'succeeded') return [];
  const results = index === undefined ? job.results : job.results.slice(index, index + 1);
  const choice = `The job has ${job.results.length} result(s). Give an index from 0 to ${job.results.length - 1}.`;
  if (index !== undefined && results.length === 0) {
    throw new DocgateError('INVALID_REQUEST', `There is no result at index ${index}. ${choice}`);
  }
  if (results.length > 1 && (offset > 0 || length < Infinity)) {
    throw new DocgateError('INVALID_REQUEST', `offset and length apply to one result. ${choice}`);
  }
  const documents = results.map((result) => documentOf(result, files, offset, length));
  for (const result of results) await checkReadable(result, files);
  return documents;
}

function documentOf(
  { fileId, name, mediaType, size }: Result,
  files: FileReader,
  offset: number,
  most: number,
): OutgoingDocument {
  if (offset > size) {
    throw new DocgateError('INVALID_REQUEST', `offset ${offset} is past the end of "${name}". Give at most ${size}.`);
  }
  const length = Math.min(most, size - offset);
  async function* read(): AsyncGenerator<Buffer> {
    if (length > 0) yield* await files.read(fileId, { start: offset, end: offset + length - 1 });
  }
  return { name, mediaType, length, read };
}

/** Once a response has begun it cannot become a fault. The last byte shows that a file is there, and whole. */
async function checkReadable({ fileId, name, size }: Result, files: FileReader): Promise<void> {
  if (size === 0) return;
  const last = await buffer(await files.read(fileId, { start: size - 1, end: size - 1 }));
  if (last.length > 0) return;
  throw new DocgateError('INTERNAL', `The stored result "${name}" is cut short. Submit its documents again.`);
}
