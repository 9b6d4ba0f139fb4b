import { z } from 'zod';
import { packageFile } from '../../package-files.ts';
import { mediaTypes } from '../steps/wildcard.ts';
import type { Workflow } from './jadice/workflow.ts';

const value = z.union([z.string(), z.number(), z.boolean()], 'expected text, a number, true or false');

export const parameterSchema = z.strictObject({
  type: z.enum(['string', 'integer', 'number', 'boolean']),
  description: z.string(),
  default: value.optional(),
  options: z.array(value).min(1).optional().describe('The only values allowed'),
  secret: z.boolean().optional().describe('Never shown or logged, and erased when the job ends'),
});

export const stepCallSchema = z.strictObject({
  step: z.string(),
  id: z
    .string()
    .regex(/^[\w-]+$/, 'expected letters, digits, - and _')
    .optional()
    .describe('Its name in edges and in the job. Unset: the name of the step'),
  if: value.optional().describe('A parameter, as ${name}. The step runs only if that is true or set'),
  with: z.record(z.string(), z.unknown()).default({}).describe('The options. ${name} stands for that parameter'),
  withParameters: z.boolean().optional().describe('Gives each other option the parameter of the same name'),
  only: mediaTypes.optional().describe('The media types that the step is given; other parts pass it by'),
  keep: z.boolean().optional().describe('Keeps what the step was given, beside what it makes'),
  required: z.boolean().optional().describe('Fails if the step gives no result'),
  last: z.boolean().optional().describe('Runs after all other steps, also those of templates that extend this one'),
});

export const edgeSchema = z.strictObject({
  from: z.string().describe('The id of a step; * stands for any characters'),
  on: z.string().default('*').describe('Its outcome; * stands for any characters, but never for "failed"'),
  to: z.string().describe('The id of the next step, or "end"'),
});

/** What a template file holds. */
export const templateSchema = z.strictObject({
  name: z.string(),
  description: z.string().default(''),
  extends: z.string().optional().describe('Takes over the parameters and steps of that template; its steps run first'),
  enabled: z.boolean().default(true),
  parameters: z.record(z.string(), parameterSchema).default({}),
  steps: z.array(stepCallSchema).default([]),
  edges: z.array(edgeSchema).optional().describe('Which step follows which. Unset: the steps run in sequence'),
  maxRounds: z.int().min(1).max(1000).optional().describe('How often a loop may run one step. Unset: 50'),
});

export type ParameterValue = string | number | boolean;
export type Parameters = Record<string, ParameterValue>;
export type ParameterDeclaration = z.output<typeof parameterSchema>;
export type StepCall = z.output<typeof stepCallSchema>;
export type Edge = z.output<typeof edgeSchema>;
export type TemplateFile = z.output<typeof templateSchema>;

/** Plain JSON that includes all it has taken over, so that it can be stored with a job and sent to a converter process. */
export interface Template extends TemplateFile {
  id: string;
  /** The YAML or XML that it was read from. Running it does not need that. */
  source?: string;
  /** Set where it ships with docgate, and no file or stored template has replaced it. */
  builtIn?: boolean;
  /** The nodes of the jadice server job template that it was read from, or that it extends. */
  workflow?: Workflow;
  /** How many of the steps, from the first on, serve that workflow. */
  workflowSteps?: number;
}

/** The built-in folder, then the operator's, whose files add to and override its files. */
export function templateFolders(extraDir: string | undefined): string[] {
  return [packageFile('templates'), ...(extraDir ? [extraDir] : [])];
}
