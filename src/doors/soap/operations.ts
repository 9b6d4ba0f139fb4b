import { z } from 'zod';
import type { Caller, Input, Job, Submission } from '../../jobs/index.ts';
import { presentJob } from '../../wire/job.ts';
import { parseIdempotencyKey, parseOptions, validate } from '../../wire/request.ts';
import { jobFields, templateFields } from '../../wire/soap/job.ts';
import type { OperationResult } from '../../wire/soap/message.ts';
import { presentTemplate } from '../../wire/template.ts';
import type { DoorContext } from '../context.ts';
import type { Documents } from './documents.ts';
import { invalid } from './fault.ts';
import { downloadResults } from './results.ts';

export interface Call extends DoorContext {
  caller: Caller;
  documents: Documents;
  /** Aborts when there is no point in waiting on. */
  signal: AbortSignal;
  /** Stands in for a missing idempotency key. */
  messageId?: string;
}

/** `request` holds the fields of the operation's element, which the WSDL's schema has accepted. */
type Operation = (request: unknown, call: Call) => Promise<OperationResult>;

/** An operation declared in `wsdl/` needs one entry here. */
export const OPERATIONS = new Map<string, Operation>([
  ['submit', async (request, call): Promise<OperationResult> => jobAnswer(await submit(request, call, 'normal'), call)],
  ['convert', convert],
  ['getJob', getJob],
  ['getResult', getResult],
  ['cancel', cancel],
  ['addInput', addInput],
  ['complete', complete],
  ['deleteJob', deleteJob],
  ['listTemplates', listTemplates],
]);

const trimmed = z.string().trim();
/** Some toolkits write an empty element for a value that was never set. */
const verbatim = z
  .string()
  .optional()
  .transform((text) => text || undefined);
const optional = trimmed.optional().pipe(verbatim);
const count = z.coerce.number().min(0, 'must not be negative').optional();

const documentFields = z.object({ name: z.string(), content: z.string() });
const callbackFields = z.object({
  url: trimmed,
  method: optional,
  key: verbatim,
  format: optional,
  header: z.array(z.object({ name: trimmed, value: trimmed })).default([]),
});
const submitRequest = z.object({
  template: optional,
  parameter: z.array(z.object({ name: trimmed, value: z.string() })).default([]),
  document: z.array(documentFields).default([]),
  fileId: z.array(trimmed).default([]),
  callback: callbackFields.optional(),
  reference: verbatim,
  priority: optional,
  open: z.boolean().optional(),
  idempotencyKey: optional,
});
const jobRequest = z.object({ jobId: trimmed });
const inputRequest = jobRequest.extend({ document: documentFields });
const resultRequest = jobRequest.extend({ waitSeconds: count, index: count, offset: count, length: count });

async function convert(request: unknown, call: Call): Promise<OperationResult> {
  const answerBy = Date.now() + call.settings.convertWait;
  const submitted = await submit(request, call, 'high');
  // Nobody can complete an open job before this answer tells its id.
  if (submitted.state === 'open') return jobAnswer(submitted, call);
  const job = await call.jobs.wait(call.caller, submitted, answerBy - Date.now(), call.signal);
  return { ...jobAnswer(job, call), documents: await downloadResults(job, call) };
}

/** A `convert` whose response goes to `soapReply` once the job has ended, or nowhere. */
export async function convertLater(request: unknown, call: Call, soapReply: Submission['soapReply']): Promise<void> {
  await submit(request, call, 'high', soapReply);
}

async function getJob(request: unknown, call: Call): Promise<OperationResult> {
  return jobAnswer(await call.jobs.get(call.caller, validate(jobRequest, request).jobId), call);
}

async function getResult(request: unknown, call: Call): Promise<OperationResult> {
  const { jobId, waitSeconds = 0, ...selection } = validate(resultRequest, request);
  const wait = Math.min(waitSeconds * 1000, call.settings.convertWait);
  const job = await call.jobs.wait(call.caller, jobId, wait, call.signal);
  return { ...jobAnswer(job, call), documents: await downloadResults(job, call, selection) };
}

async function cancel(request: unknown, call: Call): Promise<OperationResult> {
  return jobAnswer(await call.jobs.cancel(call.caller, validate(jobRequest, request).jobId), call);
}

async function addInput(request: unknown, call: Call): Promise<OperationResult> {
  const { jobId, document } = validate(inputRequest, request);
  return jobAnswer(await call.edits.addInputs(call.caller, jobId, [inputOf(document, call)]), call);
}

async function complete(request: unknown, call: Call): Promise<OperationResult> {
  return jobAnswer(await call.edits.complete(call.caller, validate(jobRequest, request).jobId), call);
}

async function deleteJob(request: unknown, call: Call): Promise<OperationResult> {
  await call.jobs.remove(call.caller, validate(jobRequest, request).jobId);
  return { fields: {} };
}

async function listTemplates(_request: unknown, call: Call): Promise<OperationResult> {
  const templates = await call.templates.list();
  return { fields: { template: templates.map((template) => templateFields(presentTemplate(template))) } };
}

function submit(
  request: unknown,
  call: Call,
  defaultPriority: Job['priority'],
  soapReply?: Submission['soapReply'],
): Promise<Job> {
  const { parameter, document, fileId, callback, idempotencyKey, priority, ...options } = validate(
    submitRequest,
    request,
  );
  return call.jobs.submit(call.caller, {
    door: 'soap',
    ...parseOptions({
      ...options,
      parameters: byName('parameter', parameter),
      callback: callback && callbackOf(callback),
      priority: priority ?? defaultPriority,
    }),
    inputs: [...document.map((fields) => inputOf(fields, call)), ...fileId.map((id) => ({ fileId: id }))],
    idempotencyKey: parseIdempotencyKey(idempotencyKey ?? call.messageId),
    soapReply,
  });
}

function byName(kind: string, pairs: { name: string; value: string }[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const { name, value } of pairs) {
    if (values.has(name)) throw invalid(`The ${kind} "${name}" is given twice. Keep one.`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

function callbackOf({ header, ...callback }: z.output<typeof callbackFields>): object {
  return { ...callback, headers: header.length > 0 ? byName('header', header) : undefined };
}

function jobAnswer(job: Job, call: Call): OperationResult {
  return { fields: { job: jobFields(presentJob(job, call.addresses)) } };
}

function inputOf({ name, content }: z.output<typeof documentFields>, call: Call): Input {
  return { name, upload: call.documents.take(content) };
}
