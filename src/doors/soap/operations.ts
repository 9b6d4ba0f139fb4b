import { z } from 'zod';
import type { Caller, Job } from '../../jobs/index.ts';
import { presentJob } from '../../wire/job.ts';
import { parseIdempotencyKey, parseOptions, validate } from '../../wire/request.ts';
import { jobFields } from '../../wire/soap/job.ts';
import type { DoorContext } from '../context.ts';
import type { Documents } from './documents.ts';
import { invalid } from './fault.ts';
import type { Answer, OutgoingDocument } from './response.ts';

export interface Call extends DoorContext {
  caller: Caller;
  documents: Documents;
  /** Aborts when there is no point in waiting on. */
  signal: AbortSignal;
}

/** `request` holds the fields of the operation's element, which the WSDL's schema has accepted. */
type Operation = (request: unknown, call: Call) => Promise<Answer>;

/** An operation declared in `wsdl/` needs one entry here. */
export const OPERATIONS = new Map<string, Operation>([
  ['submit', async (request, call): Promise<Answer> => jobAnswer(await submit(request, call, 'normal'), call)],
  ['convert', convert],
  ['getJob', getJob],
  ['getResult', getResult],
]);

const trimmed = z.string().trim();
/** Some toolkits write an empty element for a value that was never set. */
const verbatim = z
  .string()
  .optional()
  .transform((text) => text || undefined);
const optional = trimmed.optional().pipe(verbatim);
const count = z.coerce.number().min(0, 'must not be negative').optional();

const submitRequest = z.object({
  template: optional,
  parameter: z.array(z.object({ name: trimmed, value: z.string() })).default([]),
  document: z.array(z.object({ name: z.string(), content: z.string() })).default([]),
  fileId: z.array(trimmed).default([]),
  callback: z.object({ url: trimmed, method: optional, key: verbatim, format: optional }).optional(),
  reference: verbatim,
  priority: optional,
  idempotencyKey: optional,
});
const jobRequest = z.object({ jobId: trimmed });
const resultRequest = jobRequest.extend({ waitSeconds: count, index: count, offset: count, length: count });

async function convert(request: unknown, call: Call): Promise<Answer> {
  const { id } = await submit(request, call, 'high');
  const job = await call.jobs.wait(call.caller, id, call.settings.convertWait, call.signal);
  return { ...jobAnswer(job, call), documents: resultsOf(job, {}, call) };
}

async function getJob(request: unknown, call: Call): Promise<Answer> {
  return jobAnswer(await call.jobs.get(call.caller, validate(jobRequest, request).jobId), call);
}

async function getResult(request: unknown, call: Call): Promise<Answer> {
  const { jobId, waitSeconds = 0, ...selection } = validate(resultRequest, request);
  const wait = Math.min(waitSeconds * 1000, call.settings.convertWait);
  const job = await call.jobs.wait(call.caller, jobId, wait, call.signal);
  return { ...jobAnswer(job, call), documents: resultsOf(job, selection, call) };
}

function submit(request: unknown, call: Call, defaultPriority: Job['priority']): Promise<Job> {
  const { parameter, document, fileId, idempotencyKey, priority, ...options } = validate(submitRequest, request);
  const parameters = new Map<string, string>();
  for (const { name, value } of parameter) {
    if (parameters.has(name)) throw invalid(`The parameter "${name}" is given twice. Keep one.`);
    parameters.set(name, value);
  }
  if (document.length + fileId.length === 0) throw invalid('The request has no input. Add a document or a fileId.');
  return call.jobs.submit(call.caller, {
    door: 'soap',
    ...parseOptions({ ...options, parameters: Object.fromEntries(parameters), priority: priority ?? defaultPriority }),
    inputs: [
      ...document.map(({ name, content }) => ({ name, upload: call.documents.take(content) })),
      ...fileId.map((id) => ({ fileId: id })),
    ],
    idempotencyKey: parseIdempotencyKey(idempotencyKey),
  });
}

function jobAnswer(job: Job, call: Call): Answer {
  return { fields: { job: jobFields(presentJob(job, call.addresses)) } };
}

interface Selection {
  index?: number;
  offset?: number;
  length?: number;
}

function resultsOf(job: Job, { index, offset = 0, length = Infinity }: Selection, call: Call): OutgoingDocument[] {
  if (job.state !== 'succeeded') return [];
  const results = index === undefined ? job.results : job.results.slice(index, index + 1);
  const choice = `The job has ${job.results.length} result(s). Give an index from 0 to ${job.results.length - 1}.`;
  if (index !== undefined && results.length === 0) throw invalid(`There is no result at index ${index}. ${choice}`);
  if (results.length > 1 && (offset > 0 || length < Infinity)) {
    throw invalid(`offset and length apply to one result. ${choice}`);
  }
  return results.map(({ fileId, name, mediaType, size: whole }) => {
    if (offset > whole) throw invalid(`offset ${offset} is past the end of "${name}". Give at most ${whole}.`);
    const size = Math.min(length, whole - offset);
    async function* read(): AsyncGenerator<Buffer> {
      if (size > 0) yield* await call.files.read(fileId, { start: offset, end: offset + size - 1 });
    }
    return { name, mediaType, size, read };
  });
}
