import type { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import type { Supervisor } from '../engines/supervisor.ts';
import type { Part } from './part.ts';
import type { Workspace } from './workspace.ts';

export interface StepContext {
  workspace: Workspace;
  engines: Supervisor;
  /** How far this step is, from 0 to 1. */
  progress(share: number): void;
  /** Ends the step with a word of its own instead of `completed`. The job shows it, and edges can follow it. */
  setOutcome(word: string): void;
}

/** Takes the live parts, in order, and gives those that live on. A part that it leaves out is retired. */
export type StepRun = (parts: Part[], context: StepContext) => Promise<Part[]>;

/** Steps load in the gateway too, to check templates: they import heavy libraries only as they run. */
export interface Step {
  name: string;
  description: string;
  options: z.ZodType;
  /** Checks the options and binds them. */
  configure(options: Record<string, unknown>): StepRun;
}

interface StepDefinition<Options> {
  name: string;
  description: string;
  options: z.ZodType<Options>;
  run(parts: Part[], options: Options, context: StepContext): Promise<Part[]>;
}

export function describeIssues(error: z.ZodError): string {
  return error.issues.map(({ path, message }) => (path.length ? `${path.join('.')}: ${message}` : message)).join('; ');
}

export function defineStep<Options>(definition: StepDefinition<Options>): Step {
  const { name, description, options } = definition;
  const configure = (given: Record<string, unknown>): StepRun => {
    const parsed = options.safeParse(given);
    if (!parsed.success) throw new DocgateError('INVALID_REQUEST', `Step ${name}: ${describeIssues(parsed.error)}`);
    return (parts, context) => definition.run(parts, parsed.data, context);
  };
  return { name, description, options, configure };
}
