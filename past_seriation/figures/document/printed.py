"""A report set on A4 pages, as the shapes that figures are made of, so that all is vector."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from past_seriation.figures.document.blocks import (
    VERDICT_COLOURS,
    Block,
    Facts,
    Headline,
    Listing,
    Paragraph,
    Plate,
    Report,
)
from past_seriation.figures.drawing.layout import POINTS_PER_MM, Page
from past_seriation.figures.drawing.shapes import Boxes, Moved, Shape, Text
from past_seriation.figures.drawing.typeface import Typeface

#: In points, as is all below.
_PAPER = 210 * POINTS_PER_MM, 297 * POINTS_PER_MM
_LEFT, _WIDTH = 15 * POINTS_PER_MM, 180 * POINTS_PER_MM
_TOP, _BOTTOM = 16 * POINTS_PER_MM, 279 * POINTS_PER_MM
_BODY, _SMALL, _LEADING = 9.5, 8.5, 1.38
_HEADING, _INDENT, _PADDING = 38, 13, 5
_FAINT = "#555555"
#: A paragraph of up to so many lines is not split between pages.
_KEPT_TOGETHER = 20


def pages(report: Report) -> Page:
    """The first, with the others following."""
    flow = _Flow(report)
    flow.lines(report.title, 19, bold=True)
    flow.lines(report.subtitle, _BODY, colour=_FAINT)
    for heading, blocks in report.chapters:
        flow.heading(heading, blocks[0])
        for block in blocks:
            flow.add(block)
    return flow.finished()


class _Flow:
    """It writes from the top down, and turns the page when it is full."""

    def __init__(self, report: Report) -> None:
        self._title, self._look, self._typeface = report.title, report.look, report.look.typeface
        self._pages: list[list[Shape]] = [[]]
        self._y = _TOP

    def finished(self) -> Page:
        made, y = [], _BOTTOM + 20
        title = self._typeface.shortened(self._title, 7.5, 0.8 * _WIDTH)
        for number, shapes in enumerate(self._pages, 1):
            place, count = (_LEFT + _WIDTH, y), f"Page {number} of {len(self._pages)}"
            shapes.append(self._look.text(title, (_LEFT, y), size=7.5, colour=_FAINT))
            shapes.append(self._look.text(count, place, 1, size=7.5, colour=_FAINT))
            width, height = _PAPER
            made.append(
                Page(title=self._title, width=width, height=height, look=self._look, shapes=shapes)
            )
        return replace(made[0], following=made[1:])

    def heading(self, text: str, first: Block) -> None:
        """It stays with the start of what follows."""
        height = 70.0
        if isinstance(first, Plate):
            height = self._plate_height(first, 0)
        elif isinstance(first, Paragraph):
            count = len(self._typeface.lines(first.text, _BODY, _WIDTH))
            height = max(height, min(count, _KEPT_TOGETHER) * _LEADING * _BODY)
        self._need(_HEADING + height)
        self._y += 12 * (self._y > _TOP)
        self.lines(text, 13, bold=True)
        self._box(0.5, "#bbbbbb")
        self._y += 7

    def add(self, block: Block) -> None:
        match block:
            case Paragraph(text, "command"):
                self._panel(text, _SMALL, "#f2f3f4")
            case Paragraph(text, "item"):
                self._need(2 * _LEADING * _BODY)
                self._text("•", 3, _BODY)
                self.lines(text, _BODY, _INDENT)
            case Paragraph(text, "reference"):
                self.lines(text, _SMALL, _INDENT, hangs=True)
            case Paragraph(text, style):
                self.lines(text, _BODY, colour=_FAINT if style == "note" else None)
            case Headline(verdict, headline):
                edge, ground = VERDICT_COLOURS[verdict]
                self._panel(headline, 11.5, ground, edge)
            case Facts(pairs):
                self._facts(pairs)
            case Plate():
                self._plate(block)
            case Listing():
                self._table(block)
        self._y += 5

    def lines(
        self,
        text: str,
        size: float,
        indent: float = 0,
        *,
        bold: bool = False,
        colour: str | None = None,
        hangs: bool = False,
    ) -> None:
        lines = self._typeface.lines(text, size, _WIDTH - indent, bold)
        self._need((len(lines) if len(lines) <= _KEPT_TOGETHER else 3) * _LEADING * size)
        for at, line in enumerate(lines):
            self._need(_LEADING * size)
            self._text(line, 0 if hangs and not at else indent, size, bold=bold, colour=colour)
            self._y += _LEADING * size

    def _need(self, height: float) -> None:
        if self._y + height > _BOTTOM and self._y > _TOP:
            self._pages.append([])
            self._y = _TOP

    def _text(
        self,
        text: str,
        x: float,
        size: float,
        anchor: float = 0,
        *,
        bold: bool = False,
        colour: str | None = None,
        typeface: Typeface | None = None,
    ) -> Text:
        """On the present line."""
        place = _LEFT + x, self._y + _LEADING * size / 2
        made = self._look.text(
            text, place, anchor, size=size, colour=colour, bold=bold, typeface=typeface
        )
        self._pages[-1].append(made)
        return made

    def _box(self, height: float, colour: str, width: float = _WIDTH) -> None:
        edges = np.array([(_LEFT, self._y, _LEFT + width, self._y + height)])
        self._pages[-1].append(Boxes(edges, colour))

    def _panel(self, text: str, size: float, ground: str, edge: str = "") -> None:
        lines = self._typeface.lines(text, size, _WIDTH - 2 * _INDENT, bool(edge))
        most = int((_BOTTOM - _TOP - 2 * _PADDING) / (_LEADING * size))
        for start in range(0, len(lines), most):
            some = lines[start : start + most]
            self._need(height := len(some) * _LEADING * size + 2 * _PADDING)
            self._box(height, ground)
            self._box(height, edge or ground, 4)
            self._y += _PADDING
            for line in some:
                self._text(line, _INDENT, size, bold=bool(edge))
                self._y += _LEADING * size
            self._y += _PADDING + 2

    def _facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        indent = max(self._typeface.length(label, _BODY) for label, _ in pairs) + _INDENT
        for label, value in pairs:
            self._need(3 * _LEADING * _BODY)
            self._text(label, 0, _BODY, colour=_FAINT)
            self.lines(value, _BODY, indent)

    def _caption(self, plate: Plate, at: int) -> list[str]:
        """The label, and the lines after it."""
        label = plate.label if at == 0 else plate.label.removesuffix(".") + ","
        room = _WIDTH - self._typeface.length(label, _SMALL, True) - _SMALL / 2
        return [
            label,
            *self._typeface.lines("continued." if at else plate.page.caption, _SMALL, room),
        ]

    def _plate_height(self, plate: Plate, at: int) -> float:
        return plate.page.all[at].height + (len(self._caption(plate, at)) - 1) * _LEADING * _SMALL

    def _plate(self, plate: Plate) -> None:
        for at, page in enumerate(plate.page.all):
            # Under a heading, a tall figure stays and its caption may run on.
            if self._y > _TOP + _HEADING:
                self._need(self._plate_height(plate, at))
            self._pages[-1].append(Moved(_LEFT, self._y, page.shapes))
            self._y += page.height
            label, *lines = self._caption(plate, at)
            indent = self._text(label, 0, _SMALL, bold=True).length + _SMALL / 2
            for line in lines:
                self._need(0)
                self._text(line, indent, _SMALL)
                self._y += _LEADING * _SMALL
            self._y += 10

    def _table(self, listing: Listing) -> None:
        columns, size = listing.columns, _SMALL
        faces = [self._look.typeface_of(c.names) if c.names else self._typeface for c in columns]
        widths = _column_widths(listing, faces)
        lefts = np.cumsum([0, *widths[:-1]]).tolist()

        def write(cells: Sequence[str], is_head: bool = False, is_shaded: bool = False) -> None:
            wrapped = [
                (self._typeface if is_head else face).lines(
                    cell, size, width - 2 * _PADDING + 0.1, is_head
                )
                for cell, face, width in zip(cells, faces, widths, strict=True)
            ]
            count, page = max(map(len, wrapped)), len(self._pages)
            self._need((count + is_head) * _LEADING * size)
            if len(self._pages) > page and not is_head:
                write([column.heading for column in columns], is_head=True)
            if is_shaded:
                self._box(count * _LEADING * size, "#f2f2f2")
            # Cell by cell, so that a wrapped name is found and copied from the PDF in one piece.
            top = self._y
            for column, lines, face, left, width in zip(
                columns, wrapped, faces, lefts, widths, strict=True
            ):
                x = left + (width - _PADDING if column.is_numeric else _PADDING)
                typeface = None if is_head else face
                for at, line in enumerate(filter(None, lines)):
                    self._y = top + at * _LEADING * size
                    self._text(line, x, size, column.is_numeric, bold=is_head, typeface=typeface)
            self._y = top + count * _LEADING * size
            if is_head:
                self._box(0.5, "#777777")
                self._y += 2

        write([column.heading for column in columns], is_head=True)
        for number, row in enumerate(zip(*(column.cells for column in columns), strict=True)):
            write(row, is_shaded=number % 2 == 1)


def _column_widths(listing: Listing, faces: Sequence[Typeface]) -> list[float]:
    """Spare room is shared. Where there is none, the widest columns wrap."""
    widths = [
        2 * _PADDING
        + max(
            face.length(column.heading, _SMALL, True),
            *(face.length(c, _SMALL) for c in column.cells),
        )
        for column, face in zip(listing.columns, faces, strict=True)
    ]
    most = math.inf
    for at, width in enumerate(narrow_first := sorted(widths)):
        if width > (share := (_WIDTH - sum(narrow_first[:at])) / (len(widths) - at)):
            most = share
            break
    widths = [min(width, most) for width in widths]
    spare = (_WIDTH - sum(widths)) / len(widths)
    return [width + spare for width in widths]
