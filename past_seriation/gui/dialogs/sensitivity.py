"""A model run once for each of several priors. This module is slow to import."""

import re
from functools import partial

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QLineEdit, QWidget

from past_seriation import sensitivity
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.errors import InputError
from past_seriation.formats.rows import write_workbook
from past_seriation.gui.controls import across, button, resize_within_screen
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import reporting, show_error
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.files.choosing import file_to_write
from past_seriation.gui.results.commands import WORKBOOK
from past_seriation.gui.results.table_view import TablePage
from past_seriation.gui.results.topic import Topic, TopicPage
from past_seriation.gui.running.panel import ProgressView
from past_seriation.gui.running.runner import Sampling
from past_seriation.gui.selection import Selection
from past_seriation.gui.session import Session
from past_seriation.report.run_tables import sensitivity_orders, sensitivity_table
from past_seriation.report.table import Table

_TITLE = "Sensitivity to the prior"


class SensitivityDialog(FormDialog):
    """Closing only hides it, so its tables last as long as the document."""

    def __init__(self, parent: QWidget, session: Session, selection: Selection) -> None:
        titles = " or ".join({method.title: 0 for method, *_ in sensitivity.sweeps().values()})
        super().__init__(
            parent,
            _TITLE,
            f"Run the {titles} model once for each value, to see whether the competing orders "
            "and their masses depend on the prior. Each value takes as long as one run.",
        )
        self._session, self._selection = session, selection
        self.tables: list[Table] = []
        self._sheet = session.sheet
        self.sampling, self.topic = Sampling(self), Topic()
        self.setting, self.values = QComboBox(), QLineEdit()
        for name, (_, option, _) in sensitivity.sweeps().items():
            self.setting.addItem(option.title, name)
        self.setting.currentIndexChanged.connect(self._suggest)
        self.add("Vary", self.setting)
        self.add("Values", self.values, "Numbers with spaces between them.")
        self.run_button = button("Run", self._run)
        self._stop, self._save = (
            button("Stop", self.sampling.stop),
            button("Save as .xlsx…", self._write),
        )
        self.buttons.addButton(self._save, QDialogButtonBox.ButtonRole.ActionRole)
        self.form.addRow(across(self.run_button, self._stop, None))
        self.form.addRow(ProgressView(self.sampling))
        self.form.addRow(self.topic)
        self.sampling.changed.connect(self._follow)
        self.sampling.failed.connect(partial(show_error, self, title="Cannot run"))
        self.finished.connect(self.sampling.stop)
        session.replaced.connect(self._forget)
        session.sheet_changed.connect(self._mark_stale)
        resize_within_screen(self, 680, 520)
        self._suggest()
        self._forget()

    def _suggest(self) -> None:
        suggested = sensitivity.sweeps()[self.setting.currentData()][2].suggested
        self.values.setText("  ".join(f"{value:g}" for value in suggested))

    def _run(self) -> None:
        with reporting(self, "Cannot run"):
            session, name = self._session, self.setting.currentData()
            values = parse_values(self.values.text())
            work = partial(sensitivity.run, session.sheet, session.settings, name, values)
            self.sampling.begin(work, partial(self._show, session.sheet))

    def _show(self, sheet: Sheet, result: sensitivity.Sensitivity) -> None:
        self._sheet = sheet
        self._set_tables([sensitivity_table(result), sensitivity_orders(result)])

    def _forget(self) -> None:
        self.sampling.abandon()
        self._set_tables([])

    def _set_tables(self, tables: list[Table]) -> None:
        self.tables = tables
        pages = [TopicPage(t.key, t.title, None, partial(self._page, t)) for t in tables]
        self.topic.set_pages(pages, otherwise="The table will appear here.")
        self._mark_stale()
        self._follow()

    def _page(self, table: Table, _: object) -> QWidget:
        return TablePage(table, self._selection)

    def _mark_stale(self) -> None:
        stale = self.tables and self._sheet is not self._session.sheet
        self.topic.banner.say("The sheet has changed since these runs." if stale else "")

    def _follow(self) -> None:
        self.run_button.setEnabled(not self.sampling.busy)
        self._stop.setEnabled(self.sampling.busy and not self.sampling.stop_asked)
        self._save.setEnabled(bool(self.tables))

    def _write(self) -> None:
        sheets = [(table.title, [table.headings, *table.rows()]) for table in self.tables]
        if target := file_to_write(self, _TITLE, "sensitivity", WORKBOOK):
            with reporting(self, "Cannot save"):
                wait_for(self, "Saving…", lambda *_: write_workbook(target[0], sheets))


def parse_values(text: str) -> list[float]:
    """Numbers apart by spaces or semicolons. A comma is a decimal mark, unless a space follows."""
    values = []
    for word in filter(None, re.split(r",?[\s;]+", text)):
        if (value := number(word)) is None:
            raise InputError(f"“{word}” is not a number. Put spaces between the values.")
        values.append(value)
    return values
