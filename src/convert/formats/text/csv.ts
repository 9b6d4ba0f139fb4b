import { checkLimit } from '../../limits.ts';
import type { FilePart } from '../../parts/part.ts';
import type { Pdf } from '../../pdf/document.ts';
import { paperSize, type Size } from '../../pdf/pages/paper.ts';
import { MARGIN, type Block, type Cell } from '../../pdf/typeset/blocks.ts';
import { widthOf } from '../../pdf/typeset/line-breaks.ts';
import { LEADING } from '../../pdf/typeset/sheet.ts';
import { CELL_PADDING, ROW_PADDING } from '../../pdf/typeset/table.ts';
import type { FormatContext } from '../format.ts';
import { readRecords } from './csv-records.ts';
import { readText } from './decode.ts';
import { checkTextSize, renderBlocks } from './pages.ts';

interface Column {
  /** Its place in the rows; none for the column of row numbers. */
  index?: number;
  /** The width of its widest cell, in font sizes. */
  ems: number;
  numeric: boolean;
}

/** `wrapAt` is the width, in font sizes, beyond which a column may be made to wrap. */
interface Fit {
  landscape: boolean;
  size: number;
  wrapAt: number;
}

// Smaller type would not survive printing and scanning.
const TIGHTEST: Fit = { landscape: true, size: 7, wrapAt: 16 };
const FITS: Fit[] = [
  { landscape: false, size: 9, wrapAt: 28 },
  { landscape: true, size: 9, wrapAt: 28 },
  { landscape: true, size: 8, wrapAt: 22 },
  TIGHTEST,
];
const NUMBER = /^[-+−(\p{Sc} ]*\d[\d.,'\s]*[-%)\p{Sc} ]*$/u;

function measure(rows: string[][]): Column[] {
  const columns: Column[] = [];
  for (const [line, row] of rows.entries()) {
    for (const [index, text] of row.entries()) {
      const column = (columns[index] ??= { index, ems: 0, numeric: true });
      column.ems = Math.max(column.ems, widthOf({ text, size: 1, bold: line === 0 }));
      if (line > 0 && text && !NUMBER.test(text)) column.numeric = false;
    }
  }
  return columns;
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function leastWidth({ ems }: Column, { size, wrapAt }: Fit): number {
  return Math.min(ems, wrapAt) * size + 2 * CELL_PADDING;
}

function spareWidth(columns: Column[], fit: Fit, paper: Size): number {
  return paper[fit.landscape ? 1 : 0] - 2 * MARGIN - total(columns.map((column) => leastWidth(column, fit)));
}

/** Spare room goes first to the columns that wrap, then to all alike, up to a comfortable gap. */
function widthsOf(columns: Column[], fit: Fit, paper: Size): number[] {
  const spare = Math.max(0, spareWidth(columns, fit, paper));
  const lacks = columns.map(({ ems }) => Math.max(0, ems - fit.wrapAt) * fit.size);
  const granted = Math.min(spare, total(lacks));
  const gap = Math.min(2 * fit.size, (spare - granted) / columns.length);
  return columns.map(
    (column, at) => leastWidth(column, fit) + gap + (granted && (granted * (lacks[at] ?? 0)) / total(lacks)),
  );
}

/** Each group fits across the page, and opens with row numbers by which to match it with the others. */
function groupsOf(columns: Column[], rowCount: number, paper: Size): Column[][] {
  const numbers: Column = { ems: widthOf({ text: String(rowCount), size: 1, bold: true }), numeric: true };
  const groups: Column[][] = [];
  for (const column of columns) {
    const last = groups.at(-1);
    if (last && spareWidth([...last, column], TIGHTEST, paper) >= 0) last.push(column);
    else groups.push([numbers, column]);
  }
  return groups;
}

function tableOf(rows: string[][], columns: Column[], fit: Fit, paper: Size): Block {
  const widths = widthsOf(columns, fit, paper);
  const cellsOf = (row: string[], line: number): Cell[] =>
    columns.map(({ index, numeric }, at) => ({
      ...(index === undefined ? { text: String(line || '#'), color: '#666666' } : { text: row[index] ?? '' }),
      ...(numeric ? { align: 'right' } : {}),
      width: widths[at] ?? 0,
      size: fit.size,
      bold: line === 0,
    }));
  return {
    type: 'table',
    rows: rows.map((row, line) => ({
      cells: cellsOf(row, line),
      ...(line === 0 ? { header: true, background: '#e9ecef' } : { border: '#d0d4d9' }),
    })),
  };
}

/** If no cell wraps. With this, a table that is too long is refused before it is laid out. */
function rowsOnPage({ landscape, size }: Fit, paper: Size): number {
  return Math.floor((paper[landscape ? 0 : 1] - 2 * MARGIN) / (size * LEADING + 2 * ROW_PADDING));
}

export async function render(part: FilePart, context: FormatContext): Promise<Pdf> {
  checkTextSize(part, context);
  const { limits } = context.workspace;
  const paper = paperSize(context.options.pageSize);
  const mostRows = Math.max(...FITS.map((candidate) => rowsOnPage(candidate, paper)));
  const checkRows = (count: number): void => checkLimit(limits, 'maxPages', count / mostRows);
  const { title, rows } = readRecords(await readText(part, context), checkRows);
  const columns = measure(rows);
  const whole = FITS.find((candidate) => spareWidth(columns, candidate, paper) >= 0);
  const groups = whole ? [columns] : groupsOf(columns, rows.length, paper);
  const fit = whole ?? TIGHTEST;
  checkLimit(limits, 'maxPages', (groups.length * rows.length) / rowsOnPage(fit, paper));
  const blocks: Block[] = title.map((text) => ({ type: 'text', text, bold: true }));
  for (const group of groups) {
    if (blocks.length > 0) blocks.push({ type: 'space', height: 2 * fit.size });
    blocks.push(tableOf(rows, group, fit, paper));
  }
  return (await renderBlocks(blocks, part, context, fit)).pdf;
}
