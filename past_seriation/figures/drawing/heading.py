"""What stands above the plots: the title, the notes and the legend."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from past_seriation.figures.drawing.layers import filled
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.shapes import Boxes, Shape, Strokes, Symbols, segments
from past_seriation.figures.figure import (
    BAR,
    DASHES,
    LINE,
    MISSING_FILL,
    MISSING_MARK,
    Figure,
    Mark,
)

#: The share of the height that the title, the notes or the legend may take, and their most lines.
_SHARE, _MOST_LINES = 0.13, 12
#: A figure under so many sizes of the font high has no room for the note.
_ROOM_FOR_NOTE = 32


class Heading:
    """Written from the top down; `bottom` is where it ends."""

    def __init__(self, look: Look, margin: float, width: float, height: float | None) -> None:
        self._look, self._left, self._room = look, margin, width - 2 * margin
        self._small = look.name_size if look.pixel else max(look.least_size, 0.9 * look.size)
        self._height = (height or math.inf) / look.size
        self._most_lines = int(np.clip(_SHARE * self._height / 1.3, 2, _MOST_LINES))
        self.shapes: list[Shape] = []
        self.bottom = margin

    def write(self, figure: Figure, remarks: Sequence[str], part: str = "") -> None:
        """`part` says which of a figure's pages this is. A page leaves the note to its caption."""
        look, settings = self._look, self._look.settings
        note = figure.note if look.pixel and self._height >= _ROOM_FOR_NOTE else ""
        warnings = (*figure.caveats, *remarks) if settings.notes or look.pixel else ()
        notes = " ".join((part, *warnings, note)).strip()
        faint = look.colours.shade(0.7)
        if settings.title or look.pixel:
            size = round(1.2 * look.size) if look.pixel else 1.25 * look.size
            self._paragraph(figure.title, size, look.colours.ink, bold=True)
            spare = self._room - look.typeface.length(figure.title, size, bold=True) - 2 * size
            if look.pixel and look.typeface.length(notes, self._small) <= spare:
                place = self._left + self._room, self.bottom - 0.65 * size
                self.shapes.append(look.text(notes, place, 1, size=self._small, colour=faint))
                notes = ""
        self._paragraph(notes, self._small, faint)
        if settings.legend and figure.legend:
            self._legend(figure.legend)

    def _paragraph(self, text: str, size: float, colour: str, bold: bool = False) -> None:
        for line in self._look.typeface.wrapped(text, size, self._room, self._most_lines, bold):
            place = self._left, self.bottom + 0.6 * size
            self.shapes.append(self._look.text(line, place, size=size, colour=colour, bold=bold))
            self.bottom += 1.3 * size

    def _legend(self, marks: list[Mark]) -> None:
        look, size, typeface = self._look, self._small, self._look.typeface
        most_lines = self._most_lines if look.pixel else max(2 * self._most_lines, 4)
        more_room = typeface.length("and 9999 more", size) + size
        x, line, y, series = 0.0, 1, self.bottom + 0.85 * size, ""
        for done, mark in enumerate(marks):
            lead = f"{mark.series}:" if mark.series != series else ""
            indent = typeface.length(lead, size) + size / 2 if lead else 0
            room = self._room - indent - 1.4 * size
            label = typeface.shortened(look.spelled(mark.label), size, room)
            width = indent + 1.4 * size + typeface.length(label, size)
            # A series starts a line of its own if that keeps it together.
            whole = indent + sum(
                typeface.length(one.label, size) + 2.4 * size
                for one in (marks if lead and not look.pixel else ())
                if one.series == mark.series
            )
            need = max(width, whole - size) if whole - size <= self._room else width
            if x and x + need > self._room and line < most_lines:
                x, line, y = 0.0, line + 1, y + 1.35 * size
            is_tight = line == most_lines and done < len(marks) - 1
            if x + width + is_tight * more_room > self._room + 1e-6:
                more = f"and {len(marks) - done} more"
                self.shapes.append(look.text(more, (self._left + x, y), size=size))
                break
            start, series = self._left + x + indent, mark.series
            self.shapes.append(look.text(lead, (self._left + x, y), size=size))
            self.shapes += self._sample(mark, start + size / 2, y)
            self.shapes.append(look.text(label, (start + 1.4 * size, y), size=size))
            x += width + size
        self.bottom = y + 0.6 * size

    def _sample(self, mark: Mark, x: float, y: float) -> Iterator[Shape]:
        colours, half = self._look.colours, self._small / 2
        colour, across = colours.of(mark), half / 2 if colours.is_narrow(mark) else half
        edges = np.array([(x - across, y - 0.8 * half, x + across, y + 0.8 * half)])
        if mark is MISSING_MARK:
            yield Boxes(edges, colours.of(MISSING_FILL))
        if mark.symbol == BAR:
            yield from filled(edges, mark, self._look)
        elif mark.symbol in (LINE, DASHES):
            line, is_dashed = segments(x - half, y, x + half, y), mark.symbol == DASHES
            yield Strokes(line, colour, self._look.thin * (1 if is_dashed else 2), is_dashed)
        else:
            yield Symbols(np.array([(x, y)]), mark.symbol, 0.6 * half, colour)
