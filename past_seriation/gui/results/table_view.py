"""A table of results: sortable, linked to the picked site and taxon, and copied with headings."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFrame, QHeaderView, QTableView, QWidget

from past_seriation.gui.clipboard import copy_cells
from past_seriation.gui.controls import across, action, button, down, label, tip
from past_seriation.gui.dialogs.messages import reporting
from past_seriation.gui.selection import Selection
from past_seriation.gui.sheet.area import area_of
from past_seriation.gui.sheet.looks import PICKED
from past_seriation.gui.sheet.model import Index
from past_seriation.gui.theme import tint
from past_seriation.report.clipboard import clip_table
from past_seriation.report.table import Table

_Role = Qt.ItemDataRole
_TEXT, _TIP = int(_Role.DisplayRole), int(_Role.ToolTipRole)
_ALIGNMENT, _BACKGROUND = int(_Role.TextAlignmentRole), int(_Role.BackgroundRole)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_TOP = QModelIndex()
_ROWS_MEASURED, _WIDEST = 60, 320


class TableModel(QAbstractTableModel):
    def __init__(self, table: Table, selection: Selection, parent: QWidget) -> None:
        super().__init__(parent)
        self.table, self._selection = table, selection
        self.order: Sequence[int] = range(table.shape[0])
        self.named = [field for field in table.fields if field.names]
        self._picked = tint(PICKED, 0.25)

    def rowCount(self, _parent: Index = _TOP) -> int:
        return len(self.order)

    def columnCount(self, _parent: Index = _TOP) -> int:
        return len(self.table.fields)

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP, _ALIGNMENT, _BACKGROUND):
            return None
        field, row = self.table.fields[index.column()], self.order[index.row()]
        if role == _TEXT:
            return field.text(row)
        if role == _BACKGROUND:
            return self._picked if self._is_picked(row, index.column()) else None
        is_text = isinstance(field.values[row], str)
        if role == _TIP:
            return tip(field.text(row)) if is_text else None
        return None if is_text else _RIGHT

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            name = self.table.fields[0].text(self.order[section])
            return name if role == _TEXT else tip(name)
        field = self.table.fields[section]
        return field.heading if role == _TEXT else tip(field.meaning or field.heading)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            self.beginResetModel()
            self.order = self.table.fields[column].sorted_rows(
                order == Qt.SortOrder.DescendingOrder
            )
            self.endResetModel()

    def names_at(self, row: int, column: int) -> dict[str, str]:
        """The site and the taxon that a cell is about."""
        names = {str(field.names): str(field.values[self.order[row]]) for field in self.named}
        if self.table.is_matrix and self.table.key != "pair_order":
            names["taxon"] = self.table.fields[column].heading
        return names

    def first_picked(self) -> int | None:
        """The first row, as sorted, that is about the picked site or taxon."""
        picked = np.zeros(len(self.order), bool)
        for field in self.named:
            if (name := getattr(self._selection, str(field.names))) is not None:
                picked |= np.array(field.values, object) == name
        return next(iter(np.flatnonzero(picked[self.order]).tolist()), None)

    def _is_picked(self, row: int, column: int) -> bool:
        picks = self._selection
        if self.table.is_matrix:
            name = picks.site if self.table.key == "pair_order" else picks.taxon
            if self.table.fields[column].heading == name:
                return True
        return any(field.values[row] == getattr(picks, str(field.names)) for field in self.named)


class TablePage(QWidget):
    def __init__(
        self,
        table: Table,
        selection: Selection,
        sort_sheet: Callable[[list[str], list[str]], None] | None = None,
    ) -> None:
        """`sort_sheet` takes the names of sites and of taxa in the order wanted."""
        super().__init__()
        self._selection, self._sort_sheet = selection, sort_sheet
        self.model, self.view = TableModel(table, selection, self), QTableView()
        self._set_up_view(table)
        self.copy_button = button("Copy", self.copy_all, "The whole table, to paste into Excel.")
        buttons = across(self.copy_button, None)
        if sort_sheet and len(self.model.named) == 1:
            hint = "Put the sheet in the order in which this table now stands."
            buttons.insertWidget(1, button("Sort the sheet like this", self._sort_like_this, hint))
        note = label(table.note, faint=True)
        bottom = down(note, buttons, margin=6) if table.note else down(buttons, margin=6)
        self.setLayout(down(self.view, bottom, spacing=0))
        selection.changed.connect(self._follow_pick)
        self.view.selectionModel().selectionChanged.connect(self._pick)
        self._follow_pick()

    def copy_all(self) -> None:
        self._copy(self.model.order, None)

    def copy_selected(self) -> None:
        area = area_of(self.view.selectionModel())
        if not area.blocks:
            self.copy_all()
            return
        columns = sorted({0, *area.columns})  # The first holds the rows' names.
        self._copy([self.model.order[row] for row in area.rows], columns)

    def _copy(self, rows: Sequence[int], columns: Sequence[int] | None) -> None:
        with reporting(self, "Copy"):
            copy_cells(self, lambda mark: clip_table(self.model.table, mark, rows, columns))

    def _set_up_view(self, table: Table) -> None:
        view = self.view
        view.setModel(self.model)
        view.setFrameShape(QFrame.Shape.NoFrame)
        view.setAlternatingRowColors(True)
        view.setWordWrap(False)
        view.setShowGrid(table.is_matrix)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across_top, down_side = view.horizontalHeader(), view.verticalHeader()
        for header in (across_top, down_side):
            # Told of the real selection, a header lists every selected cell each time it paints.
            header.setSelectionModel(QItemSelectionModel(self.model, self))
        down_side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down_side.setDefaultSectionSize(self.fontMetrics().height() + 7)
        down_side.setVisible(table.is_matrix)
        down_side.setMaximumWidth(_WIDEST // 2)
        across_top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.setSortingEnabled(True)
        measure = self.fontMetrics().horizontalAdvance
        rows = range(min(1 if table.is_matrix else _ROWS_MEASURED, table.shape[0]))
        for at, field in enumerate(table.fields):
            longest = max((measure(field.text(row)) + 14 for row in rows), default=0)
            # Nothing follows the last column, so its sentences need not be cut short.
            widest = _WIDEST * (8 if at == len(table.fields) - 1 else 1)
            view.setColumnWidth(at, min(widest, max(longest, measure(field.heading) + 26)))
        view.setColumnHidden(0, table.is_matrix)
        if not table.is_matrix:
            view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        copy = action(view, "Copy", self.copy_selected, QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        view.addActions([copy, action(view, "Copy the whole table", self.copy_all)])
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _pick(self) -> None:
        index = self.view.currentIndex()
        if index.isValid() and self.model.named:
            self._selection.pick(**self.model.names_at(index.row(), index.column()))

    def _follow_pick(self) -> None:
        self.view.viewport().update()
        if not self.view.hasFocus() and (row := self.model.first_picked()) is not None:
            self.view.scrollTo(self.model.index(row, max(0, self.view.columnAt(0))))

    def _sort_like_this(self) -> None:
        assert self._sort_sheet is not None
        (field,) = self.model.named
        names = [str(field.values[row]) for row in self.model.order]
        self._sort_sheet(*((names, []) if field.names == "site" else ([], names)))
