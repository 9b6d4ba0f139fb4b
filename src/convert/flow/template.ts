import { z } from 'zod';
import { packageFile } from '../../package-files.ts';

const value = z.union([z.string(), z.number(), z.boolean()]);

const parameterSchema = z.strictObject({
  type: z.enum(['string', 'integer', 'number', 'boolean']),
  description: z.string(),
  default: value.optional(),
  options: z.array(value).optional(),
  secret: z.boolean().optional(),
});

const stepCallSchema = z.strictObject({
  step: z.string(),
  /** The step runs only if this is true; `${name}` stands for that parameter. */
  if: value.optional(),
  /** The step's options. A value of the form `${name}` stands for that parameter. */
  with: z.record(z.string(), value).default({}),
});

/** What a template file holds. */
export const templateSchema = z.strictObject({
  name: z.string(),
  description: z.string().default(''),
  /** Takes over the parameters of that template. */
  extends: z.string().optional(),
  enabled: z.boolean().default(true),
  parameters: z.record(z.string(), parameterSchema).default({}),
  steps: z.array(stepCallSchema).min(1),
});

export type ParameterDeclaration = z.output<typeof parameterSchema>;
export type StepCall = z.output<typeof stepCallSchema>;

/** Plain JSON, so that it can be stored with a job and sent to a converter process. */
export interface Template extends z.output<typeof templateSchema> {
  id: string;
}

/** The built-in folder, then the operator's, whose files add to and override its files. */
export function templateFolders(extraDir: string | undefined): string[] {
  return [packageFile('templates'), ...(extraDir ? [extraDir] : [])];
}
