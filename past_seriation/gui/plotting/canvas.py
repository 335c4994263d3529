"""A figure on screen, and what the pointer and the keys do to it."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontInfo, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from past_seriation.figures.drawing.colours import Colours
from past_seriation.figures.drawing.frame import Picked
from past_seriation.figures.drawing.layout import Page
from past_seriation.figures.drawing.look import Look
from past_seriation.figures.drawing.page import on_screen, styled
from past_seriation.figures.drawing.painting import paint
from past_seriation.figures.drawing.typeface import Typeface
from past_seriation.figures.figure import Figure
from past_seriation.figures.settings import GraphSettings
from past_seriation.gui.plotting.reading import Reading, reading_at
from past_seriation.gui.plotting.zoom import Zoom
from past_seriation.gui.selection import Selection

#: What one notch of the wheel leaves in view.
_NOTCH = 0.8
#: A line can be taken hold of from so many pixels away.
_GRIP = 3
#: Steps across and down, and the scale.
_KEYS: dict[int, tuple[float, float, float]] = {
    Qt.Key.Key_Left: (-0.2, 0, 1),
    Qt.Key.Key_Right: (0.2, 0, 1),
    Qt.Key.Key_Up: (0, -0.2, 1),
    Qt.Key.Key_Down: (0, 0.2, 1),
    Qt.Key.Key_Plus: (0, 0, _NOTCH**2),
    Qt.Key.Key_Equal: (0, 0, _NOTCH**2),
    Qt.Key.Key_Minus: (0, 0, _NOTCH**-2),
}


class Canvas(pg.GraphicsView):
    #: The read-out under the pointer; empty where there is none.
    pointed = Signal(str)
    #: A row was dragged from one index to another.
    row_moved = Signal(int, int)
    #: The boundary with this index in `boundaries` was dropped in front of this row.
    boundary_moved = Signal(int, int)

    def __init__(self, selection: Selection) -> None:
        super().__init__(background=None)
        self._figure: Figure | None = None
        self._selection, self._settings = selection, GraphSettings()
        self._page: Page | None = None
        self._pressed_at: QPointF | None = None
        #: Whether a row can be dragged by its name, or with Shift; and the row that is held.
        self.has_loose_rows = False
        self._held: int | None = None
        #: The rows in front of which a line can be dragged; and the line that is held.
        self.boundaries: list[int] = []
        self._held_line: int | None = None
        self.zoom = Zoom(self)
        self.zoom.changed.connect(self._redraw)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setAcceptDrops(False)  # Dropped files are for the window.
        selection.changed.connect(self._follow_selection)

    @property
    def page(self) -> Page | None:
        """Laid out afresh only after a change."""
        if self._page is None and self._figure:
            size = self.viewport().width(), self.viewport().height()
            self._page = on_screen(self._figure, self._look(), size, self.zoom.parts, self._picked)
            self.zoom.lie_over(self._page.frames)
        return self._page

    def show_figure(self, figure: Figure, settings: GraphSettings, keep_zoom: bool) -> None:
        self._figure, self._settings = figure, settings
        self.zoom.take(styled(figure, settings).plots)
        if not keep_zoom:
            self.zoom.reset()
        self.setAccessibleName(figure.title)
        self._redraw()

    def reading_at(self, place: QPointF) -> Reading:
        return reading_at(self.page, place.x(), place.y()) if self.page else Reading()

    def drawBackground(self, painter: QPainter, _: QRectF) -> None:
        if self.page:
            paint(self.page, painter)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._page = None

    def event(self, event: QEvent) -> bool:
        kind = QEvent.Type
        if event.type() in (kind.PaletteChange, kind.FontChange, kind.DevicePixelRatioChange):
            self._redraw()
        elif event.type() == kind.Leave:
            self.pointed.emit("")
        return bool(super().event(event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.page:
            self.zoom.scale_at(event.position(), _NOTCH ** (event.angleDelta().y() / 120))
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_line is not None:
            if self.page and (row := self._row_at(event.position())) is not None:
                names = self.page.frames[0].plot.y.names
                self.pointed.emit(f"Begin the phase at {names.names[row]}" if names else "")
            return
        if self._held is not None:
            row = self._row_at(event.position())
            if row is not None and row != self._held and self._is_drag(event):
                held, self._held, self._pressed_at = self._held, row, None
                self.row_moved.emit(held, row)
            return
        super().mouseMoveEvent(event)
        if event.buttons() == Qt.MouseButton.NoButton:
            is_loose = self._loose_row(event) is not None
            shape = Qt.CursorShape.SizeVerCursor if is_loose else Qt.CursorShape.ArrowCursor
            is_on_line = self._line_at(event.position()) is not None
            self.viewport().setCursor(Qt.CursorShape.SplitVCursor if is_on_line else shape)
            self.pointed.emit(self.reading_at(event.position()).text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._pressed_at = event.position() if is_left else None
        self._held = self._loose_row(event) if is_left else None
        self._held_line = (
            self._line_at(event.position()) if is_left and self._held is None else None
        )
        if self._held is None and self._held_line is None:
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        line, self._held_line = self._held_line, None
        if line is None and self._held is None:
            super().mouseReleaseEvent(event)
        elif line is not None and self._is_drag(event) and (row := self._row_at(event.position())):
            self.boundary_moved.emit(line, row)
        if self._pressed_at is not None and not self._is_drag(event):
            picks = self.reading_at(self._pressed_at).picks
            self._selection.pick(*(Picked() if picks == self._picked else picks))
        self._pressed_at = self._held = None

    def _is_drag(self, event: QMouseEvent) -> bool:
        if self._pressed_at is None:
            return True
        moved = (event.position() - self._pressed_at).manhattanLength()
        return moved >= QApplication.startDragDistance() / 2

    def _row_at(self, place: QPointF) -> int | None:
        """Above or below the plot, the nearest row in view."""
        if not self.page:
            return None
        frame = self.page.frames[0]
        return frame.y.index_at(min(max(place.y(), frame.box.top + 0.1), frame.box.bottom - 0.1))

    def _line_at(self, place: QPointF) -> int | None:
        if self.page and (frame := self.page.frames[0]).box.holds(place.x(), place.y()):
            for index, row in enumerate(self.boundaries):
                if abs(frame.y.place(row + 0.5) - place.y()) <= _GRIP:
                    return index
        return None

    def _loose_row(self, event: QMouseEvent) -> int | None:
        if not (self.has_loose_rows and self.page):
            return None
        box, place = self.page.frames[0].box, event.position()
        has_shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        is_on_row = box.top < place.y() < box.bottom and (place.x() < box.left or has_shift)
        return self._row_at(place) if is_on_row else None

    def mouseDoubleClickEvent(self, _: QMouseEvent) -> None:
        self.zoom.reset()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _KEYS:
            self.zoom.step(*_KEYS[event.key()])
        elif event.key() == Qt.Key.Key_Home:
            self.zoom.reset()
        elif event.key() == Qt.Key.Key_Escape:
            self._selection.pick()
        else:
            event.ignore()

    @property
    def _picked(self) -> Picked:
        return Picked(self._selection.site, self._selection.taxon)

    def _look(self) -> Look:
        palette, font = self.palette(), QFontInfo(self.font())
        paper, ink = palette.base().color().name(), palette.text().color().name()
        size = max(11, round(0.96 * font.pixelSize()))
        return Look(
            settings=self._settings,
            typeface=Typeface(self._settings.font or font.family()),
            colours=Colours(self._settings.colours, paper, ink),
            size=size,
            name_size=size - 1,
            pixel=1 / self.devicePixelRatioF(),
        )

    def _redraw(self) -> None:
        self._page = None
        self.viewport().update()

    def _follow_selection(self) -> None:
        if self._pressed_at is None:  # What was just clicked must stay under the pointer.
            self.zoom.reveal(self._picked)
        self._redraw()
