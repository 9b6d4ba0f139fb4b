"""Measures text as LibreOffice will set it, without kerning. Lengths are in hundredths of a millimetre."""

from functools import cache

import uno
from com.sun.star.awt import FontDescriptor

POINT = 2540 / 72
# Widths come in whole pixels, so they are taken from a very large font.
SAMPLE_SIZE = 1000


class Font(dict):
    """Maps each character to its width, which it looks up at the first use."""

    def __init__(self, sample: object, points: float) -> None:
        self.sample = sample
        self.points = points
        self.scale = points * POINT / SAMPLE_SIZE
        metric = sample.getFontMetric()
        self.line_height = (metric.Ascent + metric.Descent) * self.scale

    def __missing__(self, character: str) -> float:
        self[character] = self.sample.getStringWidth(character) * self.scale
        return self[character]

    def width(self, text: str) -> float:
        """Of the longest line."""
        if "\n" in text:
            return max(map(self.width, text.split("\n")))
        return sum(map(self.__getitem__, text))

    def count_lines(self, text: str, room: float) -> int:
        """How many lines the text takes when it is wrapped."""
        lines = 0
        for paragraph in text.rstrip().split("\n"):
            lines += 1
            used = 0.0
            for word in paragraph.split(" "):
                width = self.width(word)
                if used and word and used + width > room:
                    lines += 1
                    used = 0.0
                if width > room:
                    lines += int(width // room)
                    width %= room
                used += width + self[" "]
        return lines


@cache
def device() -> object:
    toolkit = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.awt.Toolkit")
    return toolkit.createScreenCompatibleDevice(1, 1)


def font_of(cell: object, known: dict[tuple, Font]) -> Font:
    """`known` holds the fonts of one sheet: a document may bring its own, so they are not kept longer."""
    name, weight, slant, points = cell.CharFontName, cell.CharWeight, cell.CharPosture, cell.CharHeight
    key = (name, weight, slant.value, points)
    if key not in known:
        sample = device().getFont(FontDescriptor(Name=name, Weight=weight, Slant=slant, Height=SAMPLE_SIZE))
        known[key] = Font(sample, points)
    return known[key]
