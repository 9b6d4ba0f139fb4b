import { z } from 'zod';
import type { Supervisor } from '../engines/supervisor.ts';
import type { Part } from '../parts/part.ts';
import type { Workspace } from '../parts/workspace.ts';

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

interface StepDefinition<Options> {
  name: string;
  description: string;
  options: z.ZodType<Options>;
  /** Options that release 0.1.0 took and never heeded. A template that names them stays valid. */
  ignoredOptions?: string[];
  /** Whether it has work on parts that are not PDFs yet. Any other step fails when it is given no PDF. */
  takesFiles?: boolean;
  /** Whether it neither changes nor makes a PDF, so that it may follow `pdfa`. */
  readsOnly?: boolean;
  /** All the words that it ends with, `completed` too if it does. Edges are checked against them. */
  outcomes?: string[];
  run(parts: Part[], options: Options, context: StepContext): Promise<Part[]>;
}

/** Steps load in the gateway too, to check templates: they import heavy libraries only as they run. */
export interface Step extends Omit<StepDefinition<unknown>, 'run'> {
  optionNames: string[];
  /** Checks the options and binds them. */
  configure(options: object): StepRun | z.ZodError;
}

function keysOf(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodPipe) return keysOf(schema.in);
  return schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
}

export function defineStep<Options>(definition: StepDefinition<Options>): Step {
  const configure = (given: object): StepRun | z.ZodError => {
    const heeded = Object.entries(given).filter(([name]) => !definition.ignoredOptions?.includes(name));
    const parsed = definition.options.safeParse(Object.fromEntries(heeded));
    if (!parsed.success) return parsed.error;
    return (parts, context): Promise<Part[]> => definition.run(parts, parsed.data, context);
  };
  return { ...definition, optionNames: keysOf(definition.options), configure };
}
