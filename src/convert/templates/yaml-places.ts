import type { Document, LineCounter } from 'yaml';
import { messageOf } from '../../errors.ts';
import { yamlLibrary } from '../../yaml-library.ts';
import { shippedJson } from './shipped-yaml.ts';
import { TemplateError, type Finding, type TemplateFault } from './template-error.ts';

/** A YAML file that knows the line of each value. Throws a `TemplateError` where it is no YAML. */
export class YamlPlaces {
  readonly #text: string;
  #parsed: { document: Document; lines: LineCounter } | undefined;

  /** `hintFor` may add a sentence about the line of a syntax error. */
  constructor(
    readonly file: string,
    source: string,
    hintFor: (line: string) => string = (): string => '',
  ) {
    this.#text = source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    if (shippedJson(this.#text)) return;
    const { document, lines } = this.#parse();
    // Later syntax errors mostly follow from the first.
    const [error] = document.errors;
    if (error) {
      const hint = hintFor(this.#text.split('\n')[lines.linePos(error.pos[0]).line - 1] ?? '');
      throw new TemplateError(file, [this.#fault(error.pos[0], `This is not valid YAML: ${error.message}.${hint}`)]);
    }
  }

  get document(): Document {
    return this.#parse().document;
  }

  /** The data of the file, or of a changed copy of its document. */
  data(changed?: Document): unknown {
    const shipped = changed ? undefined : shippedJson(this.#text);
    try {
      // Through JSON, which refuses an alias that contains itself.
      return JSON.parse(shipped ?? JSON.stringify((changed ?? this.document).toJS()));
    } catch (error) {
      throw new TemplateError(this.file, [this.#fault(0, `This is not valid YAML: ${messageOf(error)}.`)]);
    }
  }

  /** Whether the map that should hold the last key of the path is written without it. */
  lacks(path: PropertyKey[]): boolean {
    return yamlLibrary().isMap(this.document.getIn(path.slice(0, -1))) && !this.document.hasIn(path);
  }

  /** The findings with their lines, from top to bottom. */
  error(findings: Finding[]): TemplateError {
    const faults = findings.map(({ path, message }) => this.#fault(this.#offsetOf(path), message));
    return new TemplateError(
      this.file,
      faults.sort((a, b) => a.line - b.line || a.column - b.column),
    );
  }

  #parse(): { document: Document; lines: LineCounter } {
    if (this.#parsed) return this.#parsed;
    const yaml = yamlLibrary();
    const lines = new yaml.LineCounter();
    const document = yaml.parseDocument(this.#text, { lineCounter: lines, prettyErrors: false, merge: true });
    this.#parsed = { document, lines };
    return this.#parsed;
  }

  /** Where the last key of the path stands, or the nearest above it that is written. */
  #offsetOf(path: PropertyKey[]): number {
    if (path.length === 0) return 0;
    const { isMap, isNode, isScalar } = yamlLibrary();
    const above = path.slice(0, -1);
    const parent = this.document.getIn(above, true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : this.document.getIn(path, true);
    return (isNode(node) ? node.range?.[0] : undefined) ?? this.#offsetOf(above);
  }

  #fault(offset: number, message: string): TemplateFault {
    const { line, col } = this.#parse().lines.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1), message };
  }
}
