import { z } from 'zod';
import type { Job, JobState, Submission, Template, Templates } from '../../jobs/index.ts';
import { validate } from '../../wire/request.ts';

const TEMPLATE_SUFFIX = '.xml';

const STATES = {
  open: 'NEW',
  queued: 'ACCEPTED',
  running: 'STARTED',
  succeeded: 'FINISHED',
  failed: 'FAILED',
  cancelled: 'ABORTED',
} as const satisfies Record<JobState, string>;

/** What clients pass to jadice server's own templates, and the values with which it changes nothing in a result. */
const IDLE_PARAMETERS = /^(dp\.)?((communication_)?timeout=\d+|rulesetName=default|targetMimeType=application\/pdf)$/;

const parameters = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));
const file = z.object({ fileId: z.string() });

// Not strict: generated clients send their whole job object, with an empty id and state.
const jobRequest = z.object({
  templateId: z.string(),
  templateParameters: parameters.optional(),
  inputFiles: z.array(file),
});

const job = z.object({
  id: z.string(),
  state: z.enum(STATES),
  templateId: z.string(),
  templateParameters: z.record(z.string(), z.string()),
  inputFiles: z.array(file),
  resultFiles: z.array(file.extend({ nodeId: z.string() })),
  error: z.object({ code: z.string(), message: z.string() }).optional().describe('Why the job has FAILED.'),
});

const template = z.object({
  type: z.string(),
  description: z.string(),
  properties: z.record(z.string(), z.string()).describe('The parameters, with their defaults.'),
});

export const SHAPES = { file, jobRequest, job, template, templates: z.object({ templates: z.array(z.string()) }) };
export type Shape = keyof typeof SHAPES;

export function templateIdOf(id: string): string {
  return id + TEMPLATE_SUFFIX;
}

export function findTemplate(templates: Templates, templateId: string): Promise<Template> {
  return templates.get(
    templateId.endsWith(TEMPLATE_SUFFIX) ? templateId.slice(0, -TEMPLATE_SUFFIX.length) : templateId,
  );
}

/** The parameters, without those that only jadice server has a use for. */
export function meantParameters(template: Template, given: Record<string, unknown>): Record<string, unknown> {
  const meant = Object.entries(given).filter(
    ([name, value]) => Object.hasOwn(template.parameters, name) || !IDLE_PARAMETERS.test(`${name}=${String(value)}`),
  );
  return Object.fromEntries(meant);
}

export async function toSubmission(body: unknown, templates: Templates): Promise<Submission> {
  const { templateId, templateParameters = {}, inputFiles } = validate(jobRequest, body);
  const template = await findTemplate(templates, templateId);
  const parameters = meantParameters(template, templateParameters);
  return { door: 'jadice', template: template.id, parameters, inputs: inputFiles };
}

export function showJob({ id, state, template, parameters, inputs, results, error }: Job): z.output<typeof job> {
  return {
    id,
    state: STATES[state],
    templateId: templateIdOf(template),
    templateParameters: Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, String(value)])),
    inputFiles: inputs.map(({ fileId }) => ({ fileId })),
    // A jadice job may have several output nodes; a template here has one way out.
    resultFiles: results.map(({ fileId }) => ({ fileId, nodeId: 'output' })),
    error: error ?? undefined,
  };
}

export function showTemplate({ id, description, parameters }: Template): z.output<typeof template> {
  const defaults = Object.entries(parameters).map(([name, declared]): [string, string] => [
    name,
    declared.secret ? '' : String(declared.default ?? ''),
  ]);
  return { type: id, description, properties: Object.fromEntries(defaults) };
}
