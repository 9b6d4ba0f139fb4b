import { compileFunction, Script } from 'node:vm';
import type { z } from 'zod';
import { suggest } from '../../convert/steps/nearest.ts';
import type { Finding } from '../../convert/templates/template-error.ts';
import { decodeTemplate } from '../../convert/templates/template-text.ts';
import { YamlPlaces } from '../../convert/templates/yaml-places.ts';
import { keysUnder, typeFileSchema, type CollectionType, type Rule } from './collection-type.ts';

function describe(issue: z.core.$ZodIssue, yaml: YamlPlaces): Finding[] {
  const { path } = issue;
  const key = path.findLast((one) => typeof one === 'string');
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((unknown) => ({
      path: [...path, unknown],
      message: `There is no key "${unknown}" here. ${suggest(unknown, keysUnder(key))}`,
    }));
  }
  if (key === undefined) return [{ path, message: 'A collection type is a YAML map with an "id".' }];
  const above = path.slice(0, -1);
  const name = String(above.at(-2)).endsWith('Rules') ? yaml.document.getIn([...above, 'name']) : undefined;
  const fault = yaml.lacks(path) ? `"${key}" is missing.` : `"${key}": ${issue.message}.`;
  return [{ path, message: typeof name === 'string' ? `The rule "${name}": ${fault}` : fault }];
}

/** Node only parses the scripts here, which spares every start the sandbox. Nothing is run. */
function syntaxFaults(rules: Rule[], path: PropertyKey[]): Finding[] {
  return rules.flatMap(({ name, scriptCode }, index) => {
    try {
      if (path[0] === 'globalRules') new Script(scriptCode, { filename: 'rule' });
      else compileFunction(scriptCode, [], { filename: 'rule' });
      return [];
    } catch (error) {
      const line = /^rule:(\d+)/.exec((error as Error).stack ?? '')?.[1];
      const message = `The rule "${name}" is not valid JavaScript${line ? ` in its line ${line}` : ''}`;
      return [{ path: [...path, index, 'scriptCode'], message: `${message}: ${(error as Error).message}.` }];
    }
  });
}

function scriptFaults({ globalRules, eventRules, views }: CollectionType): Finding[] {
  return [
    ...syntaxFaults(globalRules, ['globalRules']),
    ...syntaxFaults(eventRules, ['eventRules']),
    ...views.flatMap(({ elementRules, treeRules }, index) => [
      ...syntaxFaults(elementRules, ['views', index, 'elementRules']),
      ...syntaxFaults(treeRules, ['views', index, 'treeRules']),
    ]),
  ];
}

/** Throws with a line for each fault, in the form that templates use. */
export function readTypeFile(file: string, bytes: Buffer): CollectionType {
  const yaml = new YamlPlaces(file, decodeTemplate(file, bytes));
  const { data: type, error } = typeFileSchema.safeParse(yaml.data());
  const findings = type ? scriptFaults(type) : error.issues.flatMap((issue) => describe(issue, yaml));
  if (type && findings.length === 0) return type;
  throw yaml.error(findings);
}
