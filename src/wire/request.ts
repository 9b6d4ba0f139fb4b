import { z } from 'zod';
import { DocgateError } from '../errors.ts';
import type { Input, Intake, Submission } from '../jobs/index.ts';
import { headersSchema } from '../outbound/headers.ts';
import { named } from './components.ts';

// The words on a mistake may quote a field's name, which is as long as the client made it.
const LONGEST_MISTAKE = 300;

/** A short text that every database can hold. */
export const label = z
  .string()
  .max(1024)
  .regex(/^[^\0]*$/, 'must not contain a NUL character');

const httpUrl = z.url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' }).max(4096);

/** XML and forms have only text. */
export const flag = z.union([z.boolean(), z.stringbool()], { error: 'expected true or false' });

export const parameterValue = z.union([z.string().max(65_536), z.number(), z.boolean()]);
export const priority = z.enum(['normal', 'high']);
const parameters = z.record(z.string(), parameterValue);

export const callbackSchema = named(
  'Callback',
  z.strictObject({
    url: httpUrl,
    method: z.enum(['POST', 'PUT']).default('POST'),
    key: label.optional().describe('Comes back in the notification.'),
    format: z.enum(['json', 'soap11', 'soap12']).default('json'),
    headers: headersSchema.optional(),
  }),
);

export const optionsSchema = z.strictObject({
  template: label.optional().describe('`x2pdf` unless given.'),
  parameters: parameters.optional(),
  callback: callbackSchema.optional(),
  reference: label.optional().describe("The client's own tag."),
  priority: priority.optional(),
  open: flag.optional().describe('The job takes more inputs until it is completed.'),
});

export const inputSchema = named(
  'Input',
  z.union(
    [
      z.strictObject({ fileId: label }),
      z.strictObject({ name: label, contentBase64: z.string() }),
      z.strictObject({ url: httpUrl, name: label.optional(), headers: headersSchema.optional() }),
    ],
    { error: 'expected {fileId}, {name, contentBase64} or {url} with an http:// or https:// URL' },
  ),
);

export const requestSchema = named(
  'JobRequest',
  optionsSchema
    .extend({ inputs: z.array(inputSchema).default([]) })
    .meta({ examples: [{ template: 'x2pdf', inputs: [{ name: 'hello.txt', contentBase64: 'SGVsbG8K' }] }] }),
);

export const changeSchema = named(
  'JobChange',
  z
    .strictObject({
      template: label.nullish(),
      parameters: z
        .record(z.string(), parameterValue.nullable())
        .nullish()
        .describe("Merged with the job's; null removes one."),
      callback: z
        .preprocess((given) => withoutNulls(given), callbackSchema.nullish())
        .optional()
        .describe('Null removes it.'),
      reference: label.nullish().describe('Null removes it.'),
      priority: priority.nullish(),
    })
    .transform(({ template, parameters, priority, ...removable }) => ({
      ...removable,
      template: template ?? undefined,
      parameters: parameters ?? undefined,
      priority: priority ?? undefined,
    })),
);

export const retrySchema = named(
  'JobRetry',
  z.strictObject({
    parameters: parameters.optional().describe('A password must be given again: it was erased.'),
    callback: callbackSchema.optional().describe("Replaces the job's, as when its token has expired."),
  }),
);

export const replaySchema = named(
  'DeliveryReplay',
  z.strictObject({
    headers: headersSchema.optional().describe("They replace the callback's, which are erased once it is delivered."),
  }),
);

export type Options = z.output<typeof optionsSchema>;
export type JobRequest = z.input<typeof requestSchema>;
/** What a request's body says; the door adds what its protocol knows. */
export type Requested = Omit<Submission, 'door'>;

/** Generated clients write `null` for whatever is not set. */
function withoutNulls(value: unknown, depth: number = 0): unknown {
  if (typeof value !== 'object' || value === null || depth > 4) return value;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth + 1));
  const set = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(set.map(([name, field]) => [name, withoutNulls(field, depth + 1)]));
}

function check<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const mistakes = issues
    .slice(0, 5)
    .map((issue) => `${z.core.toDotPath(issue.path) || 'request'}: ${issue.message}`.slice(0, LONGEST_MISTAKE));
  const tooLong = issues.every((issue) => issue.code === 'too_big' && issue.origin === 'string');
  throw new DocgateError(
    tooLong ? 'LIMIT_EXCEEDED' : 'INVALID_REQUEST',
    `The request is not valid. ${mistakes.join('; ')}.`,
  );
}

export function validate<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  return check(schema, withoutNulls(given));
}

/** Only here does `null` mean something. */
export function parseChange(given: unknown): z.output<typeof changeSchema> {
  return check(changeSchema, given);
}

export function parseOptions(given: unknown): Options {
  return validate(optionsSchema, given);
}

const keySchema = z.object({ idempotencyKey: label.min(1).max(255).optional() });

export function parseIdempotencyKey(idempotencyKey: unknown): string | undefined {
  return validate(keySchema, { idempotencyKey }).idempotencyKey;
}

function decodeBase64(text: string, name: string): Buffer {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  // Node skips what is not base64, which would turn a mistake into a silently damaged document.
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) {
    throw new DocgateError('INVALID_REQUEST', `The contentBase64 of "${name}" is not base64. Encode the file's bytes.`);
  }
  return Buffer.from(digits, 'base64');
}

async function take(input: z.output<typeof inputSchema>, intake: Intake): Promise<Input> {
  if (!('contentBase64' in input)) return input;
  return { name: input.name, upload: await intake.add([decodeBase64(input.contentBase64, input.name)]) };
}

export function readInput(given: unknown, intake: Intake): Promise<Input> {
  return take(validate(inputSchema, given), intake);
}

/** Validates a request, and puts the documents it carries into the intake. */
export async function readRequest(given: unknown, intake: Intake): Promise<Requested> {
  const request = validate(requestSchema, given);
  const inputs: Input[] = [];
  for (const input of request.inputs) inputs.push(await take(input, intake));
  return { ...request, inputs };
}
