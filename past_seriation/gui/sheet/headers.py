"""The names along the sheet's edges: click to select, drag to move, double-click to rename.

Qt's own header lists every selected cell when it paints or is clicked, which takes seconds on a
large sheet. These work from the selected rectangles.
"""

from collections.abc import Sequence

from PySide6.QtCore import QMetaMethod, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QWidget

from past_seriation.data.sheet.sheet import Column, Row
from past_seriation.gui.controls import tip
from past_seriation.gui.sheet.looks import (
    ROLE_COLOURS,
    ROLE_HINTS,
    is_left_out,
    symbol_glyph,
)
from past_seriation.gui.sheet.name_editor import NameEditor
from past_seriation.gui.theme import tint
from past_seriation.gui.wording import worded

_TICK = 11
CENTRE = int(Qt.AlignmentFlag.AlignCenter)
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


class NameHeader(QHeaderView):
    #: From the anchor to a section, and whether to add to what is selected.
    span_chosen = Signal(int, int, bool)
    tick_toggled = Signal(int)
    renamed = Signal(int, str)
    #: The selected sections are to go in front of this one.
    dropped = Signal(int)

    def __init__(self, orientation: Qt.Orientation, parent: QWidget) -> None:
        super().__init__(orientation, parent)
        self.is_across = orientation == Qt.Orientation.Horizontal
        self.items: Sequence[Row | Column] = ()
        #: The sections that the selection touches, and those that it holds whole.
        self.touched: Sequence[range] = ()
        self.whole: Sequence[range] = ()
        self.picked = -1
        self.has_ticks = True
        self._anchor = 0
        self._pressed: int | None = None
        self._moving = False
        self._drop_before: int | None = None
        self.setMinimumSectionSize(8)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def section_rect(self, section: int) -> QRect:
        start, size = self.sectionViewportPosition(section), self.sectionSize(section)
        if self.is_across:
            return QRect(start, 0, size, self.height())
        return QRect(0, start, self.width(), size)

    def visible_sections(self) -> range:
        last = self.logicalIndexAt(self.width() if self.is_across else self.height())
        return range(max(self.logicalIndexAt(0), 0), self.count() if last < 0 else last + 1)

    def rename(self, section: int) -> None:
        rect = self.section_rect(section)
        old = self.items[section].name if section < len(self.items) else ""
        editor = NameEditor(self, old, lambda name: self.renamed.emit(section, name))
        editor.move(self.mapToGlobal(rect.topLeft()))
        editor.resize(max(rect.width(), 160), editor.sizeHint().height())
        editor.show()
        editor.setFocus()

    def paintEvent(self, _event: QPaintEvent) -> None:
        palette = self.palette()
        with QPainter(self.viewport()) as painter:
            painter.setFont(self.font())
            painter.fillRect(self.rect(), palette.window())
            for section in self.visible_sections():
                self._paint_section(painter, section)
            if self._drop_before is not None:
                rect = self.section_rect(self._drop_before)
                painter.setPen(QPen(palette.highlight(), 4))
                end = rect.bottomLeft() if self.is_across else rect.topRight()
                painter.drawLine(rect.topLeft(), end)

    def _paint_section(self, painter: QPainter, section: int) -> None:
        rect, palette = self.section_rect(section), self.palette()
        item = self.items[section] if section < len(self.items) else None
        if isinstance(item, Column) and item.role in ROLE_COLOURS:
            painter.fillRect(rect, tint(ROLE_COLOURS[item.role], 0.3))
        if section == self.picked:
            painter.fillRect(rect, tint(palette.highlight().color(), 0.36))
        elif any(section in span for span in self.touched):
            painter.fillRect(rect, tint(palette.highlight().color(), 0.18))
        painter.setPen(palette.mid().color())
        painter.drawPolyline([rect.topRight(), rect.bottomRight(), rect.bottomLeft()])
        if item is not None:
            if self._has_tick(section):
                self._paint_tick(painter, self._tick_rect(section), item.included)
            ink = palette.placeholderText() if is_left_out(item) else palette.text()
            painter.setPen(ink.color())
            self.paint_name(painter, rect, section)

    def paint_name(self, painter: QPainter, rect: QRect, section: int) -> None:
        raise NotImplementedError

    def tick_centre(self, section: int) -> QPoint:
        raise NotImplementedError

    def _paint_tick(self, painter: QPainter, box: QRect, ticked: bool) -> None:
        painter.setPen(tint(self.palette().placeholderText().color(), 0.55))
        painter.drawRect(box.adjusted(0, 0, -1, -1))
        if ticked:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(self.palette().link(), 1.6))
            painter.drawPolyline([box.topLeft() + QPoint(*to) for to in ((3, 6), (5, 8), (8, 3))])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def write(self, painter: QPainter, rect: QRect, text: str, flags: int) -> None:
        line = " ".join(text.split())
        elide = Qt.TextElideMode.ElideMiddle  # Names often differ only at their ends.
        painter.drawText(rect, flags, painter.fontMetrics().elidedText(line, elide, rect.width()))

    def _tick_rect(self, section: int) -> QRect:
        box = QRect(0, 0, _TICK, _TICK)
        box.moveCenter(self.tick_centre(section))
        return box

    def _has_tick(self, section: int) -> bool:
        return self.has_ticks and 0 <= section < len(self.items)

    def _on_tick(self, point: QPoint) -> bool:
        section = self.logicalIndexAt(point)
        return self._has_tick(section) and self._tick_rect(section).adjusted(-2, -2, 2, 2).contains(
            point
        )

    def _is_editable(self) -> bool:
        """Not in a preview, where nothing listens for a new name."""
        return self.isSignalConnected(QMetaMethod.fromSignal(self.renamed))

    def _is_resizing(self) -> bool:
        return self.cursor().shape() == Qt.CursorShape.SplitHCursor

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, keys = event.position().toPoint(), event.modifiers()
        section = self.logicalIndexAt(point)
        if event.button() != Qt.MouseButton.LeftButton or section < 0:
            return
        if self._is_resizing():
            super().mousePressEvent(event)
        elif self._on_tick(point):
            self.tick_toggled.emit(section)
        else:
            self._pressed = section
            self._moving = not keys and any(section in span for span in self.whole)
            if not keys & Qt.KeyboardModifier.ShiftModifier:
                self._anchor = section
            if not self._moving:
                self._choose(section, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        section = self.logicalIndexAt(event.position().toPoint())
        if self._pressed is None:
            self.setToolTip(tip(self._describe(section, event.position().toPoint())))
            super().mouseMoveEvent(event)
        elif section >= 0 and self._moving:
            before = min(section + (section > self._pressed), len(self.items))
            self._drop_before = None if section == self._pressed else before
            self.viewport().update()
        elif section >= 0:
            self._choose(section, event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, before = self._pressed, self._drop_before
        self._pressed = self._drop_before = None
        if pressed is None:
            super().mouseReleaseEvent(event)
        elif before is not None:
            self.dropped.emit(before)
        elif self._moving:
            self._choose(pressed, event)
        self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        section = self.logicalIndexAt(point)
        if self._on_tick(point):
            self.tick_toggled.emit(section)
        elif section >= 0 and self._is_editable() and not self._is_resizing():
            self.rename(section)

    def _choose(self, section: int, event: QMouseEvent) -> None:
        adding = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        self.span_chosen.emit(self._anchor, section, adding)

    def _describe(self, section: int, point: QPoint) -> str:
        if not self._is_editable():
            return self.items[section].name if 0 <= section < len(self.items) else ""
        if not 0 <= section < len(self.items):
            return "Double-click to give it a name."
        item = self.items[section]
        if self._on_tick(point):
            return "Untick to leave it out of the analysis without deleting it."
        role = f"\n{worded(self, ROLE_HINTS[item.role])}" if isinstance(item, Column) else ""
        return f"{item.name}{role}\nDouble-click to rename, right-click for more."


class RowHeader(NameHeader):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, parent)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def tick_centre(self, section: int) -> QPoint:
        return QPoint(10, self.section_rect(section).center().y())

    def paint_name(self, painter: QPainter, rect: QRect, section: int) -> None:
        row = self.items[section]
        assert isinstance(row, Row)
        marked = bool(row.colour or row.symbol)
        indent = 22 if self.has_ticks else 6
        self.write(painter, rect.adjusted(indent, 0, -18 if marked else -3, 0), row.name, LEFT)
        if marked:
            if row.colour not in ("", "#000000"):  # PAST's default, black, is lost on a dark theme.
                painter.setPen(QColor(row.colour))
            corner = rect.adjusted(rect.width() - 18, 0, -2, 0)
            painter.drawText(corner, CENTRE, symbol_glyph(row.symbol))
