"""What an empty window offers: Open, the examples and the recent files."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from past_seriation import resources
from past_seriation.gui.controls import (
    across,
    boxed,
    button,
    caption,
    down,
    empty_out,
    heading,
    label,
)
from past_seriation.gui.files.choosing import recent_files
from past_seriation.gui.files.opening import Opener

_RECENT_SHOWN = 4


class WelcomePage(QWidget):
    def __init__(self, opener: Opener) -> None:
        super().__init__()
        self._opener = opener
        icon = QLabel(pixmap=QIcon(str(resources.ICON)).pixmap(64))
        icon.setFixedWidth(64)
        purpose = label("Put fossil sites or graves in time order, and see how sure that order is.")
        title = across(icon, down(None, heading("past-seriation", 1.9), purpose, None), spacing=16)
        self.open_button = button("Open a file…", opener.choose, look="primary")
        blank = button("Start an empty sheet", opener.new, "To type in, or paste from Excel.")
        blank.setMinimumHeight(self.open_button.sizeHint().height())
        formats = label(
            "A table of sites and taxa, a list of finds, a range chart or a database download, "
            "from Excel, PAST, CONOP or as text. You can also drop a file on this window.",
            faint=True,
        )
        self.examples = [
            _card(example.title, example.description, partial(opener.open_example, example))
            for example in resources.examples()
        ]
        rows = (self.examples[at : at + 2] for at in range(0, len(self.examples), 2))
        cards = down(*(across(*row, spacing=12) for row in rows), spacing=12)
        self._recent = down(spacing=0)
        column = boxed(
            down(
                title,
                down(across(self.open_button, blank, None), formats, spacing=8),
                down(heading("Try an example"), cards),
                self._recent,
                spacing=28,
            )
        )
        column.setFixedWidth(92 * self.fontMetrics().horizontalAdvance("0"))
        self.setLayout(down(None, across(None, column, None), None, None, margin=16))

    def showEvent(self, _event: QShowEvent) -> None:
        empty_out(self._recent)
        paths = recent_files()[:_RECENT_SHOWN]
        if paths:
            self._recent.addWidget(heading("Recent files"))
        for path in paths:
            link = button(caption(path.name), partial(self._opener.open, path), str(path), "link")
            link.setCursor(Qt.CursorShape.PointingHandCursor)
            self._recent.addWidget(link)


def _card(title: str, text: str, slot: Callable[[], object]) -> QPushButton:
    card = button("", slot, look="card")
    card.setAccessibleName(title)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    card.setLayout(down(heading(title), label(text, faint=True), None, margin=12, spacing=4))
    card.setMinimumHeight(4 * card.fontMetrics().lineSpacing() + 28)
    return card
