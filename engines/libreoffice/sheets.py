"""Readies a workbook for paper, as docs/workbooks.md describes."""

from com.sun.star.uno import Exception as UnoError

from omissions import Findings
from sheet_cells import show_whole_cells
from sheet_grid import Grid
from sheet_headers import fix_header_fields
from sheet_locale import Formats
from sheet_pages import Pages


def is_recalculated(sheet: object) -> bool:
    """Whether a formula is left that gives another value each time."""
    search = sheet.createSearchDescriptor()
    search.SearchRegularExpression = True
    search.SearchString = r"^\{?=.*\b(TODAY|NOW|RAND|RANDBETWEEN|CELL|INFO)\("
    return sheet.findFirst(search) is not None


def lay_out(document: object, sheet: object, fit_to_width: bool) -> bool:
    """Answers whether every text has found room."""
    try:
        grid = Grid(sheet)
        pages = Pages(document, grid)
        all_fit = show_whole_cells(document, grid, pages.width_for_cells(), pages.has_own_settings)
        pages.arrange(fit_to_width)
        return all_fit
    except UnoError:
        # A sheet that refuses a change can still be printed as it is.
        return False


def prepare(document: object, request: dict) -> Findings:
    # The document is open for reading only, and is never saved.
    document.IsChangeReadOnlyEnabled = True
    document.IsUndoEnabled = False
    sheets = [sheet for sheet in document.getSheets() if sheet.IsVisible]
    formats = Formats(document, request["locale"])
    formats.localize(sheets)
    fix_header_fields(document, formats, {sheet.PageStyle for sheet in sheets}, request["name"])
    for sheet in sheets:
        # The formulas of a locked XLS file could not be taken out.
        if request.get("password") and is_recalculated(sheet):
            yield "recalculated", sheet.getName()
        if not lay_out(document, sheet, request["fitSheetsToWidth"]):
            yield "cutCells", sheet.getName()
