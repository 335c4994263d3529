"""Painting the visible cells in one pass, with no call back into the model for each."""

import functools
from enum import Enum, auto

from PySide6.QtCore import QLine, QRect, Qt
from PySide6.QtGui import QBrush, QPainter, QPalette

from past_seriation.data.sheet.cells import abundance, problem
from past_seriation.data.sheet.legend import plain_spellings
from past_seriation.data.sheet.sheet import LABEL_ROLES, Column, Role, Sheet
from past_seriation.gui.sheet.looks import ROLE_COLOURS, is_left_out
from past_seriation.gui.sheet.typist import has_heading_row
from past_seriation.gui.theme import BAD, tint

#: Per visible row or column: its index, first pixel and size.
Strip = tuple[int, int, int]

_CENTRE = int(Qt.AlignmentFlag.AlignCenter)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


class _Kind(Enum):
    PLAIN = auto()
    PRESENT = auto()
    ABSENT = auto()
    UNUSABLE = auto()


@functools.lru_cache(maxsize=4096)
def _kind(text: str, role: Role) -> _Kind:
    if problem(text, role):
        return _Kind.UNUSABLE
    if role is not Role.TAXON:
        return _Kind.PLAIN
    value = abundance(text)
    return _Kind.PRESENT if value > 0 else _Kind.ABSENT if value == 0 else _Kind.PLAIN


class CellPainter:
    def __init__(self, painter: QPainter, palette: QPalette, squares: bool) -> None:
        self._painter, self._palette, self._squares = painter, palette, squares
        self._plain: dict[str, str] = {}
        self._has_headings = False
        self._hatching = QBrush(
            tint(palette.placeholderText().color(), 0.22), Qt.BrushStyle.BDiagPattern
        )
        self._ink = palette.text().color()
        self._faint = tint(palette.placeholderText().color(), 0.65)
        self._veil = tint(palette.window().color(), 0.5)
        self._fills = {
            _Kind.PRESENT: self._ink if squares else tint(palette.highlight().color(), 0.16),
            _Kind.UNUSABLE: tint(BAD, 0.4),
        }

    def paint(self, sheet: Sheet, rows: list[Strip], columns: list[Strip], whole: QRect) -> None:
        painter, self._plain = self._painter, plain_spellings(sheet)
        self._has_headings = has_heading_row(sheet)
        real_rows = [strip for strip in rows if strip[0] < len(sheet.rows)]
        real_columns = [strip for strip in columns if strip[0] < len(sheet.columns)]
        bottom = sum(real_rows[-1][1:]) if real_rows else 0
        right = sum(real_columns[-1][1:]) if real_columns else 0
        painter.fillRect(whole, self._palette.alternateBase())
        painter.fillRect(0, 0, right, bottom, self._palette.base())
        for at, x, width in real_columns:
            self._paint_column(sheet.columns[at], real_rows, QRect(x, 0, width, bottom))
        for at, y, height in real_rows:
            if not sheet.rows[at].included:
                self._strike_out(QRect(0, y, right, height))
        painter.setPen(tint(self._palette.mid().color(), 0.6))
        painter.drawLines(
            [QLine(0, y + size - 1, whole.right(), y + size - 1) for _, y, size in rows]
            + [QLine(x + size - 1, 0, x + size - 1, whole.bottom()) for _, x, size in columns]
        )

    def _paint_column(self, column: Column, rows: list[Strip], band: QRect) -> None:
        painter, x, width = self._painter, band.x(), band.width()
        if column.role in ROLE_COLOURS:
            painter.fillRect(band, tint(ROLE_COLOURS[column.role], 0.1))
        strong: list[tuple[int, int, str]] = []
        faint = strong.copy()
        for row, y, height in rows:
            text = column[row]
            meaning = self._plain.get(text.strip(), text) if column.role is Role.TAXON else text
            kind = _Kind.PLAIN if self._has_headings and not row else _kind(meaning, column.role)
            if kind in self._fills:
                painter.fillRect(x, y, width, height, self._fills[kind])
            if text and not (self._squares and kind in (_Kind.PRESENT, _Kind.ABSENT)):
                (faint if kind is _Kind.ABSENT else strong).append((y, height, text))
        flags = _LEFT if column.role in LABEL_ROLES else _CENTRE
        inset = min(4, width // 8)
        metrics, room = painter.fontMetrics(), width - 2 * inset
        for colour, cells in ((self._ink, strong), (self._faint, faint)):
            painter.setPen(colour)
            for y, height, text in cells:
                if len(text) > 1:
                    line = " ".join(text[:200].split())
                    text = metrics.elidedText(line, Qt.TextElideMode.ElideRight, room)
                painter.drawText(x + inset, y, room, height, flags, text)
        if is_left_out(column):
            self._strike_out(band)

    def _strike_out(self, band: QRect) -> None:
        self._painter.fillRect(band, self._veil)
        self._painter.fillRect(band, self._hatching)
