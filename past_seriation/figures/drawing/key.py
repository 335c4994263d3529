"""The key to numbered names: lists in columns, under a figure or on pages of their own."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Box, Text
from past_seriation.figures.drawing.typeface import Typeface

#: More names than this would make a key of a dozen pages. Then only some are shown.
MOST_IN_A_KEY = 5000
#: In sizes of the font: from line to line, between columns, and for a heading.
_LINE, _GUTTER, _HEADING = 1.15, 1.0, 2.0


class KeyList(NamedTuple):
    heading: str
    typeface: Typeface
    #: Each number, with its name.
    entries: Sequence[tuple[str, str]]


class Key:
    def __init__(self, lists: Sequence[KeyList], look: Look, width: float) -> None:
        self._look, self._width, self._size = look, width, look.least_size
        self._lists = [_Columns(one, look, width) for one in lists if one.entries]

    @property
    def height(self) -> float:
        """On a page of any length."""
        lines = sum(_HEADING + _LINE * one.fewest_rows(0) for one in self._lists)
        return lines * self._size

    def pages(self, room: Box) -> Iterator[tuple[list[Text], float]]:
        """What stands on each page, and where it ends."""
        size, top = self._size, room.top
        texts: list[Text] = []
        for one in self._lists:
            done = 0
            while done < len(one.lines):
                most = math.floor(min((room.bottom - top) / size - _HEADING, 1e9) / _LINE + 1e-6)
                rows = min(one.fewest_rows(done), max(most, 1))
                if texts and most < min(3, one.fewest_rows(done)):
                    yield texts, top
                    texts, top = [], room.top
                    continue
                heading = one.heading + " (continued)" * bool(done)
                heading = self._look.typeface.shortened(heading, size, self._width, bold=True)
                place = room.left, top + (_HEADING - 0.75) * size
                texts.append(self._look.text(heading, place, size=size, bold=True))
                done = one.write(texts, done, rows, room.left, top + _HEADING * size)
                top += (_HEADING + _LINE * rows) * size
        if texts:
            yield texts, top


class _Columns:
    """One list. Each column is as wide as its own longest name."""

    def __init__(self, listed: KeyList, look: Look, width: float) -> None:
        self.heading, self._typeface, self._look = listed.heading, listed.typeface, look
        self._size, self._width = look.least_size, width
        numbers = (look.typeface.length(number, self._size) for number, _ in listed.entries)
        self._indent = max(numbers) + self._size / 2
        self.lines = [
            (number if at == 0 else "", line)
            for number, name in listed.entries
            for at, line in enumerate(self._typeface.lines(name, self._size, width - self._indent))
        ]
        self._lengths = [self._typeface.length(line, self._size) for _, line in self.lines]

    def fewest_rows(self, first: int) -> int:
        """That hold all the lines from this one on."""
        count = len(self.lines) - first
        most = max(1, int(self._width / (self._indent + 2 * self._size)))
        for columns in range(most, 1, -1):
            rows = math.ceil(count / columns)
            if len(self._widths(first, rows)) * rows >= count:
                return rows
        return count

    def write(self, texts: list[Text], first: int, rows: int, left: float, top: float) -> int:
        """Fill columns of so many rows, and give the first line that is left over."""
        look, size, widths = self._look, self._size, self._widths(first, rows)
        gutter = min((self._width - sum(widths)) / max(1, len(widths) - 1), 4 * size)
        for width in widths:
            for row, (number, line) in enumerate(self.lines[first : first + rows]):
                x, y = left + self._indent, top + (row + 0.5) * _LINE * size
                faint = look.colours.shade(0.7)
                texts.append(look.text(number, (x - size / 2, y), 1, size=size, colour=faint))
                texts.append(look.text(line, (x, y), size=size, typeface=self._typeface))
            first, left = first + rows, left + width + gutter
        return first

    def _widths(self, first: int, rows: int) -> list[float]:
        """Of as many columns as fit."""
        widths: list[float] = []
        for start in range(first, len(self.lines), rows):
            width = self._indent + max(self._lengths[start : start + rows])
            if widths and sum(widths) + _GUTTER * self._size * len(widths) + width > self._width:
                break
            widths.append(width)
        return widths
