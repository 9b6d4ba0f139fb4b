import { key } from '../file/objects.ts';
import type { Tag } from '../tags/writer.ts';
import type { Cell, Row } from './blocks.ts';
import { linesOf, type Line } from './line-breaks.ts';
import { LEADING, type Sheet, type Span } from './sheet.ts';

/** On either side of a cell's text; a cell's `width` includes it. */
export const CELL_PADDING = 4;
export const ROW_PADDING = 2.5;
// What a cell without a width gets even if the others leave nothing.
const NARROWEST_CELL = 40;
// A row up to this share of a page moves to the next page whole; a header up to this share is repeated.
const KEPT_SHARE = 1 / 3;

interface SetRow {
  row: Row;
  span: Span;
  cells: { cell: Cell; span: Span; lines: Line[] }[];
}

function widthsOf(cells: Cell[], room: number): number[] {
  const fixed = cells.reduce((sum, { width = 0 }) => sum + width, 0);
  const open = cells.filter(({ width }) => width === undefined).length;
  const share = open && Math.max(NARROWEST_CELL, (room - fixed) / open);
  const scale = Math.min(1, room / (fixed + open * share));
  return cells.map(({ width = share }) => width * scale);
}

/** In a table without backgrounds, the outer text stands flush with the text around it. */
function setRow(sheet: Sheet, row: Row, flush: boolean): SetRow {
  const widths = widthsOf(row.cells, sheet.span.width);
  let edge = sheet.span.left;
  const cells = row.cells.map((cell, at) => {
    const width = widths[at] ?? 0;
    const before = (flush && at === 0 ? 0 : CELL_PADDING) + Math.min(cell.indent ?? 0, width / 2);
    const after = flush && at === widths.length - 1 ? 0 : CELL_PADDING;
    const span = { left: edge + before, width: width - before - after };
    edge += width;
    return { cell, span, lines: [...linesOf(cell, span.width, sheet.layout.region)] };
  });
  return { row, cells, span: { left: sheet.span.left, width: edge - sheet.span.left } };
}

function heightOf({ cells }: SetRow): number {
  return 2 * ROW_PADDING + Math.max(0, ...cells.map(({ lines }) => lines.length * (lines[0]?.size ?? 0) * LEADING));
}

/** The lines that fit the height, at least one of each cell, and the rest. */
function split(set: SetRow, height: number): [SetRow, SetRow] {
  const fitting = ([first]: Line[]): number =>
    Math.max(1, Math.floor((height - 2 * ROW_PADDING) / ((first?.size ?? 1) * LEADING)));
  return [
    { ...set, cells: set.cells.map((cell) => ({ ...cell, lines: cell.lines.slice(0, fitting(cell.lines)) })) },
    { ...set, cells: set.cells.map((cell) => ({ ...cell, lines: cell.lines.slice(fitting(cell.lines)) })) },
  ];
}

/** The element of each cell. The last one spans the columns that its row lacks. */
function tagRow(sheet: Sheet, table: Tag | undefined, { cells, header }: Row, columns: number): (Tag | undefined)[] {
  if (!table) return [];
  const row = sheet.tag('TR', table);
  return cells.map((_, at) => {
    const tag = sheet.tag(header ? 'TH' : 'TD', row);
    const ColSpan = at === cells.length - 1 && cells.length < columns ? columns - at : undefined;
    const attributes = { O: 'Table', Scope: header ? 'Column' : undefined, ColSpan };
    if (header || ColSpan) tag?.dict.set(key('A'), tag.dict.context.obj(attributes));
    return tag;
  });
}

/** A repeated header has no `tags`, so that it is read once. */
function drawRow(sheet: Sheet, set: SetRow, tags: (Tag | undefined)[] = []): void {
  const { background, border, link } = set.row;
  const height = heightOf(set);
  if (background) sheet.fill(background, set.span, sheet.top, height);
  if (link !== undefined) sheet.link(link, set.span, height);
  for (const [column, { cell, span, lines }] of set.cells.entries()) {
    const top = sheet.top + ROW_PADDING;
    lines.forEach((line, at) => sheet.write(line, cell, span, top + at * line.size * LEADING, tags[column]));
  }
  sheet.top += height;
  if (border) sheet.rule(border, set.span);
}

export function drawTable(sheet: Sheet, rows: Row[]): void {
  const flush = rows.every(({ background }) => !background);
  const kept = sheet.capacity * KEPT_SHARE;
  const table = rows.length > 0 ? sheet.tag('Table') : undefined;
  const columns = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const headers: SetRow[] = [];
  const turn = (): void => {
    sheet.turn();
    if (headers.reduce((sum, header) => sum + heightOf(header), 0) > kept) return;
    for (const header of headers) drawRow(sheet, header);
  };
  for (const row of rows) {
    const whole = setRow(sheet, row, flush);
    const tags = tagRow(sheet, table, row, columns);
    // A header alone at the foot of a page would head nothing.
    if (Math.min(kept, heightOf(whole) * (row.header ? 2 : 1)) > sheet.room) turn();
    let rest = whole;
    while (heightOf(rest) > sheet.room) {
      const [first, others] = split(rest, sheet.room);
      rest = first;
      if (others.cells.every(({ lines }) => lines.length === 0)) break;
      drawRow(sheet, first, tags);
      turn();
      rest = others;
    }
    drawRow(sheet, rest, tags);
    if (row.header) headers.push(whole);
  }
}
