"""Where a file stores no text for a date on a slide, its author last saw the day on which it was saved."""

from omissions import Findings, items


def live_dates(shapes: object) -> list:
    """The pieces of text that LibreOffice would print as today or now."""
    found = []
    for shape in items(shapes):
        if shape.getShapeType().endswith("GroupShape"):
            found += live_dates(shape)
        elif shape.supportsService("com.sun.star.drawing.Text"):
            pieces = [piece for paragraph in shape.createEnumeration() for piece in paragraph]
            found += [piece for piece in pieces if piece.TextPortionType == "TextField" and is_live(piece.TextField)]
    return found


def is_live(field: object) -> bool:
    return field.supportsService("com.sun.star.text.textfield.DateTime") and not field.IsFixed


def fix_dates(document: object, request: dict) -> Findings:
    about = document.getDocumentProperties()
    saved = about.ModificationDate if about.ModificationDate.Year else about.CreationDate
    day = f"{saved.Year}-{saved.Month:02}-{saved.Day:02}" if saved.Year else ""
    time = f"{saved.Hours:02}:{saved.Minutes:02}" if saved.Year else ""
    pages = list(items(document.getDrawPages()))
    for page in pages:
        if page.IsDateTimeVisible and not page.IsDateTimeFixed:
            page.IsDateTimeFixed = True
            page.DateTimeText = day
            if not day:
                yield "emptyFields", "date"
    # The other formats store the text of a field, which has taken its place by now.
    if "MS PowerPoint 97" in request["filters"]:
        for page in [*pages, *items(document.getMasterPages())]:
            # From the end, so that each change leaves the positions of the others.
            for piece in reversed(live_dates(page)):
                piece.setString(day if piece.TextField.IsDate else time)
                if not day:
                    yield "emptyFields", "date"
