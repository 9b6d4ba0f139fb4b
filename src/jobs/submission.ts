import { createHash } from 'node:crypto';
import type { Parameters } from '../convert/conversion.ts';
import { checkParameters } from '../convert/flow/parameters.ts';
import { planSteps } from '../convert/flow/plan.ts';
import type { Template } from '../convert/flow/template.ts';
import type { Upload } from '../store/files/intake.ts';
import type { NewJob } from '../store/job-store.ts';
import type { Callback, Door, Priority, Reply } from '../store/job.ts';

export type Input = { fileId: string } | { name: string; upload: Upload };

/** A request for a job, in the same shape from every door. */
export interface Submission {
  door: Door;
  template?: string;
  parameters?: Record<string, unknown>;
  inputs: Input[];
  callback?: Omit<Callback, 'kind'>;
  reply?: Omit<Reply, 'kind'>;
  reference?: string;
  priority?: Priority;
  idempotencyKey?: string;
}

/** Checks the parameters, and sets apart those that must never be shown. */
export function splitParameters(
  template: Template,
  given: Record<string, unknown>,
): Pick<NewJob, 'parameters' | 'secrets'> {
  const parameters: Parameters = {};
  const secrets: Parameters = {};
  for (const [name, value] of Object.entries(checkParameters(template, given))) {
    (template.parameters[name]?.secret ? secrets : parameters)[name] = value;
  }
  planSteps(template, { ...parameters, ...secrets });
  return { parameters, secrets };
}

/** Equal for a repeat of the same request. It outlives the job's secrets, so they are no part of it. */
export function fingerprintOf(job: NewJob): string {
  const essence = [
    job.template.id,
    Object.entries(job.parameters).sort(([a], [b]) => (a < b ? -1 : 1)),
    job.inputs.map((input) => [input.name, input.sha256]),
    job.targets.flatMap((target) => (target.kind === 'callback' ? [target.url, target.method, target.key] : [])),
    job.reference,
  ];
  return createHash('sha256').update(JSON.stringify(essence)).digest('hex');
}
