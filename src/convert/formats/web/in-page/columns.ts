/// <reference lib="dom" />

export type SplitColumns = typeof splitColumns;

/**
 * Replaces a table by several, one below the other, each with as many of its columns as fit the room. In a table of
 * many columns each repeats the first, which says what a row is about.
 */
export function splitColumns(table: HTMLTableElement, room: number): HTMLTableElement[] {
  // The proofreader allows for the repetition from this many columns on.
  const MANY_COLUMNS = 6;
  const rows = Array.from(table.rows);
  const spacing = parseFloat(getComputedStyle(table).borderSpacing) || 0;

  const widths: number[] = [];
  const firstColumnOf = new Map<HTMLTableCellElement, number>();
  /** For each column, the first row that no cell from above reaches. */
  const freeFrom: number[] = [];
  rows.forEach((row, rowIndex) => {
    let column = 0;
    for (const cell of Array.from(row.cells)) {
      while ((freeFrom[column] ?? 0) > rowIndex) column++;
      firstColumnOf.set(cell, column);
      const share = cell.getBoundingClientRect().width / cell.colSpan + spacing;
      for (const end = column + cell.colSpan; column < end; column++) {
        freeFrom[column] = rowIndex + (cell.rowSpan || rows.length);
        if (cell.colSpan === 1 || widths[column] === undefined) widths[column] = share;
      }
    }
  });

  const [keyWidth = 0] = widths;
  const repeatsKey = widths.length >= MANY_COLUMNS && keyWidth < room / 3;
  const starts = [0];
  let used = 0;
  widths.forEach((width, column) => {
    if (column > 0 && used + width > room) {
      starts.push(column);
      used = repeatsKey ? keyWidth : 0;
    }
    used += width;
  });
  if (starts.length === 1) return [table];

  /** What a row has in the columns from `start` to before `end`. A cell's content stands where the cell begins. */
  const cellsOf = (row: HTMLTableRowElement, start: number, end: number): HTMLTableCellElement[] => {
    const cells = Array.from(row.cells);
    const isLong = cells.reduce((sum, { colSpan }) => sum + colSpan, 0) >= MANY_COLUMNS;
    return cells.flatMap((cell) => {
      const first = firstColumnOf.get(cell) ?? 0;
      const isKey = repeatsKey && start > 0 && first === 0;
      const span = Math.max(0, Math.min(end, first + cell.colSpan) - Math.max(start, first)) + Number(isKey);
      if (span === 0) return [];
      const copy = cell.cloneNode(first >= start || (isKey && isLong)) as HTMLTableCellElement;
      copy.colSpan = span;
      return [copy];
    });
  };

  const groups = starts.map((start, index) => {
    const group = table.cloneNode() as HTMLTableElement;
    if (index === 0 && table.caption) group.append(table.caption);
    if (index > 0) group.style.setProperty('margin-top', '1em', 'important');
    group.style.setProperty('float', 'none', 'important');
    for (const section of Array.from(table.querySelectorAll<HTMLTableSectionElement>(':scope > :has(> tr)'))) {
      const sectionCopy = group.appendChild(section.cloneNode());
      for (const row of Array.from(section.rows)) {
        const rowCopy = sectionCopy.appendChild(row.cloneNode() as HTMLElement);
        rowCopy.append(...cellsOf(row, start, starts[index + 1] ?? widths.length));
      }
    }
    return group;
  });
  table.replaceWith(...groups);
  return groups;
}
