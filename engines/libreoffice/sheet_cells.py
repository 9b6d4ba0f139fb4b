"""Makes room for every cell: no number prints as ###, and no text is cut by its neighbour, its row or the page.

Columns are widened first, then text is wrapped, then rows grow. Turned text, and cells that shrink their text, stay.
Lengths are in hundredths of a millimetre.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from com.sun.star.util.NumberFormat import DATE

from sheet_fonts import Font, font_of
from sheet_grid import Grid

# A cell's margins, and a little for what the measuring misses.
PADDING = 90
# Longer text reads better when it is wrapped.
WIDEST_COLUMN = 8000
WIDEST_OF_LONG_TABLE = 16000
# A column with more cut texts than this is a long table.
MOST_WRAPPED = 200
# A higher row would not fit a page.
HIGHEST_ROW = 24000
# Enough days to meet the longest names of months and weekdays.
MOST_DATES = 1000


@dataclass
class Run:
    """The filled cells of one column that have the same formatting."""

    column: int
    rows: list[int]
    font: Font
    padding: int
    alignment: str
    wraps: bool
    merged: bool


@dataclass
class Box:
    """The cells in which one value may be drawn."""

    left: int
    top: int
    right: int
    bottom: int


def runs_of(grid: Grid) -> Iterator[Run]:
    fonts: dict[tuple, Font] = {}
    for column, values in grid.values.items():
        cells = grid.sheet.getCellRangeByPosition(column, min(values), column, max(values))
        for alike in cells.getUniqueCellFormatRanges():
            areas = alike.getRangeAddresses()
            rows = [row for area in areas for row in range(area.StartRow, area.EndRow + 1) if row in values]
            if not rows:
                continue
            cell = grid.sheet.getCellByPosition(column, rows[0])
            font = font_of(cell, fonts)
            grid.font_sizes[font.points] += len(rows)
            alignment = cell.HoriJustify.value
            wraps = cell.IsTextWrapped or alignment == "BLOCK"
            is_level = cell.RotateAngle == 0 and cell.Orientation.value == "STANDARD"
            if is_level and alignment != "REPEAT" and (wraps or not cell.ShrinkToFit):
                yield Run(column, rows, font, PADDING + cell.ParaIndent, alignment, wraps, cell.getIsMerged())


def own_box(grid: Grid, run: Run, row: int) -> Box:
    if not run.merged:
        return Box(run.column, row, run.column, row)
    cursor = grid.sheet.createCursorByRange(grid.sheet.getCellByPosition(run.column, row))
    cursor.collapseToMergedArea()
    area = cursor.getRangeAddress()
    grid.reach(area.EndColumn, area.EndRow)
    return Box(area.StartColumn, area.StartRow, area.EndColumn, area.EndRow)


def general_text(value: float) -> str:
    """The format "General" rounds to the column. This much of a number must be left."""
    return f"{value:.2f}".rstrip("0").rstrip(".") if 0.1 <= abs(value) < 1e15 else f"{value:.3g}"


def widen_for_numbers(document: object, grid: Grid, run: Run) -> None:
    values = grid.values[run.column]
    rows = [row for row in run.rows if not isinstance(values[row], str)]
    if not rows:
        return
    key = grid.sheet.getCellByPosition(run.column, rows[0]).NumberFormat
    # Each locale has its block of formats, and "General" is the first.
    is_general = key % 10000 == 0
    if not run.merged:
        row_of = {values[row]: row for row in rows}
        numbers = sorted(value for value in row_of if value is not None)
        is_date = document.getNumberFormats().getByKey(key).Type & DATE
        # The longest number is among those at the ends. An error has no value.
        longest = numbers[:3] + numbers[-(MOST_DATES if is_date else 20) :]
        rows = [row_of[value] for value in (*longest, None) if value in row_of]
    for row in rows:
        text = grid.sheet.getCellByPosition(run.column, row).getString()
        if is_general and values[row] is not None and not text.isalpha():
            text = general_text(values[row])
        box = own_box(grid, run, row)
        grid.widen(run.column, run.font.width(text) + run.padding - grid.span(box.left + 1, box.right))


class Texts:
    """Finds and mends the cut texts of one sheet."""

    def __init__(self, grid: Grid, page_width: float) -> None:
        self.grid = grid
        self.edge = self.last_printed_column(page_width)
        self.all_fit = True

    def last_printed_column(self, page_width: float) -> int:
        """Text may run on to the end of the print area, else of the table or the first page."""
        grid = self.grid
        column = grid.reach_column
        limit = max((area.EndColumn for area in grid.print_areas), default=grid.last_column)
        used = grid.span(grid.left, column)
        while column < limit and used + grid.width(column + 1) <= page_width:
            column += 1
            used += grid.width(column)
        return column

    def spill(self, run: Run, row: int, step: int, wanted: float) -> tuple[int, float]:
        """Goes over the empty cells on one side. Answers with the last column that it took, and the room still wanted."""
        column = run.column
        while wanted > 0 and self.grid.left <= column + step <= self.edge and self.is_free(column + step, row):
            column += step
            wanted -= self.grid.width(column)
        return column, wanted

    def is_free(self, column: int, row: int) -> bool:
        if self.grid.is_filled(column, row):
            return False
        if not self.grid.may_be_merged(row):
            return True
        cursor = self.grid.sheet.createCursorByRange(self.grid.sheet.getCellByPosition(column, row))
        cursor.collapseToMergedArea()
        area = cursor.getRangeAddress()
        return area.StartColumn == area.EndColumn and area.StartRow == area.EndRow

    def cut_cells(self, run: Run) -> Iterator[tuple[int, Box, float]]:
        """Each text that lacks room: its row, the room that it has, and how much more it wants."""
        grid = self.grid
        values = grid.values[run.column]
        room = grid.width(run.column) - run.padding + PADDING / 2
        for row in run.rows:
            text = values[row]
            if not isinstance(text, str) or (wanted := run.font.width(text.rstrip()) - room) <= 0:
                continue
            box = own_box(grid, run, row)
            if run.merged:
                wanted -= grid.span(box.left + 1, box.right)
            elif run.alignment == "RIGHT":
                box.left, wanted = self.spill(run, row, -1, wanted)
            elif run.alignment == "CENTER":
                wanted = 2 * max(self.spill(run, row, step, wanted / 2)[1] for step in (-1, 1))
            else:
                box.right, wanted = self.spill(run, row, 1, wanted)
                grid.reach(box.right, row)
            if wanted > 0:
                yield row, box, wanted

    def widen(self, run: Run, keeps_layout: bool) -> None:
        """For the texts that have only their own cell. The others have room to wrap in, unless they are many."""
        grid = self.grid
        cells = list(self.cut_cells(run))
        if len(cells) > MOST_WRAPPED:
            # Wrapping so many is slow, so the column may take most of a page.
            grid.widen(run.column, min(self.longest(run) + 2 * run.padding, WIDEST_OF_LONG_TABLE))
            return
        cut = [(row, wanted) for row, box, wanted in cells if box.left == box.right]
        if not cut:
            return
        if keeps_layout:
            words = (word for row, _ in cut for word in grid.values[run.column][row].split())
            width = max(map(run.font.width, words), default=0) + run.padding
            # Three lines at most, where the column may be that wide.
            width = max(width, (grid.width(run.column) + max(wanted for _, wanted in cut)) / 3)
        else:
            width = grid.width(run.column) + max(wanted for _, wanted in cut) + PADDING
        grid.widen(run.column, min(width, WIDEST_COLUMN))

    def longest(self, run: Run) -> float:
        values = map(self.grid.values[run.column].get, run.rows)
        return max(run.font.width(value) for value in values if isinstance(value, str))

    def wrap(self, run: Run) -> None:
        for row, box, _ in list(self.cut_cells(run)):
            cells = self.grid.sheet.getCellRangeByPosition(box.left, box.top, box.right, box.bottom)
            if not run.merged and box.left == run.column < box.right:
                cells.merge(True)
            elif not run.merged:
                box = own_box(self.grid, run, row)
            self.grid.sheet.getCellByPosition(run.column, row).IsTextWrapped = True
            self.heighten(run, row, box)

    def heighten_wrapped(self, run: Run) -> None:
        values = self.grid.values[run.column]
        for row in run.rows:
            if isinstance(values[row], str):
                self.heighten(run, row, own_box(self.grid, run, row))

    def heighten(self, run: Run, row: int, box: Box) -> None:
        grid = self.grid
        room = max(grid.span(box.left, box.right) - run.padding + PADDING / 4, PADDING)
        lines = run.font.count_lines(grid.values[run.column][row], room)
        if lines == 1:
            return
        lacking = lines * run.font.line_height - grid.height(box.top, box.bottom)
        # Letters do not fill their line.
        if lacking > run.font.line_height / 3:
            properties = grid.sheet.getRows().getByIndex(row)
            height = properties.Height + lacking + PADDING
            properties.Height = int(min(height, HIGHEST_ROW))
            self.all_fit &= height <= HIGHEST_ROW


def show_whole_cells(document: object, grid: Grid, page_width: float, keeps_layout: bool) -> bool:
    """Answers whether every text has found room."""
    runs = list(runs_of(grid))
    for run in runs:
        widen_for_numbers(document, grid, run)
    texts = Texts(grid, page_width)
    unwrapped = [run for run in runs if not run.wraps]
    for run in unwrapped:
        if not run.merged:
            texts.widen(run, keeps_layout)
    # The wider columns have moved the page's edge.
    texts = Texts(grid, page_width)
    for run in unwrapped:
        texts.wrap(run)
    for run in runs:
        if run.wraps:
            texts.heighten_wrapped(run)
    return texts.all_fit
