"""Finding a name or a cell, and replacing text."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from past_seriation.data.sheet.searching import NAME, Places, next_place, places_of_text
from past_seriation.gui.controls import across, button, label
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.view import SheetView


class FindBar(QWidget):
    def __init__(
        self, session: Session, view: SheetView, replace: Callable[[str, str], None]
    ) -> None:
        super().__init__()
        self._session, self._view = session, view
        self._places: Places | None = None
        self._at = (NAME, NAME)
        self.field = QLineEdit(placeholderText="Find a name or a cell")
        self.count = label(faint=True, wrap=False)
        self.field.textChanged.connect(self._start_again)
        self.field.returnPressed.connect(self.find_next)
        session.sheet_changed.connect(self._forget)
        next_one = button("Next", self.find_next, "Enter or F3; Shift+F3 goes back.")
        self.new_text = QLineEdit(placeholderText="Replace with")
        self.replace_all = button(
            "Replace all", lambda: replace(self.field.text(), self.new_text.text())
        )
        replacing = (self.new_text, self.replace_all, button("Close", self._close))
        self.setLayout(across(self.field, self.count, next_one, *replacing, margin=4))
        self.hide()

    def begin(self) -> None:
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def find_next(self, backwards: bool = False) -> None:
        if not self.field.text():
            self.begin()
            return
        if self._places is None:
            self._places = places_of_text(self._session.sheet, self.field.text())
        if not len(self._places):
            self.count.setText("Not found")
            return
        which = next_place(self._places, *self._at, backwards)
        row, column = self._at = tuple(self._places[which].tolist())
        self.count.setText(f"{which + 1:,} of {len(self._places):,}")
        self._view.go_to(max(row, 0), max(column, 0))
        if column == NAME:
            self._view.select_rows(row, row)
        elif row == NAME:
            self._view.select_columns(column, column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _forget(self) -> None:
        self._places = None
        self.count.clear()

    def _start_again(self) -> None:
        self._forget()
        self._at = (NAME, NAME)
        self.find_next()

    def _close(self) -> None:
        self.hide()
        self._view.setFocus()
