"""Opens one document and exports it as a PDF."""

from datetime import datetime

import uno
import unohelper
from com.sun.star.document.MacroExecMode import NEVER_EXECUTE
from com.sun.star.document.UpdateDocMode import NO_UPDATE
from com.sun.star.io import IOException
from com.sun.star.lang import IllegalArgumentException
from com.sun.star.task import XInteractionHandler

import omissions
import sheets
import slides
import texts
from values import properties

PDF_OPTIONS = {
    "ExportBookmarks": True,
    # A form shows as it prints; live fields would lose their fonts.
    "ExportFormFields": False,
    "ReduceImageResolution": False,
    # Without this, drawings and screenshots become JPEG. A picture that is JPEG already is copied either way.
    "UseLosslessCompression": True,
}
# Windows counts time from this year, so an empty date falls into it.
EMPTY_YEAR = 1601


class Refused(Exception):
    """The document's fault or a missing module: "damaged", "locked" or "module"."""


class Questions(unohelper.Base, XInteractionHandler):
    """Stands in for every dialog, and declines it."""

    asked_for_password = False

    def handle(self, request: object) -> None:
        for choice in request.getContinuations():
            kinds = " ".join(kind.typeName for kind in choice.getTypes())
            self.asked_for_password |= "XInteractionPassword" in kinds
            if "XInteractionAbort" in kinds:
                choice.select()


def load(desktop: object, request: dict, **chosen: str) -> object:
    questions = Questions()
    if request.get("password"):
        chosen["Password"] = request["password"]
    url = uno.systemPathToFileUrl(request["input"])
    arguments = properties(
        Hidden=True,
        # Accepting changes is an edit. The file is a copy, and is never saved.
        ReadOnly=request["trackedChanges"] != "accept",
        MacroExecutionMode=NEVER_EXECUTE,
        UpdateDocMode=NO_UPDATE,
        InteractionHandler=questions,
        **chosen,
    )
    try:
        document = desktop.loadComponentFromURL(url, "_blank", 0, arguments)
    except (IllegalArgumentException, IOException):
        document = None
    if document is None and questions.asked_for_password:
        raise Refused("locked")
    if document is None and chosen.pop("Password", None):
        # Some filters take a wrong password for damage, but do ask when they get none.
        return load(desktop, {**request, "password": ""}, **chosen)
    return document


def open_document(desktop: object, filters: object, request: dict) -> object:
    """Only the given filters may read it: left to itself, LibreOffice shows any damaged file as text."""
    installed = [name for name in request["filters"] if filters.hasByName(name)]
    if not installed:
        raise Refused("module")
    if request["encrypted"]:
        # Only LibreOffice's own detection sees inside.
        document = load(desktop, request)
        if document is not None:
            used = next(argument.Value for argument in document.getArgs() if argument.Name == "FilterName")
            if "2007" in used or "Open XML" in used:
                return document
            document.close(True)
        raise Refused("damaged")
    for name in installed:
        document = load(desktop, request, FilterName=name)
        if document is not None:
            return document
    raise Refused("damaged")


def dates_of(document: object, opened: datetime) -> dict[str, str]:
    """Where a file has no date, LibreOffice gives zeros or the time at which it was opened."""
    own = document.getDocumentProperties()
    dates = {}
    for name, it in (("created", own.CreationDate), ("modified", own.ModificationDate)):
        try:
            date = datetime(it.Year, it.Month, it.Day, it.Hours, it.Minutes, it.Seconds)
        except ValueError:
            continue
        if date.year > EMPTY_YEAR and not opened <= date <= datetime.now():
            dates[name] = date.isoformat()
    return dates


def convert(desktop: object, filters: object, request: dict) -> dict:
    """Answers with the document's dates, and with what the PDF does not show, by kind."""
    opened = datetime.now().replace(microsecond=0)
    document = open_document(desktop, filters, request)
    try:
        dates = dates_of(document, opened)
        if document.supportsService("com.sun.star.text.TextDocument"):
            module, found = "writer", [*texts.prepare(document, request), *omissions.of_text(document)]
        elif document.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            module, found = "calc", [*omissions.of_sheets(document), *sheets.prepare(document, request)]
        elif document.supportsService("com.sun.star.presentation.PresentationDocument"):
            module, found = "impress", [*slides.fix_dates(document, request), *omissions.of_slides(document)]
        else:
            module, found = "draw", omissions.of_drawing(document)
        omitted: dict[str, list[str]] = {}
        for kind, name in found:
            omitted.setdefault(kind, []).append(name)
        if request.get("hasEquations") and not filters.hasByName("math8"):
            omitted["equations"] = ["libreoffice-math-nogui"]
        tagged = request.get("tagged", False)
        # Comments become PDF notes, which leave the layout alone.
        chosen = properties(**PDF_OPTIONS, ExportNotes=request["comments"] == "notes", UseTaggedPDF=tagged)
        options = uno.Any("[]com.sun.star.beans.PropertyValue", chosen)
        arguments = properties(FilterName=f"{module}_pdf_Export", FilterData=options)
        document.storeToURL(uno.systemPathToFileUrl(request["output"]), arguments)
        return {"omitted": omitted, **dates}
    finally:
        document.close(True)
