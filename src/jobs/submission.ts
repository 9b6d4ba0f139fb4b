import { createHash } from 'node:crypto';
import type { DossierPlan } from '../convert/export/plan.ts';
import { checkParameters } from '../convert/templates/parameters.ts';
import { planSteps } from '../convert/templates/plan.ts';
import type { Parameters, Template } from '../convert/templates/template.ts';
import type { Upload } from '../store/files/intake.ts';
import type { Callback, Door, Priority, Reply, SoapReply, Target } from '../store/jobs/job.ts';
import type { NewJob } from '../store/jobs/job-store.ts';

export type Input =
  | { fileId: string }
  | { name: string; upload: Upload }
  | { url: string; name?: string; headers?: Record<string, string> };

/** A request for a job, in the same shape from every door. */
export interface Submission {
  door: Door;
  template?: string;
  parameters?: Record<string, unknown>;
  inputs: Input[];
  callback?: Omit<Callback, 'kind'>;
  reply?: Omit<Reply, 'kind'>;
  soapReply?: Omit<SoapReply, 'kind'>;
  reference?: string;
  priority?: Priority;
  /** The job waits for more inputs until it is completed. */
  open?: boolean;
  idempotencyKey?: string;
  /** Makes the job the export of a collection. */
  dossier?: DossierPlan;
}

/** Most jobs give no parameters, and a template's steps need to accept that only once. */
const runWithDefaults = new WeakSet<Template>();

function checkSteps(template: Template, parameters: Parameters): void {
  const hasOwn = Object.keys(parameters).length > 0;
  if (!hasOwn && runWithDefaults.has(template)) return;
  planSteps(template, parameters);
  if (!hasOwn) runWithDefaults.add(template);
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
  checkSteps(template, { ...parameters, ...secrets });
  return { parameters, secrets };
}

export function targetsOf({ callback, reply, soapReply }: Submission): Target[] {
  return [
    ...(callback ? [{ kind: 'callback' as const, ...callback }] : []),
    ...(reply ? [{ kind: 'reply' as const, ...reply }] : []),
    ...(soapReply ? [{ kind: 'soapReply' as const, ...soapReply }] : []),
  ];
}

/**
 * Equal for a repeat of the same request. It outlives the job's secrets, so they are no part of it; nor is the reply
 * address, which may well be a new one after a client has reconnected.
 */
export function fingerprintOf(
  submission: Submission,
  template: Template,
  parameters: Parameters,
  inputs: unknown[],
): string {
  const { callback, reference, priority, open, dossier } = submission;
  const essence = [
    template.id,
    Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1)),
    inputs,
    [callback?.url, callback?.method, callback?.format, callback?.key],
    [reference, priority ?? 'normal', open ?? false],
    // Marks and originals are the gateway's own notes, and no part of the request.
    ...(dossier ? [{ ...dossier, marks: undefined, originals: undefined }] : []),
  ];
  return createHash('sha256').update(JSON.stringify(essence)).digest('hex');
}
