import { DocgateError } from '../../errors.ts';
import type { Parameters, ParameterValue } from '../conversion.ts';
import type { ParameterDeclaration, StepCall, Template } from './template.ts';

const EXPECTED = { string: 'text', integer: 'a whole number', number: 'a number', boolean: 'true or false' };
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function coerce(type: ParameterDeclaration['type'], given: unknown): ParameterValue | undefined {
  if (typeof given !== 'string' && typeof given !== 'number' && typeof given !== 'boolean') return undefined;
  if (type === 'string') return String(given);
  const text = String(given).trim().toLowerCase();
  if (type === 'boolean') return /^(true|1|false|0)$/.test(text) ? text === 'true' || text === '1' : undefined;
  const fits = type === 'integer' ? Number.isSafeInteger : Number.isFinite;
  return DECIMAL.test(text) && fits(Number(text)) ? Number(text) : undefined;
}

function declarationOf(template: Template, name: string): ParameterDeclaration {
  const declaration = Object.hasOwn(template.parameters, name) ? template.parameters[name] : undefined;
  if (declaration) return declaration;
  const known = Object.keys(template.parameters).join(', ') || 'none';
  throw new DocgateError('INVALID_REQUEST', `Template ${template.id} has no parameter "${name}". It takes: ${known}.`);
}

function checkParameter(template: Template, name: string, given: unknown): ParameterValue {
  const { type, options } = declarationOf(template, name);
  const value = coerce(type, given);
  if (value !== undefined && (!options || options.includes(value))) return value;
  // The value stays out of the message, because it may be secret.
  const expected = options ? `one of ${options.join(', ')}` : EXPECTED[type];
  throw new DocgateError('INVALID_REQUEST', `Parameter "${name}" of template ${template.id} must be ${expected}.`);
}

/** Gives each value its declared type, since forms, SOAP and headers carry only text. Adds no defaults. */
export function checkParameters(template: Template, given: Record<string, unknown>): Parameters {
  return Object.fromEntries(Object.entries(given).map(([name, raw]) => [name, checkParameter(template, name, raw)]));
}

/** Replaces a value of the form `${name}` with that parameter or its default. */
export function resolveValue(
  template: Template,
  value: ParameterValue,
  parameters: Parameters,
): ParameterValue | undefined {
  const name = /^\$\{(.+)\}$/.exec(String(value))?.[1];
  if (name === undefined) return value;
  const declaration = declarationOf(template, name);
  return parameters[name] ?? declaration.default;
}

export function resolveOptions(template: Template, call: StepCall, parameters: Parameters): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(call.with).map(([option, value]) => [option, resolveValue(template, value, parameters)]),
  );
}
