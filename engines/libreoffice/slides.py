"""Sets the dates on slides for which the file stores no text to the day on which it was saved, as its author saw them."""

from omissions import items


def fix_fields(shapes: object, saved: object) -> None:
    for shape in items(shapes):
        if shape.getShapeType().endswith("GroupShape"):
            fix_fields(shape, saved)
        elif shape.supportsService("com.sun.star.drawing.Text"):
            for portion in [portion for paragraph in shape.createEnumeration() for portion in paragraph]:
                field = portion.TextField if portion.TextPortionType == "TextField" else None
                if field and field.supportsService("com.sun.star.text.textfield.DateTime") and not field.IsFixed:
                    field.IsFixed = True
                    field.DateTime = saved
                    shape.insertTextContent(portion, field, True)


def fix_dates(document: object, request: dict) -> None:
    about = document.getDocumentProperties()
    saved = about.ModificationDate if about.ModificationDate.Year else about.CreationDate
    pages = list(items(document.getDrawPages()))
    for page in pages:
        if page.IsDateTimeVisible and not page.IsDateTimeFixed:
            page.IsDateTimeFixed = True
            page.DateTimeText = f"{saved.Year}-{saved.Month:02}-{saved.Day:02}" if saved.Year else ""
    # The other formats store the text of a field, which has taken its place by now.
    if saved.Year and "MS PowerPoint 97" in request["filters"]:
        for page in [*pages, *items(document.getMasterPages())]:
            fix_fields(page, saved)
