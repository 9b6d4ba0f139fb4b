import { z } from 'zod';
import { DocgateError } from '../errors.ts';
import type { Input, Intake, Submission } from '../jobs/index.ts';

/** A short text that every database can hold. */
const label = z
  .string()
  .max(1024)
  .regex(/^[^\0]*$/, 'must not contain a NUL character');

const httpUrl = z.url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' }).max(4096);

const callbackSchema = z.strictObject({
  url: httpUrl,
  method: z.enum(['POST', 'PUT']).default('POST'),
  key: label.optional().describe('Comes back in the notification.'),
  format: z.enum(['json']).default('json'),
});

const optionsSchema = z.strictObject({
  template: label.optional().describe('`x2pdf` unless given.'),
  parameters: z.record(z.string(), z.union([z.string().max(65_536), z.number(), z.boolean()])).optional(),
  callback: callbackSchema.optional(),
  reference: label.optional().describe("The client's own tag."),
  priority: z.enum(['normal', 'high']).optional(),
});

const inputSchema = z.union(
  [z.strictObject({ fileId: label }), z.strictObject({ name: label, contentBase64: z.string() })],
  { error: 'expected {fileId} or {name, contentBase64}' },
);

export const requestSchema = optionsSchema.extend({ inputs: z.array(inputSchema).default([]) });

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

export function validate<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  const parsed = schema.safeParse(withoutNulls(given));
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 5)
    .map((issue) => `${z.core.toDotPath(issue.path) || 'request'}: ${issue.message}`);
  throw new DocgateError('INVALID_REQUEST', `The request is not valid. ${faults.join('; ')}.`);
}

export function parseOptions(given: unknown): Options {
  return validate(optionsSchema, given);
}

export function parseIdempotencyKey(idempotencyKey: unknown): string | undefined {
  return validate(z.object({ idempotencyKey: label.min(1).max(255).optional() }), { idempotencyKey }).idempotencyKey;
}

function decodeBase64(text: string, name: string): Buffer {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  // Node skips what is not base64, which would turn a mistake into a silently damaged document.
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) {
    throw new DocgateError('INVALID_REQUEST', `The contentBase64 of "${name}" is not base64. Encode the file's bytes.`);
  }
  return Buffer.from(digits, 'base64');
}

/** Validates a request, and puts the documents it carries into the intake. */
export async function readRequest(given: unknown, intake: Intake): Promise<Requested> {
  const request = validate(requestSchema, given);
  const inputs: Input[] = [];
  for (const input of request.inputs) {
    if (!('contentBase64' in input)) inputs.push(input);
    else inputs.push({ name: input.name, upload: await intake.add([decodeBase64(input.contentBase64, input.name)]) });
  }
  return { ...request, inputs };
}
