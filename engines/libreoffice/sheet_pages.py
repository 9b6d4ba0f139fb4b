"""Spreads one sheet over pages: turns and shrinks a wide one, repeats its labels, and drops the empty pages at its end.

Lengths are in hundredths of a millimetre.
"""

import contextlib
import math

from com.sun.star.beans import PropertyVetoException, UnknownPropertyException
from com.sun.star.lang import IllegalArgumentException
from com.sun.star.table import CellRangeAddress

from omissions import items
from sheet_grid import Grid

# The sheet's commonest font is not shrunk below this.
LEGIBLE_POINTS = 7
# A sheet that fits at this scale is not turned.
SLIGHT_SHRINKING = 0.85
# The row of headings is looked for among so many.
HEAD_ROWS = 10


class Pages:
    """Is made before the cells change, so that it knows what the author set up."""

    def __init__(self, document: object, grid: Grid) -> None:
        self.document = document
        self.grid = grid
        self.sheet = grid.sheet
        self.styles = document.getStyleFamilies().getByName("PageStyles")
        self.style = self.styles.getByName(self.sheet.PageStyle)
        style = self.style
        self.fits_itself = bool(style.ScaleToPages or style.ScaleToPagesX or style.ScaleToPagesY)
        self.scale = (style.PageScale or 100) / 100
        has_breaks = grid.right > 0 and any(self.has_manual_breaks())
        has_titles = self.sheet.getPrintTitleColumns() or self.sheet.getPrintTitleRows()
        is_scaled = self.fits_itself or self.scale != 1
        self.has_own_settings = bool(grid.print_areas or has_titles or has_breaks or is_scaled or style.IsLandscape)
        self.first_width = grid.span(grid.left, grid.right)

    def has_manual_breaks(self) -> list[bool]:
        return [self.grid.columns.getByIndex(column).IsManualPageBreak for column in range(self.grid.right + 1)]

    def paper_width(self) -> int:
        return self.style.Width - self.style.LeftMargin - self.style.RightMargin

    def width_for_cells(self) -> float:
        return self.paper_width() / self.scale

    def arrange(self, fit_to_width: bool) -> None:
        self.reach_drawings()
        width = self.drop_empty_columns()
        if fit_to_width:
            self.fit_to_width()
        elif width > self.width_for_cells() and not self.fits_itself:
            if not self.has_own_settings:
                self.arrange_wide(width)
            elif self.first_width <= self.width_for_cells() < self.grid.span(self.grid.left, self.grid.right):
                # It was one page wide until its columns were widened.
                self.shrink(width)
        self.drop_empty_rows()

    def reach_drawings(self) -> None:
        """Pictures, charts and comments are content too."""
        grid = self.grid
        for note in items(self.sheet.getAnnotations()):
            grid.reach(note.getPosition().Column, note.getPosition().Row)
        corners = [(shape.getPosition(), shape.getSize()) for shape in items(self.sheet.getDrawPage())]
        if not corners:
            return
        # A sheet that runs from right to left has negative positions.
        right = max(max(abs(start.X), abs(start.X + size.Width)) for start, size in corners)
        bottom = max(start.Y + size.Height for start, size in corners)
        column, used = 0, grid.width(0)
        while used < right and column < grid.last_column:
            column += 1
            used += grid.width(column)
        grid.reach(column, self.row_at(bottom))

    def row_at(self, depth: float) -> int:
        low, high = 0, self.sheet.getRows().getCount() - 1
        while low < high:
            middle = (low + high) // 2
            if 0 <= self.grid.height(0, middle) < depth:
                low = middle + 1
            else:
                high = middle
        return low

    def drop_empty_columns(self) -> int:
        """Answers with the width of what is printed."""
        grid = self.grid
        if grid.print_areas:
            return max(grid.span(area.StartColumn, min(area.EndColumn, grid.right)) for area in grid.print_areas)
        if grid.span(grid.reach_column + 1, grid.right) > self.width_for_cells():
            grid.right = grid.reach_column
            self.sheet.setPrintAreas((self.area(0, 0, grid.right, max(grid.bottom, grid.reach_row)),))
        return grid.span(0, max(grid.right, grid.reach_column))

    def drop_empty_rows(self) -> None:
        """Empty rows with borders fill the last page that has content, and no more."""
        grid = self.grid
        areas = self.sheet.getPrintAreas() or (self.area(0, 0, grid.last_column, grid.bottom),)
        if len(areas) > 1 or grid.bottom <= grid.reach_row:
            return
        if grid.height(grid.reach_row + 1, grid.bottom) < self.style.Height:
            return
        breaks = (each.Position for each in self.sheet.getRowPageBreaks())
        areas[0].EndRow = next((row - 1 for row in breaks if row > grid.reach_row), areas[0].EndRow)
        self.sheet.setPrintAreas(areas)

    def arrange_wide(self, width: int) -> None:
        if self.paper_width() / width < max(SLIGHT_SHRINKING, self.smallest_scale()):
            style = self.own_style()
            style.Width, style.Height = max(style.Width, style.Height), min(style.Width, style.Height)
            style.IsLandscape = True
        if width > self.paper_width():
            self.shrink(width)

    def smallest_scale(self) -> float:
        [(points, _)] = self.grid.font_sizes.most_common(1) or [(10, 0)]
        return min(self.scale, LEGIBLE_POINTS / max(points, 1))

    def shrink(self, width: int) -> None:
        if self.paper_width() / width >= self.smallest_scale():
            # Rounded down with a little to spare, or the last column could still slip off.
            self.own_style().PageScale = max(10, math.floor(99.5 * self.paper_width() / width))
            return
        self.own_style().PageScale = max(10, math.ceil(100 * self.smallest_scale()))
        self.repeat_labels()

    def fit_to_width(self) -> None:
        self.style.ScaleToPagesX = 1
        self.style.ScaleToPagesY = 0

    def repeat_labels(self) -> None:
        """The first column with content, and the first row that has a value in most columns."""
        grid, sheet = self.grid, self.sheet
        if not grid.values:
            return
        column = min(grid.values)
        if not sheet.getPrintTitleColumns() and grid.width(column) < self.paper_width() / 2:
            sheet.setTitleColumns(self.area(column, 0, column, 0))
            sheet.setPrintTitleColumns(True)
        first = min(min(values) for values in grid.values.values())
        for row in range(first, first + HEAD_ROWS):
            if 2 * sum(row in values for values in grid.values.values()) > len(grid.values):
                if not sheet.getPrintTitleRows() and grid.height(row, row) < self.style.Height / 4:
                    sheet.setTitleRows(self.area(0, row, 0, row))
                    sheet.setPrintTitleRows(True)
                return

    def area(self, left: int, top: int, right: int, bottom: int) -> CellRangeAddress:
        return CellRangeAddress(self.sheet.getRangeAddress().Sheet, left, top, right, bottom)

    def own_style(self) -> object:
        """The sheet's page style, which is copied first if other sheets share it."""
        if sum(sheet.PageStyle == self.sheet.PageStyle for sheet in self.document.getSheets()) == 1:
            return self.style
        name = f"{self.sheet.PageStyle} {self.sheet.getName()}"
        while self.styles.hasByName(name):
            name += "+"
        copy = self.document.createInstance("com.sun.star.style.PageStyle")
        self.styles.insertByName(name, copy)
        for each in self.style.getPropertySetInfo().getProperties():
            # Some cannot be written, and of the three ways to scale only the one in use may be.
            with contextlib.suppress(PropertyVetoException, UnknownPropertyException, IllegalArgumentException):
                value = self.style.getPropertyValue(each.Name)
                if value is not None and not each.Name.startswith("ScaleTo") and value != copy.getPropertyValue(each.Name):
                    copy.setPropertyValue(each.Name, value)
        self.sheet.PageStyle = name
        self.style = copy
        return copy
