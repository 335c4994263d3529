"""The grid of cells."""

from collections.abc import Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QFrame, QTableView, QWidget

from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.area import Area, Block, area_of
from past_seriation.gui.sheet.cell_painter import CellPainter, Strip
from past_seriation.gui.sheet.column_header import ColumnHeader
from past_seriation.gui.sheet.headers import NameHeader, RowHeader
from past_seriation.gui.sheet.keys import SheetKeys
from past_seriation.gui.sheet.looks import role_caption
from past_seriation.gui.sheet.model import SheetModel
from past_seriation.gui.theme import tint
from past_seriation.gui.wording import worded

_Select = QItemSelectionModel.SelectionFlag
_FEW = 20
_SQUARE, _WIDEST, _FAR = 14, 150, 2**14


class SheetView(QTableView):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._squares = False
        #: The names and roles that the columns were last sized for.
        self._sized_for: list[tuple[str, Role]] = []
        self.row_header, self.column_header = RowHeader(self), ColumnHeader(self)
        self.setVerticalHeader(self.row_header)
        self.setHorizontalHeader(self.column_header)
        model = SheetModel(session)
        self.setModel(model)
        self._keys = SheetKeys(self, session, model.typist)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setAccessibleName("Sheet")
        self.row_header.span_chosen.connect(self.select_rows)
        self.column_header.span_chosen.connect(self.select_columns)
        for header in (self.row_header, self.column_header):
            header.span_chosen.connect(self._take_focus)
        session.sheet_changed.connect(self._follow_sheet)
        session.replaced.connect(self._start_again)
        self._start_again()

    def area(self) -> Area:
        """The selection, spare rows and columns included."""
        return area_of(self.selectionModel())

    def select(self, blocks: Sequence[Block], adding: bool = False) -> None:
        selection, index = QItemSelection(), self.model().index
        for rows, columns in blocks:
            if rows and columns:
                selection.select(index(rows[0], columns[0]), index(rows[-1], columns[-1]))
        command = _Select.Select if adding else _Select.ClearAndSelect
        self.selectionModel().select(selection, command)

    def select_rows(self, anchor: int, end: int, adding: bool = False) -> None:
        self._move_cursor(anchor, self.column_header.visible_sections().start)
        rows = range(min(anchor, end), max(anchor, end) + 1)
        self.select([Block(rows, range(self.column_header.count()))], adding)

    def select_columns(self, anchor: int, end: int, adding: bool = False) -> None:
        self._move_cursor(self.row_header.visible_sections().start, anchor)
        columns = range(min(anchor, end), max(anchor, end) + 1)
        self.select([Block(range(self.row_header.count()), columns)], adding)

    def go_to(self, row: int, column: int) -> None:
        index = self.model().index(row, column)
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect)
        self.scrollTo(index)

    def highlight(self, row: int, column: int) -> None:
        """Mark the picked site and taxon (-1 for none), and bring a new pick into view."""
        rows, columns = self.row_header, self.column_header
        if row not in (-1, rows.picked) and row not in rows.visible_sections():
            self.verticalScrollBar().setValue(row - len(rows.visible_sections()) // 2)
        if column not in (-1, columns.picked) and column not in columns.visible_sections():
            self.horizontalScrollBar().setValue(columns.sectionPosition(column))
        rows.picked, columns.picked = row, column
        self._repaint()

    def set_square_mode(self, on: bool) -> None:
        self._squares = self.column_header.upright = on
        font = QFont()
        if on:
            font.setPixelSize(_SQUARE - 3)
        for widget in (self, self.row_header, self.column_header):
            widget.setFont(font)
        self._fit_everything()

    def commit_typing(self) -> None:
        """Take what is being typed into the sheet, before a run or a save reads it."""
        self._keys.close_editor()
        self._keys.take_headings()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self._keys.after_editing(hint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._keys.handled(event):
            super().keyPressEvent(event)
            self._keys.after_key(event)

    def moveCursor(self, action: QTableView.CursorAction, keys: Qt.KeyboardModifier) -> QModelIndex:
        place = self._keys.destination(action, keys)
        return self.model().index(*place) if place else super().moveCursor(action, keys)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._keys.after_moving()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_row_names()
        super().resizeEvent(event)

    def keyboardSearch(self, _text: str) -> None:
        """Typing edits a cell; it never searches."""

    def selectionChanged(self, _selected: QItemSelection, _deselected: QItemSelection) -> None:
        blocks, rows, columns = self.area().blocks, self.row_header, self.column_header
        rows.touched, columns.touched = [b.rows for b in blocks], [b.columns for b in blocks]
        rows.whole = [b.rows for b in blocks if len(b.columns) == columns.count()]
        columns.whole = [b.columns for b in blocks if len(b.rows) == rows.count()]
        self._repaint()

    def paintEvent(self, _event: QPaintEvent) -> None:
        palette, whole = self.palette(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.setFont(self.font())
            CellPainter(painter, palette, self._squares).paint(
                self._session.sheet, _strips(self.row_header), _strips(self.column_header), whole
            )
            for header in (self.row_header, self.column_header):
                if 0 <= header.picked < header.count():
                    band = header.section_rect(header.picked)
                    (band.setHeight if header.is_across else band.setWidth)(_FAR)
                    painter.fillRect(band, tint(palette.highlight().color(), 0.1))
            for rows, columns in self.area().blocks:
                first, last = (self.model().index(rows[end], columns[end]) for end in (0, -1))
                rect = self.visualRect(first).united(self.visualRect(last))
                painter.fillRect(rect & whole, tint(palette.highlight().color(), 0.25))
            painter.setPen(QPen(palette.highlight(), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))

    def _take_focus(self) -> None:
        self.setFocus()

    def _move_cursor(self, row: int, column: int) -> None:
        self.selectionModel().setCurrentIndex(self.model().index(row, column), _Select.NoUpdate)

    def _repaint(self) -> None:
        for view in (self, self.row_header, self.column_header):
            view.viewport().update()

    def _start_again(self) -> None:
        self._fit_everything()
        self.go_to(0, 0)

    def _fit_everything(self) -> None:
        self._sized_for = []
        line = self.fontMetrics().height()
        self.row_header.setDefaultSectionSize(_SQUARE if self._squares else line + 7)
        self.column_header.setDefaultSectionSize(_SQUARE if self._squares else 76)
        self._follow_sheet()

    def _follow_sheet(self) -> None:
        sheet = self._session.sheet
        self.row_header.items, self.column_header.items = sheet.rows, sheet.columns
        self._fit_row_names()
        taxa = [column.name for column in sheet.columns if column.role is Role.TAXON]
        self.column_header.setFixedHeight(max(42, 26 + self._room(taxa) if self._squares else 0))
        old, self._sized_for = self._sized_for, [(c.name, c.role) for c in sheet.columns]
        for at, column in enumerate(sheet.columns):
            if at >= len(old) or old[at] != self._sized_for[at]:
                self.column_header.resizeSection(at, self._width_for(column))
        self.updateGeometries()
        self._repaint()

    def _fit_row_names(self) -> None:
        rows = self._session.sheet.rows
        marks = 15 * any(row.colour or row.symbol for row in rows)
        names = min(self._room([row.name for row in rows]), max(80, self.width() // 5))
        self.row_header.setFixedWidth(30 + marks + names)

    def _width_for(self, column: Column) -> int:
        if self._squares and column.role is Role.TAXON:
            return _SQUARE
        # In a wide table, taxa do without the word for their role.
        is_captioned = column.role is not Role.TAXON or len(self._session.sheet.columns) <= _FEW
        caption = 5 + self._room([worded(self, role_caption(column))]) if is_captioned else 0
        return max(34 + caption, 12 + self._room([column.name, *column.texts[:50]]))

    def _room(self, texts: Sequence[str]) -> int:
        """Pixels for the longest of these texts, within reason."""
        longest = sorted(texts, key=len)[-3:]
        return min(_WIDEST, max(map(self.fontMetrics().horizontalAdvance, longest), default=20))


def _strips(header: NameHeader) -> list[Strip]:
    sections = header.visible_sections()
    return [(at, header.sectionViewportPosition(at), header.sectionSize(at)) for at in sections]
