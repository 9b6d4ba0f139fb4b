"""Gives the job's locale to the number formats that name none.

LibreOffice reads them as en-US, which settings.xcu sets. Changing that setting while it runs garbles its built-in formats.
"""

import contextlib
import re
from functools import cache

import uno
from com.sun.star.i18n import NumberFormatIndex
from com.sun.star.lang import Locale
from com.sun.star.util import MalformedNumberFormatException, NumberFormat

AS_READ = Locale("en", "US", "")
# Excel's built-in formats 14 and 22, which follow the reader's settings.
SHORT_DATE = "M/D/YYYY"
SHORT_DATE_AND_TIME = "M/D/YYYY H:MM"
LONG_DATE = "[$-F800]"
NAMES_OF_DAYS_OR_MONTHS = re.compile("MMM|DDD|NN")
# A bare dollar sign would become the locale's currency.
LITERAL_OR_DOLLAR = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|(\$)')
SAMPLES = (43528.5625, -1234567.891)


def service(name: str) -> object:
    return uno.getComponentContext().ServiceManager.createInstance(name)


@cache
def installed_locales() -> tuple:
    return service("com.sun.star.i18n.LocaleData").getAllInstalledLocaleNames()


def nearest_known(tag: str) -> Locale:
    """LibreOffice knows a locale only with its country: "de" becomes "de-DE"."""
    language, *rest = tag.lower().split("-")
    known = {locale.Country.lower(): locale for locale in installed_locales() if locale.Language == language}
    countries = (country for country in (*rest, language, *known) if country in known)
    return known.get(next(countries, ""), Locale("en", "GB", ""))


class Formats:
    """The number formats of one workbook."""

    def __init__(self, document: object, tag: str) -> None:
        self.document = document
        self.locale = nearest_known(tag)
        self.formats = document.getNumberFormats()
        self.formatter = service("com.sun.star.util.NumberFormatter")
        self.formatter.attachNumberFormatsSupplier(document)
        self.local_keys: dict[int, int] = {}

    def built_in(self, index: int) -> int:
        return self.formats.getFormatIndex(index, self.locale)

    def write(self, key: int, value: float) -> str:
        return self.formatter.convertNumberToString(key, value)

    def translate(self, key: int) -> int:
        entry = self.formats.getByKey(key)
        code = entry.FormatString
        if code.startswith(LONG_DATE):
            return self.built_in(NumberFormatIndex.DATE_SYSTEM_LONG)
        if entry.Locale.Language or entry.Type & (NumberFormat.LOGICAL | NumberFormat.TEXT):
            return key
        if code == "General":
            return self.formats.getStandardIndex(self.locale)
        if code in (SHORT_DATE, SHORT_DATE_AND_TIME):
            if self.locale == AS_READ:
                return key
            date = self.built_in(NumberFormatIndex.DATE_SYS_DDMMYYYY)
            if code == SHORT_DATE:
                return date
            time = self.built_in(NumberFormatIndex.TIME_HHMM)
            both = " ".join(self.formats.getByKey(each).FormatString for each in (date, time))
            known = self.formats.queryKey(both, self.locale, False)
            return known if known >= 0 else self.formats.addNew(both, self.locale)
        if entry.StandardFormat and entry.Type & NumberFormat.DATE:
            return self.formats.getStandardFormat(entry.Type, self.locale)
        # Translating may swap day and month, which the author has put in order.
        if entry.Type & NumberFormat.DATE and not NAMES_OF_DAYS_OR_MONTHS.search(code):
            return key
        code = LITERAL_OR_DOLLAR.sub(lambda found: '"$"' if found[1] else found[0], code)
        return self.formats.addNewConverted(code, AS_READ, self.locale)

    def local_key(self, key: int) -> int:
        """The key stays where the locale makes no difference, which saves setting it."""
        if key not in self.local_keys:
            self.local_keys[key] = key
            with contextlib.suppress(MalformedNumberFormatException, uno.getClass("com.sun.star.uno.RuntimeException")):
                local = self.translate(key)
                has_names = NAMES_OF_DAYS_OR_MONTHS.search(self.formats.getByKey(key).FormatString)
                if has_names or any(self.write(local, value) != self.write(key, value) for value in SAMPLES):
                    self.local_keys[key] = local
        return self.local_keys[key]

    def localize(self, sheets: list) -> None:
        # No row changes its height by this, and measuring them all again is slow.
        self.document.IsAdjustHeightEnabled = False
        for style in self.document.getStyleFamilies().getByName("CellStyles"):
            self.localize_cells(style)
        for sheet in sheets:
            for alike in sheet.getUniqueCellFormatRanges():
                self.localize_cells(alike)
        self.document.IsAdjustHeightEnabled = True

    def localize_cells(self, cells: object) -> None:
        key = cells.NumberFormat
        if key is not None and self.local_key(key) != key:
            cells.NumberFormat = self.local_key(key)
