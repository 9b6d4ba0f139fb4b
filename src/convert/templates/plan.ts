import type { z } from 'zod';
import { DocgateError } from '../../errors.ts';
import { findStep } from '../steps/registry.ts';
import type { Step, StepRun } from '../steps/step.ts';
import { orderedNodes, type Node } from './graph.ts';
import { withWishes } from './jadice/wishes.ts';
import { resolveValue, wholeReference } from './parameters.ts';
import type { Parameters, StepCall, Template } from './template.ts';

export interface PlannedStep {
  node: Node;
  step: Step;
  /** Unset where its `if` turns it off. */
  run?: StepRun;
}

/** A step's options as the template gives them, with those that `withParameters` adds. */
export function optionsOf(template: Template, call: StepCall, step: Step): Record<string, unknown> {
  const named = call.withParameters ? step.optionNames.filter((name) => Object.hasOwn(template.parameters, name)) : [];
  return { ...Object.fromEntries(named.map((name) => [name, `\${${name}}`])), ...call.with };
}

function explain(template: Template, parameters: Parameters, written: unknown, issue: z.core.$ZodIssue): string {
  const name = wholeReference(written);
  if (name === undefined) return [issue.path.join('.'), issue.message].filter(Boolean).join(': ');
  if (resolveValue(template, written, parameters) === undefined) return `it needs the parameter "${name}"`;
  return `parameter "${name}": ${issue.message}`;
}

/** A step's own message may quote the value that it refuses. */
function withoutSecrets(text: string, template: Template, parameters: Parameters): string {
  return Object.entries(parameters)
    .filter(([name, value]) => template.parameters[name]?.secret && value !== '')
    .reduce((rest, [, value]) => rest.replaceAll(String(value), '***'), text);
}

/** The steps with their options bound, the start first. Throws for an option that its step refuses. */
export function planSteps(template: Template, parameters: Parameters): PlannedStep[] {
  return orderedNodes(withWishes(template, parameters)).map((node) => {
    const step = findStep(node.step);
    if (!resolveValue(template, node.if ?? true, parameters)) return { node, step };
    const options = optionsOf(template, node, step);
    const run = step.configure(resolveValue(template, options, parameters) as object);
    if (typeof run === 'function') return { node, step, run };
    const causes = run.issues.map((issue) => {
      const message = withoutSecrets(issue.message, template, parameters);
      return explain(template, parameters, options[String(issue.path[0])], { ...issue, message });
    });
    throw new DocgateError('INVALID_REQUEST', `Step ${node.id} of template ${template.id}: ${causes.join('; ')}`);
  });
}
