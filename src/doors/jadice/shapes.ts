import { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import type { Job, JobState, Submission, Templates } from '../../jobs/index.ts';
import { validate } from '../../wire/request.ts';
import { describeJobTemplate, resolveJobTemplate, type JobTemplate } from './job-templates.ts';

const TEMPLATE_SUFFIX = '.xml';
/** The nodeId of a result, unless its template is in XML and so has ids of its own. */
const OUTPUT_NODE = 'output';

const STATES = {
  open: 'NEW',
  queued: 'ACCEPTED',
  running: 'STARTED',
  succeeded: 'FINISHED',
  failed: 'FAILED',
  cancelled: 'ABORTED',
} as const satisfies Record<JobState, string>;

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
  nodes: z.array(z.object({ class: z.string(), id: z.string(), properties: z.record(z.string(), z.string()) })),
  connections: z.array(z.object({ from: z.string(), to: z.string() })),
});

export const SHAPES = { file, jobRequest, job, template, templates: z.object({ templates: z.array(z.string()) }) };
export type Shape = keyof typeof SHAPES;

export async function toSubmission(body: unknown, templates: Templates): Promise<Submission> {
  const { templateId, templateParameters, inputFiles } = validate(jobRequest, body);
  const { template, parameters } = await resolveJobTemplate(templates, templateId, templateParameters);
  return { door: 'jadice', template, parameters, inputs: inputFiles };
}

async function outputNodeOf(templateId: string, templates: Templates): Promise<string> {
  try {
    const template = await templates.get(templateId);
    return template.workflow ? describeJobTemplate(template).outputNodeId : OUTPUT_NODE;
  } catch (error) {
    // A job outlives its template.
    if (error instanceof DocgateError && error.code === 'UNKNOWN_TEMPLATE') return OUTPUT_NODE;
    throw error;
  }
}

export async function showJob(
  { id, state, template, parameters, inputs, results, error }: Job,
  templates: Templates,
): Promise<z.output<typeof job>> {
  const nodeId = await outputNodeOf(template, templates);
  return {
    id,
    state: STATES[state],
    templateId: template + TEMPLATE_SUFFIX,
    templateParameters: Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, String(value)])),
    inputFiles: inputs.map(({ fileId }) => ({ fileId })),
    resultFiles: results.map(({ fileId }) => ({ fileId, nodeId })),
    error: error ?? undefined,
  };
}

export function showTemplate({ template: shown, graph }: JobTemplate): z.output<typeof template> {
  const { id, description, parameters } = shown;
  const defaults = Object.entries(parameters).map(([name, declared]): [string, string] => [
    name,
    declared.secret ? '' : String(declared.default ?? ''),
  ]);
  const nodes = graph.nodes.map((node) => ({ class: node.class, id: node.id, properties: node.properties }));
  return { type: id, description, properties: Object.fromEntries(defaults), nodes, connections: graph.connections };
}
