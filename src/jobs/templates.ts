import type { Template } from '../convert/flow/template.ts';
import { DocgateError } from '../errors.ts';

export const DEFAULT_TEMPLATE = 'x2pdf';

/** The templates that jobs may use. */
export class Templates {
  constructor(private readonly all: ReadonlyMap<string, Template>) {}

  list(): Template[] {
    return [...this.all.values()].filter((template) => template.enabled).sort((a, b) => a.id.localeCompare(b.id));
  }

  get(id: string): Template {
    const template = this.all.get(id);
    if (template?.enabled) return template;
    const known = this.list().map((other) => other.id);
    throw new DocgateError('UNKNOWN_TEMPLATE', `There is no template "${id}". Use one of: ${known.join(', ')}.`);
  }
}
