// One sheet as its reader found it, and the passages that its pages must have.
import type { AddPassage } from '../stored.ts';
import type { Shown } from './values.ts';

/** Rows and columns count from 0, and the last ones are included. */
export interface Area {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

interface Cell {
  row: number;
  column: number;
  shown: Shown;
}

// A wide sheet repeats one of its first rows, and its first column.
const HEAD_ROWS = 10;
const CORNER = /^\$?([A-Z]{1,3})?\$?(\d+)?$/;

export function columnOf(letters: string): number {
  let column = 0;
  for (let at = 0; letters.charCodeAt(at) >= 65; at++) column = 26 * column + letters.charCodeAt(at) - 64;
  return column - 1;
}

function lettersOf(column: number): string {
  return (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

/** Reads references such as `'My sheet'!$A$1:$C$9,Sheet!$1:$2` and `Sheet.A1:Sheet.C9 Sheet.E1`. */
export function areasOf(references: string): Area[] {
  return references
    .replace(/'[^']*'/g, '')
    .split(/[,; ]/)
    .flatMap((reference) => {
      const [first, last = first] = reference.split(':').map((corner) => CORNER.exec(corner.replace(/^.*[!.]/, '')));
      if (!first?.[0] || !last) return [];
      const [top, bottom] = [Number(first[2] ?? 1) - 1, Number(last[2] ?? Infinity) - 1];
      return [{ top, bottom, left: columnOf(first[1] ?? 'A'), right: last[1] ? columnOf(last[1]) : Infinity }];
    });
}

function isIn(areas: Area[], { row, column }: Cell): boolean {
  return areas.some(({ top, left, bottom, right }) => row >= top && row <= bottom && column >= left && column <= right);
}

/** The first row that has a value in most columns. */
function headRowOf(cells: Cell[]): number | undefined {
  const columns = new Set(cells.map(({ column }) => column)).size;
  const end = (cells[0]?.row ?? 0) + HEAD_ROWS;
  const counts = new Map<number, number>();
  for (const { row } of cells) {
    if (row >= end) break;
    counts.set(row, (counts.get(row) ?? 0) + 1);
  }
  return [...counts].find(([, count]) => 2 * count > columns)?.[0];
}

export class Sheet {
  printAreas: Area[] = [];
  /** The rows and columns that every page repeats. */
  titles: Area[] = [];
  readonly hiddenColumns: Area[] = [];
  readonly merged: Area[] = [];
  /** Row by row. Hidden rows have none. */
  readonly #cells: Cell[] = [];

  constructor(readonly name: string) {}

  addCell(row: number, column: number, shown: Shown): void {
    if (shown.text.trim() !== '') this.#cells.push({ row, column, shown });
  }

  hideColumns(left: number, right: number): void {
    const last = this.hiddenColumns.at(-1);
    if (last?.right === left - 1) last.right = right;
    else this.hiddenColumns.push({ top: 0, bottom: Infinity, left, right });
  }

  /** A merged cell shows only its first value. */
  #coveredCells(): Set<Cell> {
    const covered = new Set<Cell>();
    const waiting = this.merged.toSorted((one, other) => other.top - one.top);
    let current: Area[] = [];
    let row = -1;
    for (const cell of this.merged.length > 0 ? this.#cells : []) {
      if (cell.row !== row) {
        row = cell.row;
        while ((waiting.at(-1)?.top ?? Infinity) <= row) current.push(...waiting.splice(-1));
        current = current.filter(({ bottom }) => bottom >= cell.row);
      }
      const isFirst = current.some(({ top, left }) => top === cell.row && left === cell.column);
      if (!isFirst && isIn(current, cell)) covered.add(cell);
    }
    return covered;
  }

  addPassages(add: AddPassage): void {
    const covered = this.#coveredCells();
    const visible = this.#cells.filter((cell) => !isIn(this.hiddenColumns, cell));
    const isPrinted = (cell: Cell): boolean =>
      !covered.has(cell) && (this.printAreas.length === 0 || isIn(this.printAreas, cell));
    const printed = visible.filter(isPrinted);
    const headRow = headRowOf(printed);
    const firstColumn = printed.reduce((first, { column }) => Math.min(first, column), Infinity);
    const ofSheet = ` of ${this.name}`;
    for (const cell of visible) {
      const { row, column, shown } = cell;
      const isTitle = isIn(this.titles, cell);
      if (isPrinted(cell)) {
        const repeatable = isTitle || column === firstColumn || row === headRow;
        const { text, optional, spellings, accepts } = shown;
        add({ text, optional, spellings, accepts, repeatable, place: `cell ${lettersOf(column)}${row + 1}${ofSheet}` });
      } else if (isTitle || /\p{L}/u.test(shown.text)) {
        // A long text may run into the print area.
        add({ text: shown.text, optional: true, repeatable: isTitle });
      }
    }
  }
}
