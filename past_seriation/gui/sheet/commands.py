"""What the menus do to the selected rows and columns."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QWidget

from past_seriation.data.sheet import edits, rearranging
from past_seriation.data.sheet.marks import COLOURS, marked_by_group
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.gui.dialogs.messages import reporting, tell
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.area import Area
from past_seriation.gui.sheet.view import SheetView


class Commands(QObject):
    def __init__(self, session: Session, view: SheetView) -> None:
        super().__init__(view)
        self.session, self.view = session, view

    @property
    def area(self) -> Area:
        return self.view.area().within(*self.session.sheet.shape)

    def apply(self, label: str, edit: Callable[[Sheet], Sheet | None]) -> None:
        """Make one step that Undo can take back. An edit that gives None was cancelled."""
        self.view.commit_typing()
        with reporting(self.view, label.capitalize()):
            sheet = edit(self.session.sheet)
            if sheet is not None:
                self.session.edit_sheet(label, sheet)

    def through(self, label: str, dialog: Callable[[QWidget, Sheet], Sheet | None]) -> None:
        self.apply(label, lambda sheet: dialog(self.view, sheet))

    def clear(self, label: str = "clear") -> None:
        def cleared(sheet: Sheet) -> Sheet:
            for rows, columns in self.area.blocks:
                sheet = edits.filled(sheet, rows, columns, "")
            return sheet

        self.apply(label, cleared)

    def tick_all(self) -> None:
        def ticked(sheet: Sheet) -> Sheet:
            sheet = edits.change_rows(sheet, range(len(sheet.rows)), included=True)
            return edits.change_columns(sheet, range(len(sheet.columns)), included=True)

        self.apply("tick all", ticked)

    def tick_only_selected(self) -> bool:
        """Whether enough was selected to seriate."""
        rows, columns = self.area.rows, self.area.columns
        if enough := min(len(rows), len(columns)) > 1:
            self.apply("tick the selection", lambda sheet: edits.only_ticked(sheet, rows, columns))
        else:
            tell(self.view, "Too little is selected", "Select at least two sites and two taxa.")
        return enough


class Lines(Commands):
    """What rows and columns have in common."""

    def __init__(self, session: Session, view: SheetView, of_rows: bool) -> None:
        super().__init__(session, view)
        self._of_rows = of_rows
        self.noun = "row" if of_rows else "column"
        self.header = view.row_header if of_rows else view.column_header
        self.select = view.select_rows if of_rows else view.select_columns
        self._take = edits.take_rows if of_rows else edits.take_columns
        self._change = edits.change_rows if of_rows else edits.change_columns
        self.header.tick_toggled.connect(self._toggle)
        self.header.dropped.connect(self.move_before)

    @property
    def chosen(self) -> list[int]:
        return self.area.rows if self._of_rows else self.area.columns

    @property
    def current(self) -> int:
        index = self.view.currentIndex()
        return max(0, index.row() if self._of_rows else index.column())

    def change(self, label: str, places: Sequence[int] | None = None, **fields: object) -> None:
        these = self.chosen if places is None else places
        self.apply(label, lambda sheet: self._change(sheet, these, **fields))

    def insert(self, after: bool) -> None:
        """As many as are selected."""
        chosen, insert = self.chosen, edits.insert_rows if self._of_rows else edits.insert_columns
        at = (chosen[-1] + 1 if after else chosen[0]) if chosen else len(self.header.items)
        self.apply(f"insert {self.noun}s", lambda sheet: insert(sheet, at, len(chosen) or 1))

    def remove(self) -> None:
        kept = edits.others(len(self.header.items), self.chosen)
        self.apply(f"remove {self.noun}s", lambda sheet: self._take(sheet, kept))
        self.view.clearSelection()

    def move_before(self, before: int) -> None:
        if chosen := self.chosen:
            order = edits.moved(len(self.header.items), chosen, before)
            self.apply(f"move {self.noun}s", lambda sheet: self._take(sheet, order))
            self.select(order.index(chosen[0]), order.index(chosen[-1]))

    def nudge(self, forwards: bool) -> None:
        if chosen := self.chosen:
            self.move_before(chosen[-1] + 2 if forwards else chosen[0] - 1)

    def tick(self, included: bool, places: Sequence[int] | None = None) -> None:
        self.change(f"{'tick' if included else 'untick'} {self.noun}s", places, included=included)

    def _toggle(self, place: int) -> None:
        """A click on one tick of several selected lines sets them all."""
        several = any(place in span for span in self.header.whole)
        self.tick(not self.header.items[place].included, None if several else [place])


class Rows(Lines):
    def __init__(self, session: Session, view: SheetView) -> None:
        super().__init__(session, view, of_rows=True)
        self.header.renamed.connect(self._rename)

    def sort(self, column: int | None, descending: bool = False) -> None:
        """By a column's cells, or with None by name."""

        def in_order(sheet: Sheet) -> Sheet | None:
            if column is not None and column >= len(sheet.columns):
                return None
            names = [row.name for row in sheet.rows]
            texts = names if column is None else sheet.columns[column].cells()
            return edits.take_rows(sheet, rearranging.sort_order(texts, descending))

        self.apply("sort rows", in_order)

    def choose_colour(self) -> None:
        for at, colour in enumerate(COLOURS):
            QColorDialog.setCustomColor(at, QColor(colour))
        chosen = QColorDialog.getColor(QColor(COLOURS[0]), self.view, "Row colour")
        if chosen.isValid():
            self.change("row colour", colour=chosen.name())

    def mark_by_group(self) -> None:
        self.apply("colours by group", marked_by_group)

    def _rename(self, at: int, name: str) -> None:
        self.apply(
            "rename row", lambda s: edits.change_rows(edits.grown(s, at + 1, 0), [at], name=name)
        )


class Columns(Lines):
    def __init__(self, session: Session, view: SheetView) -> None:
        super().__init__(session, view, of_rows=False)
        self.header.renamed.connect(self._rename)

    def sort(self, row: int | None, descending: bool = False) -> None:
        """The taxa by a row's cells, or with None by name."""

        def in_order(sheet: Sheet) -> Sheet | None:
            if row is not None and row >= len(sheet.rows):
                return None
            texts = [column.name if row is None else column[row] for column in sheet.columns]
            return rearranging.sort_taxa(sheet, rearranging.sort_order(texts, descending))

        self.apply("sort taxa", in_order)

    def set_role(self, role: Role) -> None:
        self.change("column role", role=role, past_type="")

    def _rename(self, at: int, name: str) -> None:
        self.apply("rename column", lambda sheet: edits.rename_column(sheet, at, name))
