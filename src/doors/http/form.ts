import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Busboy, type BusboyFileStream, type BusboyHeaders, type BusboyInstance } from '@fastify/busboy';
import { DocgateError, messageOf } from '../../errors.ts';
import type { Intake, Upload } from '../../jobs/index.ts';

const LIMITS = { fieldSize: 65_536, fields: 200, files: 5000 };
/** What a request may hold besides its documents: room for the most fields, and the headers of the most files. */
export const LARGEST_WRAPPING = 20 * 2 ** 20;

export interface Form {
  fields: Map<string, string>;
  files: { name: string; upload: Upload }[];
}

function damaged(error: unknown): DocgateError {
  if (error instanceof DocgateError) return error;
  return new DocgateError('INVALID_REQUEST', `The form is damaged or incomplete: ${messageOf(error)}.`);
}

function tooMuch(what: string, wayOut: string = 'Send less'): DocgateError {
  return new DocgateError('LIMIT_EXCEEDED', `The form has ${what}. ${wayOut}.`);
}

/** Browsers and curl escape these three in a file name, and nothing else: not even the percent sign. */
function unescaped(name: string): string {
  return name.replace(/%(22|0D|0A)/g, decodeURIComponent);
}

function parserFor(request: IncomingMessage): BusboyInstance {
  try {
    // A document sent without a file name is still a document, and must not be read as text.
    const isPartAFile = (field?: string, _type?: string, name?: string): boolean =>
      field === 'file' || name !== undefined;
    return new Busboy({ headers: request.headers as BusboyHeaders, limits: LIMITS, isPartAFile });
  } catch (error) {
    throw damaged(error);
  }
}

/** Busboy reports neither parts nor their headers, so they are taken from its multipart reader. */
function onPart(parser: BusboyInstance, listener: (part: EventEmitter) => void): void {
  (parser as unknown as { _parser: { parser?: EventEmitter } })._parser.parser?.on('part', listener);
}

/** Given both, Busboy takes `filename`, which is only the stand-in for `filename*`. */
function dropPlainName(headers: Record<string, string[] | undefined>): void {
  headers['content-disposition'] &&= headers['content-disposition'].map((value) =>
    /;\s*filename\*=/i.test(value) ? value.replace(/;\s*filename=("(\\.|[^"\\])*"|[^;]*)/i, '') : value,
  );
}

/** Reads a `multipart/form-data` body, streaming each `file` into the intake. */
export async function readForm(request: IncomingMessage, intake: Intake): Promise<Form> {
  const parser = parserFor(request);
  let parts = 0;
  onPart(parser, (part) => {
    parts++;
    part.prependListener('header', dropPlainName);
  });
  const fields = new Map<string, string>();
  const files: Promise<Form['files'][number]>[] = [];
  const unfinished = new Set<BusboyFileStream>();
  let outsideFinished = 0;

  await new Promise<void>((resolve, reject) => {
    const fail = (error: unknown): void => {
      const failure = damaged(error);
      request.unpipe(parser).off('data', measure);
      for (const stream of unfinished) stream.destroy(failure);
      reject(failure);
    };
    // The intake counts only files, and Busboy skips what is no part without end.
    const measure = (chunk: Buffer): void => {
      outsideFinished += chunk.length;
      if (outsideFinished <= LARGEST_WRAPPING) return;
      const wrapping = [...unfinished].reduce((rest, stream) => rest - stream.bytesRead, outsideFinished);
      if (wrapping > LARGEST_WRAPPING) fail(tooMuch(`more than ${LARGEST_WRAPPING} bytes outside its files`));
    };
    parser.on('field', (name, value, _nameTruncated, valueTruncated) => {
      if (valueTruncated) fail(tooMuch(`more than ${LIMITS.fieldSize} bytes in the field "${name}"`));
      if (fields.has(name)) fail(new DocgateError('INVALID_REQUEST', `The form has the field "${name}" twice.`));
      fields.set(name, value);
    });
    parser.on('file', (field, stream, name: string | undefined) => {
      unfinished.add(stream);
      stream.on('error', fail).on('end', () => {
        unfinished.delete(stream);
        outsideFinished -= stream.bytesRead;
      });
      if (field !== 'file') {
        return fail(
          new DocgateError('INVALID_REQUEST', `The form has a file in the field "${field}". Name it "file".`),
        );
      }
      const file = intake
        .add(stream.iterator({ destroyOnReturn: false }))
        .then((upload) => ({ name: unescaped(name ?? ''), upload }));
      file.catch(fail);
      files.push(file);
    });
    parser.on('fieldsLimit', () => fail(tooMuch(`more than ${LIMITS.fields} fields`)));
    parser.on('filesLimit', () =>
      fail(
        tooMuch(`more than ${LIMITS.files} files`, 'Add the rest to an open job, as far as DOCGATE_MAX_PARTS allows'),
      ),
    );
    parser.on('error', fail).on('finish', resolve);
    request.on('error', fail).on('data', measure).pipe(parser);
  });
  const form = { fields, files: await Promise.all(files) };
  // Busboy passes over a part with a faulty header in silence.
  if (parts > fields.size + files.length) throw damaged('a part lacks the header "Content-Disposition: form-data"');
  return form;
}

export function onlyFile({ files }: Form): Form['files'][number] {
  if (files[0] && files.length === 1) return files[0];
  throw new DocgateError(
    'INVALID_REQUEST',
    `The form has ${files.length} files. Send exactly one, in the field "file".`,
  );
}
