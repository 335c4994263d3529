"""The open document, with signals for the widgets that show it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal

from past_seriation.data.building.steps import remembered
from past_seriation.data.sheet.rearranging import arranged
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.gui.document import Document
from past_seriation.project.model import Run
from past_seriation.settings import Settings


class Session(QObject):
    #: Another document took the place of the last. The other signals come first.
    replaced = Signal()
    sheet_changed = Signal()
    settings_changed = Signal()
    runs_changed = Signal()
    shown_changed = Signal()
    #: After any change at all.
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document()

    @property
    def sheet(self) -> Sheet:
        return self.document.history.current.sheet

    @property
    def settings(self) -> Settings:
        return self.document.history.current.settings

    @property
    def runs(self) -> tuple[Run, ...]:
        return self.document.runs

    @property
    def shown(self) -> Run | None:
        return self.document.shown

    @contextmanager
    def changing(self) -> Iterator[Document]:
        """Change the document within this block, and whatever shows the changed parts follows."""
        sheet, settings, runs, shown = self.sheet, self.settings, self.runs, self.shown
        yield self.document
        for differs, signal in (
            (sheet is not self.sheet, self.sheet_changed),
            (settings != self.settings, self.settings_changed),
            (runs != self.runs, self.runs_changed),
            (shown is not self.shown, self.shown_changed),
            (True, self.changed),
        ):
            if differs:
                signal.emit()

    def open(self, document: Document) -> None:
        with self.changing():
            self.document = document
        self.replaced.emit()

    def edit_sheet(self, label: str, sheet: Sheet) -> None:
        if sheet != self.sheet or sheet.steps != self.sheet.steps:
            with self.changing() as document:
                document.edit(label, sheet=remembered(self.sheet, sheet))

    def edit_settings(self, label: str, settings: Settings, merge: bool = False) -> None:
        if settings != self.settings:
            with self.changing() as document:
                document.edit(label, merge, settings=settings)

    def sort_sheet(self, sites: Sequence[str], taxa: Sequence[str]) -> None:
        self.edit_sheet("sort by a result", arranged(self.sheet, sites, taxa))

    def undo(self) -> None:
        with self.changing() as document:
            document.history.undo()

    def redo(self) -> None:
        with self.changing() as document:
            document.history.redo()

    def show_run(self, run: Run) -> None:
        with self.changing() as document:
            document.shown = run
