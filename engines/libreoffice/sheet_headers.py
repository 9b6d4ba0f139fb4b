"""Replaces the fields of page headers and footers that would tell of this conversion: its day, and its copy's path."""

import datetime

from com.sun.star.i18n.NumberFormatIndex import DATE_SYS_DDMMYYYY, TIME_HHMM
from com.sun.star.text.textfield.Type import DATE, DOCINFO_TITLE, EXTENDED_FILE, EXTENDED_TIME, TIME

from sheet_locale import Formats

CONTENTS = [f"{side}Page{end}Content" for side in ("Right", "Left", "First") for end in ("Header", "Footer")]


def last_saved(document: object, formats: Formats, format_index: int) -> str:
    """The date or time of the last saving, in the job's locale. Empty if the file does not say."""
    properties = document.getDocumentProperties()
    stamp = properties.ModificationDate
    try:
        moment = datetime.datetime(stamp.Year, stamp.Month, stamp.Day, stamp.Hours, stamp.Minutes, stamp.Seconds)
    except ValueError:
        return ""
    zero = document.NullDate
    days = (moment - datetime.datetime(zero.Year, zero.Month, zero.Day)) / datetime.timedelta(days=1)
    return formats.write(formats.built_in(format_index), days)


def replace_fields(text: object, values: dict[int, str]) -> bool:
    """Answers whether there was one."""
    if not text.getTextFields().hasElements():
        return False
    fields = [portion for paragraph in text for portion in paragraph if portion.TextPortionType == "TextField"]
    kinds = [field.getPropertyValue("TextFieldType") for field in text.getTextFields().createEnumeration()]
    # From the last, so that the others keep their places.
    for field, kind in reversed(list(zip(fields, kinds))):
        if kind in values:
            field.setString(values[kind])
    return any(kind in values for kind in kinds)


def fix_header_fields(document: object, formats: Formats, style_names: set[str], file_name: str) -> None:
    time = last_saved(document, formats, TIME_HHMM)
    values = {
        DATE: last_saved(document, formats, DATE_SYS_DDMMYYYY),
        TIME: time,
        EXTENDED_TIME: time,
        EXTENDED_FILE: file_name,
        DOCINFO_TITLE: document.getDocumentProperties().Title or file_name,
    }
    styles = document.getStyleFamilies().getByName("PageStyles")
    for style in map(styles.getByName, style_names):
        for name in CONTENTS:
            content = getattr(style, name, None)
            if content is None:
                continue
            texts = (content.getLeftText(), content.getCenterText(), content.getRightText())
            if [text for text in texts if replace_fields(text, values)]:
                style.setPropertyValue(name, content)
