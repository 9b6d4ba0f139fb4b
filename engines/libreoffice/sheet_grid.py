"""The cells of one sheet that are printed, read a column at a time: a call for each cell would take too long."""

from collections import Counter

from omissions import CONTENT

# Merged cells are looked for in so many rows at once.
BLOCK = 256

Value = str | float | None


class Grid:
    """Rows and columns count from 0. Lengths are in hundredths of a millimetre."""

    def __init__(self, sheet: object) -> None:
        self.sheet = sheet
        self.print_areas = sheet.getPrintAreas()
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.getRangeAddress()
        self.left = min((area.StartColumn for area in self.print_areas), default=0)
        self.top = min((area.StartRow for area in self.print_areas), default=0)
        # These include cells that have only a border or a colour.
        self.right = min(end.EndColumn, max((area.EndColumn for area in self.print_areas), default=end.EndColumn))
        self.bottom = min(end.EndRow, max((area.EndRow for area in self.print_areas), default=end.EndRow))
        self.columns = sheet.getColumns()
        self.last_column = self.columns.getCount() - 1
        self.merged_blocks: dict[int, bool] = {}
        self.widths: dict[int, int] = {}
        # For each column with content, its values by row. Empty and hidden cells are left out.
        self.values: dict[int, dict[int, Value]] = {}
        if self.top <= self.bottom:
            for column in range(self.left, self.right + 1):
                if self.width(column) and (values := self.read(column)):
                    self.values[column] = values
        # The last cell that content reaches. Merged cells and long texts move it on.
        self.reach_column = max(self.values, default=self.left)
        self.reach_row = max((max(values) for values in self.values.values()), default=self.top)
        # How many cells have each size of font.
        self.font_sizes: Counter[float] = Counter()

    def read(self, column: int) -> dict[int, Value]:
        cells = self.sheet.getCellRangeByPosition(column, self.top, column, self.bottom)
        filled = cells.queryContentCells(CONTENT).getRangeAddresses()
        if not filled:
            return {}
        first, last = min(area.StartRow for area in filled), max(area.EndRow for area in filled)
        cells = self.sheet.getCellRangeByPosition(column, first, column, last)
        data = cells.getDataArray()
        return {
            row: value
            for area in cells.queryVisibleCells().getRangeAddresses()
            for row in range(area.StartRow, area.EndRow + 1)
            if (value := data[row - first][0]) != ""
        }

    def is_filled(self, column: int, row: int) -> bool:
        return row in self.values.get(column, ())

    def may_be_merged(self, row: int) -> bool:
        """Whether a merged cell starts in this row's block, or the one above it."""
        block = row // BLOCK
        if block not in self.merged_blocks:
            first, last = max(0, block - 1) * BLOCK, (block + 1) * BLOCK - 1
            self.merged_blocks[block] = self.sheet.getCellRangeByPosition(0, first, self.right, last).getIsMerged()
        return self.merged_blocks[block]

    def width(self, column: int) -> int:
        """A hidden column has none."""
        if column not in self.widths:
            properties = self.columns.getByIndex(column)
            self.widths[column] = properties.Width if properties.IsVisible else 0
        return self.widths[column]

    def span(self, first: int, last: int) -> int:
        return sum(map(self.width, range(first, last + 1)))

    def widen(self, column: int, width: float) -> None:
        if width > self.width(column):
            self.widths[column] = int(width) + 1
            self.columns.getByIndex(column).Width = self.widths[column]

    def height(self, first: int, last: int) -> int:
        return self.sheet.getCellRangeByPosition(0, first, 0, last).Size.Height

    def reach(self, column: int, row: int) -> None:
        self.reach_column = max(self.reach_column, column)
        self.reach_row = max(self.reach_row, row)
