import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import { messageOf } from '../../errors.ts';
import { TemplateError, type Finding, type TemplateFault } from './template-error.ts';

/** A YAML file that knows the line of each value. Throws a `TemplateError` where it is no YAML. */
export class YamlPlaces {
  readonly document: Document;
  readonly #lines = new LineCounter();

  /** `hintFor` may add a sentence about the line of a syntax error. */
  constructor(
    readonly file: string,
    source: string,
    hintFor: (line: string) => string = (): string => '',
  ) {
    const text = source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    this.document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, merge: true });
    // Later syntax errors mostly follow from the first.
    const [error] = this.document.errors;
    if (error) {
      const hint = hintFor(text.split('\n')[this.#lines.linePos(error.pos[0]).line - 1] ?? '');
      throw new TemplateError(file, [this.#fault(error.pos[0], `This is not valid YAML: ${error.message}.${hint}`)]);
    }
  }

  data(document: Document = this.document): unknown {
    try {
      // Through JSON, which refuses an alias that contains itself.
      return JSON.parse(JSON.stringify(document.toJS()));
    } catch (error) {
      throw new TemplateError(this.file, [this.#fault(0, `This is not valid YAML: ${messageOf(error)}.`)]);
    }
  }

  /** Whether the map that should hold the last key of the path is written without it. */
  lacks(path: PropertyKey[]): boolean {
    return isMap(this.document.getIn(path.slice(0, -1))) && !this.document.hasIn(path);
  }

  /** The findings with their lines, from top to bottom. */
  error(findings: Finding[]): TemplateError {
    const faults = findings.map(({ path, message }) => this.#fault(this.#offsetOf(path), message));
    return new TemplateError(
      this.file,
      faults.sort((a, b) => a.line - b.line || a.column - b.column),
    );
  }

  /** Where the last key of the path stands, or the nearest above it that is written. */
  #offsetOf(path: PropertyKey[]): number {
    if (path.length === 0) return 0;
    const above = path.slice(0, -1);
    const parent = this.document.getIn(above, true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : this.document.getIn(path, true);
    return (isNode(node) ? node.range?.[0] : undefined) ?? this.#offsetOf(above);
  }

  #fault(offset: number, message: string): TemplateFault {
    const { line, col } = this.#lines.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1), message };
  }
}
