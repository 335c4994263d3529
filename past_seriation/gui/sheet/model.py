"""The sheet as Qt sees it, with spare rows and columns to type into."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.sheet import Role
from past_seriation.gui.controls import tip
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.looks import meaning_caption
from past_seriation.gui.sheet.typist import Typist

Index = QModelIndex | QPersistentModelIndex

_SPARE_ROWS, _SPARE_COLUMNS = 50, 26
_TOP = QModelIndex()
# Looking these up on every call would double its cost.
_TEXT_ROLES = (int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.EditRole))
_TIP_ROLE = int(Qt.ItemDataRole.ToolTipRole)
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class SheetModel(QAbstractTableModel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._n_rows, self._n_columns = _SPARE_ROWS, _SPARE_COLUMNS
        self.typist = Typist()
        self._follow_shape()
        session.sheet_changed.connect(self._follow_shape)

    def rowCount(self, _parent: Index = _TOP) -> int:
        return self._n_rows

    def columnCount(self, _parent: Index = _TOP) -> int:
        return self._n_columns

    def flags(self, _index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _TEXT_ROLES[0]) -> Any:
        if role not in _TEXT_ROLES and role != _TIP_ROLE:
            return None
        sheet = self._session.sheet
        if not (0 <= index.row() < len(sheet.rows) and index.column() < len(sheet.columns)):
            return ""
        column = sheet.columns[index.column()]
        text = column[index.row()]
        if role != _TIP_ROLE:
            return text
        place = f"{sheet.rows[index.row()].name}, {column.name}"
        if column.role is Role.TAXON and (meaning := dict(sheet.legend).get(text.strip())):
            return tip(f"{place}: {text}, taken for {meaning_caption(meaning).lower()}")
        fault = problem(text, column.role)
        return tip(f"{place}: “{text}” {fault}." if fault else f"{place}: {text or 'blank'}")

    def setData(self, index: Index, value: Any, _role: int = _TEXT_ROLES[1]) -> bool:
        if value != self.data(index):
            sheet = self.typist.typed(self._session.sheet, index.row(), index.column(), value)
            self._session.edit_sheet("typing", sheet)
        return True

    def _follow_shape(self) -> None:
        """Grow or shrink at the far end. A reset would lose the scroll position and selection."""
        height, width = self._session.sheet.shape
        rows, columns = height + _SPARE_ROWS, width + _SPARE_COLUMNS
        if rows != self._n_rows:
            grows = rows > self._n_rows
            first, stop = sorted((rows, self._n_rows))
            (self.beginInsertRows if grows else self.beginRemoveRows)(_TOP, first, stop - 1)
            self._n_rows = rows
            (self.endInsertRows if grows else self.endRemoveRows)()
        if columns != self._n_columns:
            grows = columns > self._n_columns
            first, stop = sorted((columns, self._n_columns))
            (self.beginInsertColumns if grows else self.beginRemoveColumns)(_TOP, first, stop - 1)
            self._n_columns = columns
            (self.endInsertColumns if grows else self.endRemoveColumns)()
