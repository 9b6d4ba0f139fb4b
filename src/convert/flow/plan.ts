import type { Parameters } from '../conversion.ts';
import { findStep } from '../steps/registry.ts';
import { resolveOptions, resolveValue } from './parameters.ts';
import type { StepRun } from './step.ts';
import type { Template } from './template.ts';

/** The steps that run for these parameters, their options bound. Throws for an option that its step refuses. */
export function planSteps(template: Template, parameters: Parameters): { step: string; run: StepRun }[] {
  return template.steps.flatMap((call) => {
    const run = findStep(call.step).configure(resolveOptions(template, call, parameters));
    return resolveValue(template, call.if ?? true, parameters) ? [{ step: call.step, run }] : [];
  });
}
