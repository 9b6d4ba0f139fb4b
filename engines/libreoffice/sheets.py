"""Readies a workbook for paper, as docs/workbooks.md describes."""

from sheet_cells import show_whole_cells
from sheet_grid import Grid
from sheet_headers import fix_header_fields
from sheet_locale import Formats
from sheet_pages import Pages


def prepare(document: object, request: dict) -> list[tuple[str, str]]:
    """Answers with findings, as omissions.py does."""
    # The document is open for reading only, and is never saved.
    document.IsChangeReadOnlyEnabled = True
    document.IsUndoEnabled = False
    sheets = [sheet for sheet in document.getSheets() if sheet.IsVisible]
    formats = Formats(document, request["locale"])
    formats.localize(sheets)
    fix_header_fields(document, formats, {sheet.PageStyle for sheet in sheets}, request["name"])
    findings = []
    for sheet in sheets:
        # The formulas of a locked XLS or ODS file could not be taken out.
        if request.get("password") and recalculated(sheet):
            findings.append(("recalculated", sheet.getName()))
        grid = Grid(sheet)
        pages = Pages(document, grid)
        if not show_whole_cells(document, grid, pages.width_for_cells(), pages.has_own_settings):
            findings.append(("cutCells", sheet.getName()))
        pages.arrange(request["fitSheetsToWidth"])
    return findings


def recalculated(sheet: object) -> bool:
    """Whether a formula is left that gives another value each time."""
    search = sheet.createSearchDescriptor()
    search.SearchRegularExpression = True
    search.SearchString = r"^\{?=.*\b(TODAY|NOW|RAND|RANDBETWEEN|CELL|INFO)\("
    return sheet.findFirst(search) is not None
