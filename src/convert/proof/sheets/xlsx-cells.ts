// Reads the cells of an XLSX worksheet (ECMA-376 part 1, 18.3), and the strings that they share (18.4).
import { areasOf, columnOf, type Sheet } from './sheet.ts';
import type { Shown, Values } from './values.ts';
import { attribute, detached, type ReadXml } from './xml-stream.ts';

export interface Workbook {
  values: Values;
  strings: string[];
  /** The format code of each cell style. */
  formats: string[];
  /** Whether a formula's 0 only stands in for a value that its writer could not work out. */
  hasPlaceholders: boolean;
}

interface Extras {
  headers: string[];
  /** Whether the pages have text that the sheet does not store. */
  hasUnknownText: boolean;
}

const HEADER = /^(odd|even|first)(Header|Footer)$/;

export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true';

function unescaped(text: string): string {
  return detached(text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))));
}

/** Gathers the text of a value or a string, without the readings that Japanese text carries. */
class Gathered {
  text = '';
  #inText = false;
  #inReading = false;

  open(name: string): void {
    this.#inReading ||= name === 'rPh';
    this.#inText = !this.#inReading && (name === 't' || name === 'v' || (name.length > 8 && HEADER.test(name)));
  }

  add(text: string): void {
    if (this.#inText) this.text += text;
  }

  close(name: string): void {
    this.#inText = false;
    this.#inReading &&= name !== 'rPh';
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

export async function readStrings(readXml: ReadXml, entry: string): Promise<string[]> {
  const strings: string[] = [];
  const gathered = new Gathered();
  await readXml(entry, {
    open: (name) => gathered.open(name),
    text: (text) => gathered.add(text),
    close(name) {
      gathered.close(name);
      if (name === 'si') strings.push(unescaped(gathered.take()));
    },
  });
  return strings;
}

function shownOf(stored: string, attributes: string, { values, strings, formats }: Workbook): Shown {
  const code = formats[Number(attribute(attributes, 's') ?? 0)] ?? 'General';
  const type = attribute(attributes, 't') ?? 'n';
  if (type === 'n') return values.number(Number(stored), code);
  if (type === 's') return values.text(strings[Number(stored)] ?? '', code);
  if (type === 'b') return { text: isTrue(stored) ? 'TRUE' : 'FALSE' };
  if (type === 'd') return values.writtenDate(stored.slice(0, 10), new Date(stored.slice(0, 10)));
  return values.text(unescaped(stored), code);
}

export async function readWorksheet(
  readXml: ReadXml,
  entry: string,
  sheet: Sheet,
  workbook: Workbook,
): Promise<Extras> {
  const extras: Extras = { headers: [], hasUnknownText: false };
  const gathered = new Gathered();
  let row = -1;
  let column = -1;
  let cellAttributes = '';
  let isHiddenRow = false;
  let isFormula = false;
  let hidesZeros = false;

  function openOther(name: string, attributes: string): void {
    const number = (key: string): number => Number(attribute(attributes, key));
    const isHidden = (size: string): boolean => isTrue(attribute(attributes, 'hidden')) || number(size) === 0;
    if (name === 'row') {
      row = (number('r') || row + 2) - 1;
      column = -1;
      isHiddenRow = isHidden('ht');
    }
    if (name === 'col' && isHidden('width')) sheet.hideColumns(number('min') - 1, number('max') - 1);
    if (name === 'mergeCell') sheet.merged.push(...areasOf(attribute(attributes, 'ref') ?? ''));
    if (name === 'sheetView') hidesZeros = !isTrue(attribute(attributes, 'showZeros') ?? '1');
    if (name === 'printOptions') extras.hasUnknownText ||= isTrue(attribute(attributes, 'headings'));
  }

  function closeCell(): void {
    const stored = gathered.take();
    const isZero = stored === '0' && attribute(cellAttributes, 't') !== 's';
    if (isFormula && (stored === '' || (isZero && workbook.hasPlaceholders))) {
      extras.hasUnknownText ||= workbook.hasPlaceholders || attribute(cellAttributes, 't') !== 'str';
    } else if (stored !== '' && !isHiddenRow) {
      const shown = shownOf(stored, cellAttributes, workbook);
      sheet.addCell(row, column, isZero && hidesZeros ? { ...shown, optional: true } : shown);
    }
  }

  await readXml(entry, {
    open(name, attributes) {
      gathered.open(name);
      if (name === 'c') {
        const reference = attribute(attributes, 'r');
        column = reference ? columnOf(reference) : column + 1;
        cellAttributes = attributes;
        isFormula = false;
      } else if (name === 'f') isFormula = true;
      else if (name.length > 2) openOther(name, attributes);
    },
    text: (text) => gathered.add(text),
    close(name) {
      gathered.close(name);
      if (name === 'c') closeCell();
      else if (name.length > 8 && HEADER.test(name)) extras.headers.push(gathered.take());
    },
  });
  return extras;
}
