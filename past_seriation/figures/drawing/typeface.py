"""Fonts, and how much room text takes in them."""

import functools
import re
from dataclasses import dataclass
from typing import Self

from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF

#: Journals ask for Arial or Helvetica; the next two have the same widths.
_PAGE_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans", "DejaVu Sans")
#: Qt rounds a font's size, so text is measured at this one and scaled.
FULL_SIZE = 100

_WORD = re.compile(r"[^ ][^ -]*-? *")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\ud800-\udfff\ufffe\uffff]+")


def printable(text: str) -> str:
    """On one line, and with nothing that XML forbids."""
    return _UNPRINTABLE.sub(" ", text).strip()


@dataclass(frozen=True)
class Typeface:
    family: str

    @classmethod
    def for_page(cls, wanted: str = "") -> Self:
        installed = {name.split(" [")[0] for name in QFontDatabase.families()}
        choices = (family for family in (wanted, *_PAGE_FAMILIES) if family in installed)
        return cls(next(choices, QFont().family()))

    def font(self, size: int, bold: bool = False) -> QFont:
        font = QFont(self.family)
        font.setPixelSize(size)
        font.setBold(bold)
        # Full hinting would change the widths, and ligatures would hide names from a search.
        font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        try:
            font.setFeature(QFont.Tag("liga"), 0)
        except TypeError:  # PySide6 6.8 cannot make a tag. This way also loses the kerning.
            font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        return font

    def length(self, text: str, size: float, bold: bool = False) -> float:
        return size * _length(self, printable(text), bold)

    def shortened(self, text: str, size: float, room: float, bold: bool = False) -> str:
        """With its middle left out if need be, since names often differ only in their ends."""
        if self.length(text, size, bold) <= room + 1e-6:
            return text
        keep = min(len(text), int(len(text) * room / self.length(text, size, bold)) + 2)
        for kept in range(keep, 1, -1):
            end = kept // 3
            short = f"{text[: kept - end]}…{text[len(text) - end :]}"
            if self.length(short, size, bold) <= room:
                return short
        return ""

    def wrapped(
        self, text: str, size: float, room: float, most: int, bold: bool = False
    ) -> list[str]:
        """In at most so many lines, broken at spaces and after hyphens."""
        lines: list[str] = []
        for word in _WORD.findall(printable(text)):
            if len(lines) == most or (lines and self.length(lines[-1] + word, size, bold) <= room):
                lines[-1] += word
            else:
                lines.append(word)
        return [self.shortened(line.strip(), size, room, bold) for line in lines]


@functools.lru_cache(maxsize=40_000)
def _length(typeface: Typeface, text: str, bold: bool) -> float:
    return QFontMetricsF(typeface.font(FULL_SIZE, bold)).horizontalAdvance(text) / FULL_SIZE
