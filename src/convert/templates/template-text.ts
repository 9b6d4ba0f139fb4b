import type { z } from 'zod';
import { yamlLibrary } from '../../yaml-library.ts';
import { decodeUnicode, encodingByFirstCharacter } from '../detect/byte-order.ts';
import { suggest } from '../steps/nearest.ts';
import { edgeSchema, parameterSchema, stepCallSchema, templateSchema, type TemplateFile } from './template.ts';
import { TemplateError, type Finding } from './template-error.ts';
import { YamlPlaces } from './yaml-places.ts';

const SECTIONS: Record<string, z.ZodObject> = { parameters: parameterSchema, steps: stepCallSchema, edges: edgeSchema };

/** The code page that an XML declaration names. Unicode is told by the bytes, since editors convert and leave the name. */
function declaredCodePage(bytes: Buffer): string | undefined {
  const name = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(bytes.toString('latin1', 0, 256))?.[1];
  return name && !/^utf/i.test(name) ? name : undefined;
}

function decodeCodePage(file: string, bytes: Buffer, codePage: string): string {
  try {
    return new TextDecoder(codePage, { fatal: true }).decode(bytes);
  } catch {
    const message = `The file cannot be read in its declared encoding "${codePage}". Save and declare it as UTF-8.`;
    throw new TemplateError(file, [{ line: 1, column: 1, message }]);
  }
}

export function decodeTemplate(file: string, bytes: Buffer): string {
  const codePage = declaredCodePage(bytes);
  if (codePage) return decodeCodePage(file, bytes, codePage);
  const encoding = encodingByFirstCharacter(bytes);
  try {
    return decodeUnicode(bytes, encoding, { fatal: true });
  } catch {
    const before = decodeUnicode(bytes, encoding).split('\ufffd', 1).join('').split('\n');
    const message = 'This character is not Unicode. Save the file as UTF-8.';
    throw new TemplateError(file, [{ line: before.length, column: (before.at(-1)?.length ?? 0) + 1, message }]);
  }
}

function quotingHint(line: string): string {
  return /[{[].*[\s[]\$\{/.test(line) ? ' Inside { } and [ ], put "${name}" in quotes.' : '';
}

/** A template's YAML, which knows the line of each value. Throws a `TemplateError` where it is no YAML. */
export class TemplateText {
  /** Unset where the shape is too wrong to check anything else. */
  readonly content: TemplateFile | undefined;
  readonly findings: Finding[] = [];
  readonly #yaml: YamlPlaces;

  constructor(
    readonly file: string,
    readonly source: string,
  ) {
    this.#yaml = new YamlPlaces(file, source, quotingHint);
    const { data, error: misfit } = templateSchema.safeParse(this.#yaml.data());
    const issues = misfit?.issues ?? [];
    this.findings.push(...issues.flatMap((issue) => this.#describe(issue)));
    this.content = data ?? this.#contentWithout(issues);
  }

  error(findings: Finding[]): TemplateError {
    return this.#yaml.error(findings);
  }

  /** Leaves out the unknown keys, so that the rest can be checked in the same go. */
  #contentWithout(issues: z.core.$ZodIssue[]): TemplateFile | undefined {
    const { isCollection } = yamlLibrary();
    const rest = this.#yaml.document.clone();
    for (const issue of issues) {
      if (issue.code !== 'unrecognized_keys' || !isCollection(rest.getIn(issue.path))) return undefined;
      for (const key of issue.keys) rest.deleteIn([...issue.path, key]);
    }
    return templateSchema.safeParse(this.#yaml.data(rest)).data;
  }

  #describe(issue: z.core.$ZodIssue): Finding[] {
    const { path } = issue;
    if (issue.code === 'unrecognized_keys') {
      const known = Object.keys((SECTIONS[String(path[0])] ?? templateSchema).shape);
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `There is no key "${key}" here. ${suggest(key, known)}`,
      }));
    }
    if (path.length === 0) return [{ path, message: 'A template is a YAML map with "name" and "steps".' }];
    const key = String(path.findLast((one) => typeof one === 'string'));
    return [{ path, message: this.#yaml.lacks(path) ? `"${key}" is missing.` : `"${key}": ${issue.message}.` }];
  }
}
