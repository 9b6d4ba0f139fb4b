import { DocgateError } from '../../../errors.ts';
import { readXmlTree, type XmlElement } from '../../../xml-tree.ts';
import { TemplateError, type TemplateFault } from '../template-error.ts';

/** A comment, an instruction or CDATA, in which `<` means nothing, or else the `<` of a start tag. */
const OPENING = /<!--[^]*?-->|<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>|<(?!\/)/g;

// Placing a fault reads the whole file, and nobody reads more than these.
const MOST_FAULTS = 100;

function inDocumentOrder(element: XmlElement): XmlElement[] {
  return [element, ...element.children.flatMap(inDocumentOrder)];
}

/** An XML file that collects faults with the line of their element. Throws a `TemplateError` where it is no XML. */
export class XmlPlaces {
  readonly root: XmlElement;
  readonly #text: string;
  readonly #faults: TemplateFault[] = [];

  constructor(
    private readonly file: string,
    source: string,
  ) {
    this.#text = source.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    try {
      this.root = readXmlTree(this.#text);
    } catch (error) {
      if (!(error instanceof DocgateError)) throw error;
      const line = Number(/ in line (\d+)\.$/.exec(error.message)?.[1] ?? 1);
      throw new TemplateError(file, [{ line, column: 1, message: error.message }]);
    }
  }

  refuse(element: XmlElement, message: string): void {
    const starts = [...this.#text.matchAll(OPENING)].filter(([opening]) => opening === '<');
    const offset = starts[inDocumentOrder(this.root).indexOf(element)]?.index ?? 0;
    const lines = this.#text.slice(0, offset).split('\n');
    this.#faults.push({ line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1, message });
    if (this.#faults.length >= MOST_FAULTS) this.throwFaults();
  }

  /** Throws what has been refused so far, from top to bottom. */
  throwFaults(): void {
    const faults = this.#faults.toSorted((a, b) => a.line - b.line || a.column - b.column);
    if (faults.length > 0) throw new TemplateError(this.file, faults);
  }
}
