"""One dock. Its title bar holds the choice of pages, since its tab already gives the title."""

from collections.abc import Callable

from PySide6.QtGui import QCloseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QToolButton, QWidget

from past_seriation.gui.controls import across, boxed, label
from past_seriation.gui.results.topic import Topic


class Dock(QDockWidget):
    def __init__(self, title: str, content: QWidget, parent: QWidget) -> None:
        super().__init__(title, parent)
        #: Whether the user closed it, as opposed to its having nothing to show.
        self.dismissed = False
        self.setWidget(content)
        self._title = label(title, faint=True, wrap=False)
        self.windowTitleChanged.connect(self._title.setText)
        self._title.setContentsMargins(8, 4, 4, 4)
        loosen = _small_button(
            "❐", "Float or dock", lambda: self.setFloating(not self.isFloating())
        )
        bar = across(self._title, None, loosen, _small_button("✕", "Close", self.close), spacing=0)
        self.setTitleBarWidget(boxed(bar))
        self.toggleViewAction().triggered.connect(self._note_toggle)
        if isinstance(content, Topic):
            bar.insertWidget(1, content.bar)
            # On a small screen a cramped page is better than a window that runs off the edge.
            content.setMinimumSize(240, 120)
            content.set_in_front(False)
            content.pages_changed.connect(self._show_title)
            self.topLevelChanged.connect(self._show_title)
            self.visibilityChanged.connect(content.set_in_front)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.dismissed = True
        super().closeEvent(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        """With a title bar of its own, a floating dock gets no frame from the system."""
        if self.isFloating():
            with QPainter(self) as painter:
                painter.setPen(self.palette().placeholderText().color())
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _note_toggle(self, shown: bool) -> None:
        self.dismissed = not shown
        if shown:
            self.raise_()

    def _show_title(self) -> None:
        topic = self.widget()
        assert isinstance(topic, Topic)
        self._title.setVisible(self.isFloating() or len(topic.pages) < 2)


def _small_button(sign: str, name: str, slot: Callable[[], object]) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setText(sign)
    made.setToolTip(name)
    made.setAccessibleName(name)
    made.setProperty("look", "small")
    made.clicked.connect(lambda: slot())
    return made
