import { isCollection, isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import { messageOf } from '../../errors.ts';
import { suggest } from './nearest.ts';
import { edgeSchema, parameterSchema, stepCallSchema, templateSchema, type TemplateFile } from './template.ts';
import { TemplateError, type Finding, type TemplateFault } from './template-error.ts';

const SECTIONS: Record<string, z.ZodObject> = { parameters: parameterSchema, steps: stepCallSchema, edges: edgeSchema };

/** YAML is UTF-8 or UTF-16. A byte-order mark says which, or else the zero beside the first letter does. */
export function decodeTemplate(file: string, bytes: Buffer): string {
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const before = new TextDecoder(encoding).decode(bytes).split('\ufffd', 1).join('').split('\n');
    const message = 'This character is not Unicode. Save the file as UTF-8.';
    throw new TemplateError(file, [{ line: before.length, column: (before.at(-1)?.length ?? 0) + 1, message }]);
  }
}

/** A template's YAML, which knows the line of each value. Throws a `TemplateError` where it is no YAML. */
export class TemplateText {
  /** Unset where the shape is too wrong to check anything else. */
  readonly content: TemplateFile | undefined;
  readonly findings: Finding[] = [];
  readonly #lines = new LineCounter();
  readonly #document: Document;

  constructor(
    readonly file: string,
    readonly source: string,
  ) {
    const text = source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    this.#document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, merge: true });
    // Later syntax errors mostly follow from the first.
    const [error] = this.#document.errors;
    if (error) {
      const bare = /[{[].*[\s[]\$\{/.test(text.split('\n')[this.#lines.linePos(error.pos[0]).line - 1] ?? '');
      const hint = bare ? ' Inside { } and [ ], put "${name}" in quotes.' : '';
      throw new TemplateError(file, [this.#fault(error.pos[0], `This is not valid YAML: ${error.message}.${hint}`)]);
    }
    const { data, error: misfit } = templateSchema.safeParse(this.#data());
    const issues = misfit?.issues ?? [];
    this.findings.push(...issues.flatMap((issue) => this.#describe(issue)));
    this.content = data ?? this.#contentWithout(issues);
  }

  error(findings: Finding[]): TemplateError {
    const faults = findings.map(({ path, message }) => this.#fault(this.#offsetOf(path), message));
    return new TemplateError(
      this.file,
      faults.sort((a, b) => a.line - b.line || a.column - b.column),
    );
  }

  #data(document = this.#document): unknown {
    try {
      // Through JSON, which refuses an alias that contains itself.
      return JSON.parse(JSON.stringify(document.toJS()));
    } catch (error) {
      throw new TemplateError(this.file, [this.#fault(0, `This is not valid YAML: ${messageOf(error)}.`)]);
    }
  }

  /** Leaves out the unknown keys, so that the rest can be checked in the same go. */
  #contentWithout(issues: z.core.$ZodIssue[]): TemplateFile | undefined {
    const rest = this.#document.clone();
    for (const issue of issues) {
      if (issue.code !== 'unrecognized_keys' || !isCollection(rest.getIn(issue.path))) return undefined;
      for (const key of issue.keys) rest.deleteIn([...issue.path, key]);
    }
    return templateSchema.safeParse(this.#data(rest)).data;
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
    const missing = isMap(this.#document.getIn(path.slice(0, -1))) && !this.#document.hasIn(path);
    return [{ path, message: missing ? `"${key}" is missing.` : `"${key}": ${issue.message}.` }];
  }

  /** Where the last key of the path stands, or the nearest above it that is written. */
  #offsetOf(path: PropertyKey[]): number {
    if (path.length === 0) return 0;
    const above = path.slice(0, -1);
    const parent = this.#document.getIn(above, true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : this.#document.getIn(path, true);
    return (isNode(node) ? node.range?.[0] : undefined) ?? this.#offsetOf(above);
  }

  #fault(offset: number, message: string): TemplateFault {
    const { line, col } = this.#lines.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1), message };
  }
}
