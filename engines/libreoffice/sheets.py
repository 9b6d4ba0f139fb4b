"""Readies a workbook for paper."""


def fit_to_width(document: object) -> None:
    styles = document.getStyleFamilies().getByName("PageStyles")
    for name in {sheet.PageStyle for sheet in document.getSheets()}:
        style = styles.getByName(name)
        style.ScaleToPagesX = 1
        style.ScaleToPagesY = 0


def prepare(document: object, request: dict) -> list[tuple[str, str]]:
    """Answers with findings, as omissions.py does."""
    if request["fitSheetsToWidth"]:
        fit_to_width(document)
    return []
