import type { Request } from 'express';
import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import type { Input, Intake, Submission } from '../../jobs/index.ts';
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
import { readForm, type Form } from '../http/form.ts';
import { readBody, readFile } from '../http/request-body.ts';

const PARAMETER_PREFIX = 'param.';
const HEADER_PREFIX = 'callbackHeader.';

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
};
const FORM_FIELDS = [...Object.keys(formFields), 'open'];
// Without an example, an API browser makes up a value for each field, and sends it. A blank one counts as not given.
const blankFields = Object.entries(formFields).map(
  ([name, field]) => [name, field.meta({ ...field.meta(), examples: [''] })] as const,
);

export const jobFormSchema = named(
  'JobForm',
  z
    .object({
      file: z.array(z.file()).optional(),
      ...Object.fromEntries(blankFields),
      open: z
        .boolean()
        .default(false)
        .meta({ ...open.meta() }),
    })
    .describe(
      "A template's parameters are further fields, each named `param.NAME`, and so are the callback's headers: `callbackHeader.NAME`.",
    ),
);
export const fileFormSchema = named('FileForm', z.object({ file: z.file() }));
export const nameQuery = z.object({
  name: z.string().optional().describe('The name of a file sent as the bare body.'),
});

function fromForm({ fields, files }: Form): Requested {
  const parameters = new Map<string, string>();
  const headers = new Map<string, string>();
  for (const [name, value] of fields) {
    if (name.startsWith(PARAMETER_PREFIX)) parameters.set(name.slice(PARAMETER_PREFIX.length), value);
    else if (name.startsWith(HEADER_PREFIX)) headers.set(name.slice(HEADER_PREFIX.length), value);
    else if (!FORM_FIELDS.includes(name)) {
      throw new DocgateError(
        'INVALID_REQUEST',
        `The form has the unknown field "${name}". Use file, param.NAME, callbackHeader.NAME, ${FORM_FIELDS.join(', ')}.`,
      );
    }
  }
  // Browsers send a field that was left blank.
  const field = (name: string): string | undefined => fields.get(name) || undefined;
  const filledHeaders = [...headers].filter(([, value]) => value !== '');
  const callback = {
    url: field('callbackUrl'),
    method: field('callbackMethod'),
    key: field('callbackKey'),
    format: field('callbackFormat'),
    headers: filledHeaders.length > 0 ? Object.fromEntries(filledHeaders) : undefined,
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
