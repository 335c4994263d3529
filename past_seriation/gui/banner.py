"""A tinted strip with a sentence, and buttons that act on it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from past_seriation.concerns import Concern, Remedy, Verdict
from past_seriation.gui.controls import across, boxed, button, caption, down, label, tip
from past_seriation.gui.theme import BAD, CAUTION, GOOD, NOTE, tint
from past_seriation.words import without_hint

VERDICT_COLOURS = {Verdict.GOOD: GOOD, Verdict.CAUTION: CAUTION, Verdict.POOR: BAD}


class Banner(QWidget):
    def __init__(self, text: str = "", *buttons: QWidget, colour: str = CAUTION) -> None:
        super().__init__()
        self.colour = colour
        self.message = label(text)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = across(self.message, *buttons)
        layout.setContentsMargins(12, 6, 6, 6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        if not text:
            self.hide()

    def say(self, text: str) -> None:
        """Show this text; with none, hide."""
        self.message.setText(without_hint(text))
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(self.colour, 0.14))
            painter.fillRect(QRectF(0, 0, 3, self.height()), QColor(self.colour))


def concern_view(concern: Concern, act_on: Callable[[Remedy], None], hint: str = "") -> QWidget:
    """A warning in the colour of its weight, over the button of its remedy."""
    colour = NOTE if concern.verdict is Verdict.GOOD else VERDICT_COLOURS[concern.verdict]
    layout = down(Banner(concern.text, colour=colour), spacing=4)
    for remedy in concern.remedies:
        layout.addLayout(across(button(caption(remedy.label), partial(act_on, remedy), hint), None))
    view = boxed(layout)
    view.setToolTip(tip(hint))
    return view
