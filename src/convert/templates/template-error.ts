import { DocgateError } from '../../errors.ts';

/** A fault, placed by the keys that lead to it. */
export interface Finding {
  path: PropertyKey[];
  message: string;
}

/** Lines and columns count from 1. */
export interface TemplateFault {
  line: number;
  column: number;
  message: string;
}

/** All faults of one template. The message has a line for each, in the form that editors follow. */
export class TemplateError extends DocgateError {
  constructor(
    file: string,
    readonly faults: TemplateFault[],
  ) {
    const lines = faults.map(({ line, column, message }) => `${file}:${line}:${column}: ${message}`);
    super('INVALID_REQUEST', lines.join('\n'));
  }
}
