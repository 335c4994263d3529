"""The line under a figure, which says what the pointer is on."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from past_seriation.figures.drawing.typeface import printable
from past_seriation.gui.controls import tip

_HINT = "Scroll to zoom, drag to pan, click to pick."


class ReadOut(QWidget):
    """Plain text that never widens the panel. If it is too long it gets smaller, then shorter."""

    def __init__(self) -> None:
        super().__init__()
        self.text = self.extra_hint = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setToolTip(
            tip(
                "Scroll over an axis to zoom it alone, and double-click to see the whole figure. "
                "The keys +, −, the arrows and Home work too, and Esc clears what is picked."
            )
        )

    def tell(self, text: str) -> None:
        self.text = printable(text)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height())

    def paintEvent(self, _: QPaintEvent) -> None:
        if not self.isEnabled():
            return
        text, room, palette = (
            self.text or f"{self.extra_hint} {_HINT}".strip(),
            self.rect().adjusted(4, 0, 0, 0),
            self.palette(),
        )
        with QPainter(self) as painter:
            font = self.font()
            share = room.width() / max(1, self.fontMetrics().horizontalAdvance(text))
            font.setPointSizeF(self.fontInfo().pointSizeF() * min(1, max(0.8, 0.97 * share)))
            painter.setFont(font)
            painter.setPen((palette.text() if self.text else palette.placeholderText()).color())
            text = painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideMiddle, room.width()
            )
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
