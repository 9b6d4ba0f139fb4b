import type { Request } from 'express';
import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import type { Input, Intake, Submission, Upload } from '../../jobs/index.ts';
import { parseBody } from '../../wire/body.ts';
import { named } from '../../wire/components.ts';
import {
  callbackSchema,
  optionsSchema,
  parseIdempotencyKey,
  parseOptions,
  readInput,
  readRequest,
  type Requested,
} from '../../wire/request.ts';
import { readForm, type Form } from '../form.ts';

// JSON and XML are held in memory; forms and /v1/files stream.
const LARGEST_BODY = 64 * 2 ** 20;
const PARAMETER_PREFIX = 'param.';

const { template, reference, priority, open } = optionsSchema.shape;
const { url, method, key, format } = callbackSchema.shape;
const formFields = {
  template,
  callbackUrl: url.optional(),
  callbackMethod: method.unwrap().optional(),
  callbackKey: key,
  callbackFormat: format.unwrap().optional(),
  reference,
  priority,
  open,
};
const FORM_FIELDS = Object.keys(formFields);

export const jobFormSchema = named(
  'JobForm',
  z
    .object({ file: z.array(z.file()).optional(), ...formFields })
    .describe("A template's parameters are further fields, each named `param.NAME`."),
);
export const fileFormSchema = named('FileForm', z.object({ file: z.file() }));
export const nameQuery = z.object({
  name: z.string().optional().describe('The name of a file sent as the bare body.'),
});

/** The request's bytes. Giving up half-way leaves the connection open, so that the client can still be told why. */
function bytesOf(request: Request): AsyncIterable<Buffer> {
  return request.iterator({ destroyOnReturn: false });
}

/** A body in JSON or XML. `ifEmpty` makes it optional. */
export async function readBody(request: Request, ifEmpty?: object): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytesOf(request)) {
    size += chunk.length;
    if (size > LARGEST_BODY) {
      throw new DocgateError(
        'LIMIT_EXCEEDED',
        `A JSON or XML body may have ${LARGEST_BODY} bytes. Send large documents as a form, or to /v1/files first.`,
      );
    }
    chunks.push(chunk);
  }
  return size === 0 && ifEmpty ? ifEmpty : parseBody(Buffer.concat(chunks), request.get('content-type'));
}

function fromForm({ fields, files }: Form): Requested {
  const parameters = new Map<string, string>();
  for (const [name, value] of fields) {
    if (name.startsWith(PARAMETER_PREFIX)) parameters.set(name.slice(PARAMETER_PREFIX.length), value);
    else if (!FORM_FIELDS.includes(name)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        `The form has the unknown field "${name}". Use file, param.NAME, ${FORM_FIELDS.join(', ')}.`,
      );
    }
  }
  // Browsers send a field that was left blank.
  const field = (name: string): string | undefined => fields.get(name) || undefined;
  const callback = {
    url: field('callbackUrl'),
    method: field('callbackMethod'),
    key: field('callbackKey'),
    format: field('callbackFormat'),
  };
  const options = parseOptions({
    template: field('template'),
    parameters: Object.fromEntries(parameters),
    callback: Object.values(callback).some(Boolean) ? callback : undefined,
    reference: field('reference'),
    priority: field('priority'),
    open: field('open'),
  });
  return { ...options, inputs: files };
}

export async function readSubmission(request: Request, intake: Intake): Promise<Submission> {
  const idempotencyKey = parseIdempotencyKey(request.get('idempotency-key'));
  const requested = request.is('multipart/form-data')
    ? fromForm(await readForm(request, intake))
    : await readRequest(await readBody(request), intake);
  return { ...requested, door: 'rest', idempotencyKey };
}

/** One file: the field `file` of a form, or else the body itself, named by `?name=`. */
export async function readFile(
  request: Request,
  intake: Intake,
  name: string = '',
): Promise<{ name: string; upload: Upload }> {
  if (!request.is('multipart/form-data')) return { name, upload: await intake.add(bytesOf(request)) };
  const { files } = await readForm(request, intake);
  if (files[0] && files.length === 1) return files[0];
  throw new DocgateError(
    'INVALID_REQUEST',
    `The form has ${files.length} files. Send exactly one, in the field "file".`,
  );
}

/** The files of a form, an input in JSON or XML, or the body itself. With a name, JSON and XML are documents too. */
export async function readInputs(request: Request, intake: Intake, name: string | undefined): Promise<Input[]> {
  if (request.is('multipart/form-data')) {
    const { fields, files } = await readForm(request, intake);
    if (files.length > 0 && fields.size === 0) return files;
    throw new DocgateError('INVALID_REQUEST', 'The form must have the field "file", and no other.');
  }
  if (name !== undefined) return [await readFile(request, intake, name)];
  if (request.is(['json', 'xml', 'text/xml'])) return [await readInput(await readBody(request), intake)];
  const file = await readFile(request, intake);
  if (file.upload.size > 0) return [file];
  throw new DocgateError('INVALID_REQUEST', 'The body is empty. Send a form, a file, or an input in JSON or XML.');
}

/** The milliseconds that `Prefer: wait=N` asks for. */
export function preferredWait(request: Request): number | undefined {
  const seconds = /(?:^|[,;])\s*wait\s*=\s*"?(\d+)/i.exec(request.get('prefer') ?? '')?.[1];
  return seconds === undefined ? undefined : Number(seconds) * 1000;
}
