// Reads the stored text of an OpenDocument spreadsheet, packed or flat (OpenDocument 1.3 part 3, chapter 9).
// Each cell stores its text as its author saw it. Comments, and the labels of charts, are left out.
import { UNKNOWN_TEXT, WORKED_OUT, type AddPassage, type Read } from '../stored.ts';
import { areasOf, Sheet } from './sheet.ts';
import { Values, type Shown } from './values.ts';
import { attribute, detached, readXmlFile, withPackage, type XmlListener } from './xml-stream.ts';

const SKIPPED = new Set(['annotation', 'tracked-changes', 'content-validations', 'dde-links', 'object', 'binary-data']);
const WITH_OWN_TEXT = new Set(['object', 'object-ole', 'control', 'image', 'data-pilot-table']);
const HEADER_FIELDS = new Set(['file-name', 'title', 'date', 'time']);
const SHAPES = /^(frame|custom-shape|rect|ellipse|circle|line|connector|caption|polygon|polyline|path|measure)$/;
// A few bytes can repeat a cell billions of times.
const MOST_CELLS = 20_000_000;

class Reader implements XmlListener {
  readonly #hiddenStyles = new Set<string | undefined>();
  #style: string | undefined;
  #sheet: Sheet | undefined;
  #inBody = false;
  #hasHeaders = false;
  /** How deep the reader is in what it skips, in shapes and in paragraphs. */
  readonly #depth = { skipped: 0, shapes: 0, paragraphs: 0 };
  #paragraph = '';
  #cell = { attributes: '', lines: [] as string[] };
  #row = { attributes: '', cells: [] as [column: number, shown: Shown][] };
  #next = { row: 0, column: 0, declaredColumn: 0 };
  #firstTitle = 0;
  #cellCount = 0;

  constructor(
    private readonly values: Values,
    private readonly add: AddPassage,
  ) {}

  open(name: string, attributes: string): void {
    if (WITH_OWN_TEXT.has(name)) this.#allowUnknownText();
    if (SKIPPED.has(name) || this.#depth.skipped > 0) this.#depth.skipped++;
    else if (name === 'p' || name === 'h') this.#depth.paragraphs++;
    else if (this.#depth.paragraphs > 0) this.#openInText(name);
    else if (SHAPES.test(name)) this.#depth.shapes++;
    else if (name.endsWith('table-cell')) this.#cell = { attributes, lines: [] };
    else if (name === 'table-row') this.#row = { attributes, cells: [] };
    else this.#openOther(name, attributes);
  }

  #allowUnknownText(): void {
    this.add(UNKNOWN_TEXT);
  }

  #openInText(name: string): void {
    if (name === 's' || name === 'tab' || name === 'line-break') this.#paragraph += ' ';
    if (name === 'page-number' || name === 'page-count') this.#paragraph += WORKED_OUT;
    if (!this.#inBody && HEADER_FIELDS.has(name)) this.#allowUnknownText();
  }

  #openOther(name: string, attributes: string): void {
    if (name === 'body') this.#inBody = true;
    if (name === 'master-page') this.#hasHeaders = true;
    if (name === 'style') this.#style = attribute(attributes, 'name');
    if (name === 'table-properties' && attribute(attributes, 'display') === 'false')
      this.#hiddenStyles.add(this.#style);
    if (name === 'page-layout-properties' && attribute(attributes, 'print')?.includes('headers'))
      this.#allowUnknownText();
    if (name === 'table-header-rows') this.#firstTitle = this.#next.row;
    if (name === 'table-header-columns') this.#firstTitle = this.#next.declaredColumn;
    if (name === 'table-column') {
      const first = this.#next.declaredColumn;
      this.#next.declaredColumn += Number(attribute(attributes, 'number-columns-repeated') ?? 1);
      if (!isVisible(attributes)) this.#sheet?.hideColumns(first, this.#next.declaredColumn - 1);
    }
    if (name === 'table') {
      this.#next = { row: 0, column: 0, declaredColumn: 0 };
      const sheet = new Sheet(attribute(attributes, 'name') ?? '');
      sheet.printAreas = areasOf(attribute(attributes, 'print-ranges') ?? '');
      this.#sheet = this.#hiddenStyles.has(attribute(attributes, 'style-name')) ? undefined : sheet;
    }
  }

  text(text: string): void {
    if (this.#depth.paragraphs > 0 && this.#depth.skipped === 0) this.#paragraph += text;
  }

  close(name: string): void {
    const whole = { top: 0, left: 0, bottom: Infinity, right: Infinity };
    if (this.#depth.skipped > 0) this.#depth.skipped--;
    else if (name === 'p' || name === 'h') this.#closeParagraph();
    else if (this.#depth.paragraphs > 0) return;
    else if (SHAPES.test(name)) this.#depth.shapes--;
    else if (name.endsWith('table-cell')) this.#closeCell(name === 'table-cell');
    else if (name === 'table-row') this.#closeRow();
    else if (name === 'table-header-rows') {
      this.#sheet?.titles.push({ ...whole, top: this.#firstTitle, bottom: this.#next.row - 1 });
    } else if (name === 'table-header-columns') {
      this.#sheet?.titles.push({ ...whole, left: this.#firstTitle, right: this.#next.declaredColumn - 1 });
    } else if (name === 'table' && this.#sheet) {
      this.#sheet.addPassages(this.add);
      // Without a page style of the file's own, LibreOffice prints its header and footer.
      const footer = this.#hasHeaders ? '' : ` Page ${WORKED_OUT}`;
      this.add({ text: this.#sheet.name + footer, optional: true, repeatable: true });
    }
  }

  #closeParagraph(): void {
    if (--this.#depth.paragraphs > 0) return;
    const text = detached(this.#paragraph);
    this.#paragraph = '';
    if (this.#inBody && this.#depth.shapes === 0) this.#cell.lines.push(text);
    else this.add({ text, optional: !this.#sheet || this.#sheet.printAreas.length > 0, repeatable: true });
  }

  #closeCell(isUncovered: boolean): void {
    const { attributes, lines } = this.#cell;
    const first = this.#next.column;
    this.#next.column += Number(attribute(attributes, 'number-columns-repeated') ?? 1);
    if (lines.length === 0 && /formula|value/.test(attributes)) this.#allowUnknownText();
    if (lines.length === 0 || !isUncovered) return;
    const shown = this.#shownOf(lines.join('\n'), attributes);
    this.#count(this.#next.column - first);
    for (let column = first; column < this.#next.column; column++) this.#row.cells.push([column, shown]);
  }

  #shownOf(text: string, attributes: string): Shown {
    const date = attribute(attributes, 'date-value');
    if (date) return this.values.writtenDate(text, new Date(date.includes('T') ? `${date}Z` : date));
    const value = attribute(attributes, 'value');
    if (value === undefined) return { text };
    const written = this.values.written(text, text);
    if (!/^-?\d+([.,]\d+)?(E[+-]?\d+)?$/.test(text)) return written;
    // It may have the format "General", and show more or fewer decimals than it did.
    const general = this.values.general(Number(value));
    return {
      text,
      spellings: () => [...(written.spellings?.() ?? []), general.text, ...(general.spellings?.() ?? [])],
      accepts: (printed) => Boolean(written.accepts?.(printed) || general.accepts?.(printed)),
    };
  }

  #closeRow(): void {
    const { attributes, cells } = this.#row;
    const first = this.#next.row;
    this.#next.row += Number(attribute(attributes, 'number-rows-repeated') ?? 1);
    this.#next.column = 0;
    if (cells.length === 0 || !isVisible(attributes)) return;
    this.#count((this.#next.row - first - 1) * cells.length);
    for (let row = first; row < this.#next.row; row++) {
      for (const [column, shown] of cells) this.#sheet?.addCell(row, column, shown);
    }
  }

  #count(cells: number): void {
    this.#cellCount += cells;
    if (this.#cellCount > MOST_CELLS) throw new Error('too many cells to proofread');
  }
}

function isVisible(attributes: string): boolean {
  return (attribute(attributes, 'visibility') ?? 'visible') === 'visible';
}

export const read: Read = async ({ path, part, options }, add) => {
  const reader = new Reader(new Values(options.locale), add);
  if (part.mediaType.includes('-flat')) return readXmlFile(path, reader);
  return withPackage(path, async (readXml) => {
    await readXml('styles.xml', reader);
    await readXml('content.xml', reader);
  });
};
