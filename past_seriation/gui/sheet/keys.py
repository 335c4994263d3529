"""Moving through the sheet with Excel's keys."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QTableView

from past_seriation.gui.session import Session
from past_seriation.gui.sheet.typist import Typist, has_heading_row

if TYPE_CHECKING:
    from past_seriation.gui.sheet.view import SheetView

_Hint, _Move, _Key = QAbstractItemDelegate.EndEditHint, QTableView.CursorAction, Qt.Key
_ARROWS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down)
_MODIFIERS = (_Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_AltGr, _Key.Key_Meta)


class SheetKeys(QObject):
    def __init__(self, view: "SheetView", session: Session, typist: Typist) -> None:
        super().__init__(view)
        self._view, self._session, self._typist = view, session, typist
        #: The column in which a run of Tabs began, and to which Enter returns.
        self._home: int | None = None
        session.replaced.connect(self._start_again)

    def handled(self, event: QKeyEvent) -> bool:
        """Act on Enter or Tab outside an editor."""
        if self._view.state() == QTableView.State.EditingState:
            return False
        if event.key() in (_Key.Key_Return, _Key.Key_Enter):
            self._enter(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() in (_Key.Key_Tab, _Key.Key_Backtab):
            self._tab(1 if event.key() == _Key.Key_Tab else -1)
        else:
            return False
        event.accept()
        return True

    def after_key(self, event: QKeyEvent) -> None:
        if editor := self._view.indexWidget(self._view.currentIndex()):
            if event.text():
                editor.installEventFilter(self)
        elif not event.text() and event.key() not in _MODIFIERS:
            self.after_moving()

    def after_editing(self, hint: QAbstractItemDelegate.EndEditHint) -> None:
        if hint == _Hint.SubmitModelCache:
            self._enter(1)
        elif hint in (_Hint.EditNextItem, _Hint.EditPreviousItem):
            self._tab(1 if hint == _Hint.EditNextItem else -1)

    def after_moving(self) -> None:
        """Any other move ends a run of Tabs. One that leaves a heading row makes it names."""
        self._home, self._typist.named_a_row = None, False
        if self._view.currentIndex().row() > 0:
            self.take_headings()

    def take_headings(self) -> None:
        if has_heading_row(self._session.sheet):
            here = self._view.currentIndex()
            row, column = here.row(), here.column()
            sheet, rows, columns = self._typist.with_headings(self._session.sheet)
            self._session.edit_sheet("take as names", sheet)
            self._view.go_to(max(0, row - rows), max(0, column - columns))

    def close_editor(self) -> None:
        if editor := self._view.indexWidget(self._view.currentIndex()):
            self._view.commitData(editor)
            self._view.closeEditor(editor, _Hint.NoHint)

    def destination(
        self, action: QTableView.CursorAction, keys: Qt.KeyboardModifier
    ) -> tuple[int, int] | None:
        """Where the move ends, if not where Qt would take it: among the spare rows and columns."""
        here = self._view.currentIndex()
        row, column = here.row(), here.column()
        bottom, right = (max(0, size - 1) for size in self._session.sheet.shape)
        if keys & Qt.KeyboardModifier.ControlModifier:
            return {
                _Move.MoveEnd: (bottom, right),
                _Move.MoveUp: (bottom if row > bottom else 0, column),
                _Move.MoveDown: (max(row, bottom), column),
                _Move.MoveLeft: (row, right if column > right else 0),
                _Move.MoveRight: (row, max(column, right)),
            }.get(action)
        if action == _Move.MoveRight and self._typist.named_a_row:
            return row, column
        return (row, right) if action == _Move.MoveEnd else None

    def eventFilter(self, _editor: QObject, event: QEvent) -> bool:
        """As in Excel, the arrows leave a cell that was typed over; F2 edits within one."""
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in _ARROWS:
            self.close_editor()
            self._view.keyPressEvent(event)
            event.accept()  # Otherwise a key that moved nowhere would reach the view again.
            return True
        return False

    def _tab(self, step: int) -> None:
        here = self._view.currentIndex()
        self._home = here.column() if self._home is None else self._home
        step = 0 if self._typist.named_a_row else step
        self._typist.named_a_row = False
        last = self._view.column_header.count() - 1
        self._view.go_to(here.row(), min(max(here.column() + step, 0), last))

    def _enter(self, step: int) -> None:
        here = self._view.currentIndex()
        row = min(max(here.row() + step, 0), self._view.row_header.count() - 1)
        self._view.go_to(row, here.column() if self._home is None else self._home)
        self.after_moving()

    def _start_again(self) -> None:
        self._home = None
        self._typist.start_again()
