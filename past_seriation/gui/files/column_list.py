"""Every column of a file at a glance, so that the user sees where the taxa begin and end."""

import math
from collections.abc import Collection, Mapping

import numpy as np
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.gui.controls import tip
from past_seriation.gui.theme import CAUTION, tint

_BARS = 60
_PICTURE, _ROLE = 1, 2


def role_name(role: Role) -> str:
    return "Not used" if role is Role.TEXT else role.capitalize()


def bar_heights(column: Column) -> np.ndarray:
    """The column from top to bottom as shares of its largest value. NaN stands for text."""

    def size(text: str) -> float:
        value = number(text)
        if value is not None:
            return abs(value)
        return math.nan if problem(text, Role.TAXON) else abundance(text)

    values = np.array([size(text) for text in column.texts])[column.codes]
    if not len(values):
        return values
    starts = np.unique(np.linspace(0, len(values), _BARS, endpoint=False).astype(np.intp))
    peaks = np.fmax.reduceat(values, starts)
    return np.asarray(peaks / (np.nanmax(np.append(peaks, 0)) or 1))


class ColumnList(QTreeWidget):
    #: The names of some columns, and whether they were ticked as taxa until now.
    toggled = Signal(set, bool)

    def __init__(self) -> None:
        super().__init__()
        self.columns: tuple[Column, ...] = ()
        self.setHeaderLabels(["Column", "Its values", "Read as"])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setItemDelegateForColumn(_PICTURE, _Picture(self))
        # The style draws an empty box in the list's own colour, which is lost on a dark theme.
        self.setStyleSheet("QTreeView::indicator:unchecked { border: 1px solid gray; }")
        digit = self.fontMetrics().horizontalAdvance("0")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(_PICTURE, 12 * digit)
        self.setColumnWidth(_ROLE, 11 * digit)
        self.setFixedWidth(50 * digit)
        self.itemChanged.connect(self._ticked)

    def selected(self) -> set[str]:
        return {item.text(0) for item in self.selectedItems()}

    def show_columns(
        self,
        columns: tuple[Column, ...],
        doubtful: Collection[str],
        reasons: Mapping[str, str],
        has_ticks: bool,
    ) -> None:
        """The same columns keep their rows, so that nothing moves under the pointer."""
        is_new = [c.name for c in columns] != [c.name for c in self.columns]
        self.columns = columns
        with QSignalBlocker(self):
            if is_new:
                self.clear()
                self.addTopLevelItems([QTreeWidgetItem([column.name]) for column in columns])
            for at, column in enumerate(columns):
                item, is_taxon = self.topLevelItem(at), column.role is Role.TAXON
                assert item is not None
                is_doubtful = is_taxon and column.name in doubtful
                item.setText(_ROLE, role_name(column.role) + "?" * is_doubtful)
                if has_ticks:
                    state = Qt.CheckState.Checked if is_taxon else Qt.CheckState.Unchecked
                    item.setCheckState(0, state)
                colour = CAUTION if is_doubtful else self.palette().highlight().color()
                ground = (
                    QBrush(tint(colour, 0.3 if is_doubtful else 0.12)) if is_taxon else QBrush()
                )
                why = reasons.get(column.name, "")
                for part in range(self.columnCount()):
                    item.setBackground(part, ground)
                    item.setToolTip(part, tip(f"{column.name}: {why}" if why else column.name))
        self.viewport().update()
        if is_new and columns:
            self._show_an_edge(doubtful)

    def _show_an_edge(self, doubtful: Collection[str]) -> None:
        """The first column in doubt, or else where the taxa begin."""
        taxa = [at for at, column in enumerate(self.columns) if column.role is Role.TAXON]
        first = next((at for at in taxa if self.columns[at].name in doubtful), min(taxa, default=0))
        self.scrollTo(self.model().index(max(0, first - 6), 0), self.ScrollHint.PositionAtTop)

    def _ticked(self, item: QTreeWidgetItem) -> None:
        names = self.selected() if item.isSelected() else {item.text(0)}
        was_ticked = item.checkState(0) != Qt.CheckState.Checked
        alike = {c.name for c in self.columns if (c.role is Role.TAXON) == was_ticked}
        self.toggled.emit(names & alike | {item.text(0)}, was_ticked)


class _Picture(QStyledItemDelegate):
    def __init__(self, owner: ColumnList) -> None:
        super().__init__(owner)
        self._owner = owner

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        super().paint(painter, option, index)
        heights = bar_heights(self._owner.columns[index.row()])
        box = QRectF(self._owner.visualRect(index)).adjusted(3, 2, -3, -2)
        palette = self._owner.palette()
        is_selected = self._owner.selectionModel().isSelected(index)
        ink = QColor((palette.highlightedText() if is_selected else palette.text()).color())
        width = box.width() / max(1, len(heights))
        for at, height in enumerate(heights):
            if height != 0:
                is_text = np.isnan(height)
                ink.setAlphaF(0.25 if is_text else 0.7)
                tall = max(1.0, box.height() * (0.3 if is_text else height))
                bar = QRectF(box.left() + at * width, box.bottom() - tall, width, tall)
                painter.fillRect(bar, ink)
