"""Finds what a document holds and its PDF will not show. Each finding is a kind and the name of its place."""

from collections.abc import Iterator

from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, STRING, VALUE

Findings = Iterator[tuple[str, str]]

CONTENT = VALUE | DATETIME | STRING | FORMULA
# Formulas and charts, which their pictures show whole.
SHOWN_WHOLE = ("078B7ABA-54FC-457F-8551-6147E776A997", "12DCAE26-281F-416F-A234-C3086127382E")
NOTE_SHAPES = ("NotesShape", "drawing.TextShape")


def items(container: object) -> Iterator[object]:
    return (container.getByIndex(index) for index in range(container.getCount()))


def is_linked(picture: object) -> bool:
    graphic = picture.getPropertyValue("Graphic")
    return graphic is None or bool(getattr(graphic, "OriginURL", ""))


def of_shapes(shapes: object, place: str) -> Findings:
    for shape in items(shapes):
        kind = shape.getShapeType()
        if kind.endswith("GroupShape"):
            yield from of_shapes(shape, place)
        elif kind.endswith("MediaShape") or (kind.endswith("OLE2Shape") and shape.CLSID.upper() not in SHOWN_WHOLE):
            yield "objects", place
        elif kind.endswith("drawing.GraphicObjectShape") and is_linked(shape):
            yield "links", place


def of_text(document: object) -> Findings:
    for embedded in items(document.getEmbeddedObjects()):
        if embedded.CLSID.upper() not in SHOWN_WHOLE:
            yield "objects", embedded.getName()
    for picture in items(document.getGraphicObjects()):
        if is_linked(picture):
            yield "links", picture.getName()
    for section in items(document.getTextSections()):
        if section.FileLink.FileURL:
            yield "links", section.getName()
        if not section.IsVisible:
            yield "hiddenText", section.getName()
    # A search skips hidden text, but its formatting is on record.
    formats = document.getAutoStyles().getByName("CharacterStyles").createEnumeration()
    if any(formatting.getPropertyValue("CharHidden") for formatting in formats):
        yield "hiddenText", "formatted as hidden"


def has_content_outside(document: object, sheet: object, shown: tuple) -> bool:
    cells = document.createInstance("com.sun.star.sheet.SheetCellRanges")
    cells.addRangeAddress(sheet.getRangeAddress(), False)
    rest = cells.queryContentCells(CONTENT)
    for area in shown:
        for overlap in rest.queryIntersection(area).getRangeAddresses():
            rest.removeRangeAddress(overlap)
    return rest.getCount() > 0


def of_sheets(document: object) -> Findings:
    sheets = [(sheet, sheet.getPrintAreas()) for sheet in items(document.getSheets())]
    for sheet, areas in sheets:
        name = sheet.getName()
        if not sheet.IsVisible:
            yield "hiddenSheets", name
            continue
        if areas and has_content_outside(document, sheet, areas):
            yield "outsidePrintRange", name
        if has_content_outside(document, sheet, sheet.queryVisibleCells().getRangeAddresses()):
            yield "hiddenCells", name
        yield from of_shapes(sheet.getDrawPage(), name)


def of_drawing(document: object) -> Findings:
    for number, page in enumerate(items(document.getDrawPages()), 1):
        yield from of_shapes(page, f"page {number}")


def of_slides(document: object) -> Findings:
    for number, slide in enumerate(items(document.getDrawPages()), 1):
        place = f"slide {number}"
        if not slide.getPropertyValue("Visible"):
            yield "hiddenSlides", place
        notes = (shape for shape in items(slide.getNotesPage()) if shape.getShapeType().endswith(NOTE_SHAPES))
        if any(shape.getString().strip() for shape in notes):
            yield "speakerNotes", place
        yield from of_shapes(slide, place)
