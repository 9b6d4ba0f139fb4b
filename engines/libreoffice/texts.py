"""Readies a text document for paper: inserts the files that it names, and shows or accepts its tracked changes."""

from collections import Counter

import uno
from com.sun.star.document.RedlineDisplayType import INSERTED_AND_REMOVED
from com.sun.star.uno import Exception as UnoException

from omissions import Findings
from values import properties

# Left to itself, LibreOffice gives deleted and inserted text one pale colour, and makes reformatted text bold.
MARKS = {"Insert/Color": 0x0033CC, "Delete/Color": 0xCC0000, "ChangedAttribute/Attribute": 0}
CHANGES = {"Insert": "insertion", "Delete": "deletion"}
HARMLESS_FIELDS = ("PageNumber", "PageCount", "Annotation")


def choose_marks(services: object) -> None:
    provider = services.createInstance("com.sun.star.configuration.ConfigurationProvider")
    settings = provider.createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationUpdateAccess",
        properties(nodepath="/org.openoffice.Office.Writer/Revision/TextDisplay"),
    )
    for name, value in MARKS.items():
        settings.setHierarchicalPropertyValue(name, value)
    settings.commitChanges()


def insert_file(document: object, insert: dict) -> bool:
    """Puts the file in the place of its marker, and answers whether that worked."""
    search = document.createSearchDescriptor()
    search.setSearchString(insert["marker"])
    found = document.findFirst(search)
    if found is None:
        return False
    cursor = found.getText().createTextCursorByRange(found)
    cursor.setString("")
    options = {"FilterOptions": "UTF8"} if insert["filter"] == "Text (encoded)" else {}
    try:
        url = uno.systemPathToFileUrl(insert["path"])
        cursor.insertDocumentFromURL(url, properties(FilterName=insert["filter"], **options))
    except UnoException:
        return False
    return True


def insert_files(document: object, inserts: list[dict]) -> Findings:
    if inserts:
        # Otherwise the inserted text would count as a tracked change.
        document.RecordChanges = False
    for insert in reversed(inserts):
        if not insert_file(document, insert):
            yield "chunks", insert["name"]


def count_changes(document: object) -> Counter:
    changes = document.getRedlines().createEnumeration()
    return Counter(CHANGES.get(change.RedlineType, "other change") for change in changes)


def accept_changes(document: object) -> None:
    # A password on the changes only keeps an editor from accepting them.
    document.RedlineProtectionKey = uno.ByteSequence(b"")
    dispatcher = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.frame.DispatchHelper")
    dispatcher.executeDispatch(document.getCurrentController().getFrame(), ".uno:AcceptAllTrackedChanges", "", 0, ())


def treat_changes(document: object, wanted: str) -> Findings:
    if wanted == "accept" and count_changes(document):
        accept_changes(document)
    changes = count_changes(document)
    if changes:
        # The author may have saved the file with its marks out of sight.
        document.RedlineDisplayType = INSERTED_AND_REMOVED
    for name, count in changes.items():
        yield "trackedChanges", f"{count} {name}{'' if count == 1 else 's'}"


def prepare(document: object, request: dict) -> Findings:
    yield from insert_files(document, request.get("inserts", []))
    yield from treat_changes(document, request["trackedChanges"])
    if request.get("isLocked"):
        for field in document.getTextFields().createEnumeration():
            if not any(field.supportsService(f"com.sun.star.text.textfield.{name}") for name in HARMLESS_FIELDS):
                yield "lockedFields", "in the text"
