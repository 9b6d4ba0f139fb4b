// Reads the cells of XLS, XLSB and Excel's XML of 2003 with SheetJS, which holds the whole workbook in memory.
// It gives neither page headers nor shapes, so words that the pages add are not reported.
import { readFile } from 'node:fs/promises';
import { read as readWorkbook, type CellObject, type WorkSheet } from '@e965/xlsx';
import { UNKNOWN_TEXT, type Read } from '../stored.ts';
import { areasOf, Sheet } from './sheet.ts';
import { Values, type Shown } from './values.ts';

const OPTIONS = { dense: true, cellNF: true, cellStyles: true, cellHTML: false };

function shownOf({ t: type, v: value, z: format, w: text = '' }: CellObject, values: Values): Shown {
  const code = typeof format === 'string' ? format : 'General';
  if (type === 's') return values.text(String(value ?? ''), code);
  if (type !== 'n' || !Number.isFinite(value)) return { text: type === 'z' ? '' : text };
  // A sheet may hide its zeros, and a formula's 0 may only stand in for a value.
  return { ...values.number(Number(value), code), optional: value === 0 };
}

function addCells(from: WorkSheet, sheet: Sheet, values: Values): void {
  from['!cols']?.forEach((column, at) => {
    if (column.hidden || column.width === 0) sheet.hideColumns(at, at);
  });
  for (const { s, e } of from['!merges'] ?? []) sheet.merged.push({ top: s.r, left: s.c, bottom: e.r, right: e.c });
  from['!data']?.forEach((cells, row) => {
    if (from['!rows']?.[row]?.hidden) return;
    cells.forEach((cell, column) => sheet.addCell(row, column, shownOf(cell, values)));
  });
}

export const read: Read = async ({ path, options }, add) => {
  const { SheetNames, Sheets, Workbook } = readWorkbook(await readFile(path), OPTIONS);
  const values = new Values(options.locale);
  values.date1904 = Boolean(Workbook?.WBProps?.date1904);
  add(UNKNOWN_TEXT);
  for (const [index, name] of SheetNames.entries()) {
    const from = Sheets[name];
    if (!from || from['!type'] === 'chart' || Workbook?.Sheets?.[index]?.Hidden) continue;
    const sheet = new Sheet(name);
    const area = Workbook?.Names?.find((defined) => defined.Name.endsWith('Print_Area') && defined.Sheet === index);
    sheet.printAreas = areasOf(area?.Ref ?? '');
    addCells(from, sheet, values);
    sheet.addPassages(add);
  }
};
