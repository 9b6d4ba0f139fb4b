import { DocgateError } from '../../errors.ts';
import { suggest } from '../steps/nearest.ts';
import type { ParameterDeclaration, Parameters, ParameterValue, Template } from './template.ts';

export const EXPECTED = { string: 'text', integer: 'a whole number', number: 'a number', boolean: 'true or false' };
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
  const hint = suggest(name, Object.keys(template.parameters));
  throw new DocgateError('INVALID_REQUEST', `Template ${template.id} has no parameter "${name}". ${hint}`);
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

// A doubled dollar sign keeps the rest as text.
const REFERENCE = /\$(\$?)\{([^{}]*)\}/g;

/** The parameter that a value stands for as a whole, and whose type it therefore has. */
export function wholeReference(value: unknown): string | undefined {
  return typeof value === 'string' ? /^\$\{([^{}]*)\}$/.exec(value)?.[1] : undefined;
}

/** The names of all parameters that a value uses, at any depth. */
export function referencesIn(value: unknown): string[] {
  if (typeof value === 'object' && value !== null) return Object.values(value).flatMap(referencesIn);
  return [...String(value).matchAll(REFERENCE)].flatMap(([, escaped, name = '']) => (escaped ? [] : [name]));
}

/** Replaces each `${name}` with that parameter or its default. Inside longer text, an unset one is empty. */
export function resolveValue(template: Template, value: unknown, parameters: Parameters): unknown {
  const resolve = (inner: unknown): unknown => resolveValue(template, inner, parameters);
  const valueOf = (name: string): ParameterValue | undefined =>
    Object.hasOwn(parameters, name) ? parameters[name] : declarationOf(template, name).default;
  if (Array.isArray(value)) return value.map(resolve).filter((item) => item !== undefined);
  if (typeof value === 'object' && value !== null) {
    const entries = Object.entries(value).map(([key, inner]) => [key, resolve(inner)]);
    return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined));
  }
  if (typeof value !== 'string') return value;
  const whole = wholeReference(value);
  if (whole !== undefined) return valueOf(whole);
  return value.replace(REFERENCE, (all, escaped: string, name: string) =>
    escaped ? all.slice(1) : String(valueOf(name) ?? ''),
  );
}
