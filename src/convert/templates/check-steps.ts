import { z } from 'zod';
import { messageOf } from '../../errors.ts';
import { suggest } from '../steps/nearest.ts';
import { findStep } from '../steps/registry.ts';
import type { Step } from '../steps/step.ts';
import { checkParameters, EXPECTED, referencesIn, resolveValue, wholeReference } from './parameters.ts';
import { optionsOf } from './plan.ts';
import type { ParameterValue, StepCall, Template } from './template.ts';
import type { Finding } from './template-error.ts';

// They stand in for a parameter that has no value until a job gives one.
const SAMPLES = { string: 'text', integer: 1, number: 1.5, boolean: true };

export function checkDeclarations(template: Template): Finding[] {
  return Object.entries(template.parameters).flatMap(([name, declaration]) => {
    const { type, options = [], secret, default: preset } = declaration;
    const at = (key: string, message: string): Finding[] => [{ path: ['parameters', name, key], message }];
    const isTyped = (value: ParameterValue): boolean =>
      typeof value === typeof SAMPLES[type] && (type !== 'integer' || Number.isInteger(value));
    const wanted = type === 'string' ? 'text; put it in quotes' : EXPECTED[type];
    if (!options.every(isTyped)) return at('options', `Each option of parameter "${name}" must be ${wanted}.`);
    if (preset === undefined) return [];
    if (secret && preset !== '')
      return at('default', `The secret parameter "${name}" cannot have a default: clients would see it.`);
    if (!isTyped(preset)) return at('default', `The default of parameter "${name}" must be ${wanted}.`);
    try {
      checkParameters(template, { [name]: preset });
      return [];
    } catch (error) {
      return at('default', messageOf(error));
    }
  });
}

function isTypeIssue(issue: z.core.$ZodIssue, value: ParameterValue): boolean {
  if (issue.code === 'invalid_union') return issue.errors.every((way) => way.some((one) => isTypeIssue(one, value)));
  if (issue.code === 'invalid_value') return issue.values.every((allowed) => typeof allowed !== typeof value);
  return issue.code === 'invalid_type';
}

function issuesOf(step: Step, options: unknown): z.core.$ZodIssue[] {
  const configured = step.configure(options as object);
  return configured instanceof z.ZodError ? configured.issues : [];
}

/** Tries an option with each value that its parameter allows, or else with one of its type. */
function checkReference(template: Template, step: Step, option: string, name: string): string | undefined {
  const declaration = template.parameters[name];
  if (!declaration) return undefined;
  const { type, options, default: preset } = declaration;
  const issueWith = (value: ParameterValue): z.core.$ZodIssue | undefined =>
    issuesOf(step, { [option]: value }).find(({ path, code }) => path[0] === option && code !== 'custom');
  const refused = options?.find(issueWith);
  const value = refused ?? preset ?? options?.[0] ?? SAMPLES[type];
  const issue = issueWith(value);
  if (!issue) return undefined;
  const subject = `Option "${option}" of step ${step.name} cannot take the parameter "${name}"`;
  if (isTypeIssue(issue, value)) return `${subject}, which is of type ${type}: ${issue.message}.`;
  return (refused ?? preset) === undefined ? undefined : `${subject} when that is ${value}: ${issue.message}.`;
}

function checkOptions(template: Template, call: StepCall, step: Step): Finding[] {
  const findings: Finding[] = [];
  const known: Record<string, unknown> = {};
  // Options that are at fault already, or that have no value until a job gives one.
  const open = new Set<PropertyKey>();
  for (const [option, value] of Object.entries(optionsOf(template, call, step))) {
    if (step.ignoredOptions?.includes(option)) continue;
    const names = referencesIn(value);
    const whole = wholeReference(value);
    const messages = step.optionNames.includes(option)
      ? [...unknownParameters(template, names), whole && checkReference(template, step, option, whole)]
      : [`Step ${step.name} has no option "${option}". ${suggest(option, step.optionNames)}`];
    for (const message of messages) if (message) findings.push({ path: ['with', option], message });
    if (messages.some(Boolean) || names.some((name) => template.parameters[name]?.default === undefined)) {
      open.add(option);
    } else known[option] = value;
  }
  const dormant = referencesIn(call.if).length > 0;
  for (const { path, message } of issuesOf(step, resolveValue(template, known, {}))) {
    const [option] = path;
    if (option === undefined ? open.size > 0 : open.has(option)) continue;
    // A default such as empty text may be the very thing that turns the step off.
    if (dormant && option !== undefined && referencesIn(known[String(option)]).length > 0) continue;
    const missing = option !== undefined && !(option in known);
    const cause = missing ? `needs the option "${String(option)}"` : `refuses ${path.join('.') || 'this'}: ${message}`;
    findings.push({ path: ['with', ...path], message: `Step ${step.name} ${cause.replace(/\.$/, '')}.` });
  }
  return findings;
}

function unknownParameters(template: Template, names: string[]): string[] {
  const declared = Object.keys(template.parameters);
  return names
    .filter((name) => !declared.includes(name))
    .map((name) => `There is no parameter "${name}". ${suggest(name, declared)}`);
}

function checkCall(template: Template, call: StepCall): Finding[] {
  const condition = wholeReference(call.if);
  const messages = unknownParameters(template, condition === undefined ? [] : [condition]);
  if (condition === undefined && typeof (call.if ?? true) !== 'boolean') {
    messages.push('"if" takes one parameter, written as ${name}. To compare values, use edges.');
  }
  const findings = messages.map((message): Finding => ({ path: ['if'], message }));
  let step: Step;
  try {
    step = findStep(call.step);
  } catch (error) {
    return [...findings, { path: ['step'], message: messageOf(error) }];
  }
  return [...findings, ...checkOptions(template, call, step)];
}

export function checkSteps(template: Template): Finding[] {
  if (template.steps.length === 0) return [{ path: [], message: 'A template needs "steps", or "extends".' }];
  return template.steps.flatMap((call, index) =>
    checkCall(template, call).map(({ path, message }) => ({ path: ['steps', index, ...path], message })),
  );
}
