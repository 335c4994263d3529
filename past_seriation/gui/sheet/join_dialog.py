"""What adding another table would do, shown before it is done."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QPlainTextEdit, QTreeWidgetItem, QWidget

from past_seriation.data.building.edits import Addition, added
from past_seriation.data.building.joining import Joined, Joining
from past_seriation.data.building.matching import NearMiss, near_misses
from past_seriation.data.names import counted
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.errors import InputError
from past_seriation.gui.banner import Banner
from past_seriation.gui.controls import flat_list
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.waiting import ProgressBar
from past_seriation.gui.jobs import Worker
from past_seriation.gui.theme import BAD
from past_seriation.words import without_hint

_FILE_AS = {"As they are": None, "A Section": Role.SECTION, "A Group": Role.GROUP}


class JoinDialog(FormDialog):
    """`joined` is the sheet as the choices make it; None while they make none."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        sheet: Sheet,
        label: str,
        tables: Sequence[Addition],
        how: Joining,
    ) -> None:
        """`label` names the sheet's own rows, should each table become a Section or Group."""
        super().__init__(parent, title, "Rows and columns are matched by their names.", "Add")
        self.setMinimumWidth(680)
        self.joined: Sheet | None = None
        self._sheet, self._label, self._tables, self._how = sheet, label, tables, how
        self._worker, self._bar = Worker(self), ProgressBar()
        self._listed: dict[NearMiss, QTreeWidgetItem] = {}
        self.report, self.error = QPlainTextEdit(readOnly=True), Banner(colour=BAD)
        self.near = flat_list(["Tick if this name…", "…is this one"])
        self.near.setStyleSheet("QTreeView::indicator:unchecked { border: 1px solid gray; }")
        self.near.setColumnWidth(0, 320)
        self.lacking, self.file_as = QComboBox(), QComboBox()
        self.lacking.addItems(["Absent there", "Missing there: it was not looked for"])
        self.file_as.addItems(list(_FILE_AS))
        self.overwrite = QCheckBox("Replace the sheet's cells where they differ")
        for widget in (self.error, self.report, self.near):
            self.form.addRow(widget)
        self.add("A taxon that a table lacks is", self.lacking)
        has_taxa = any(c.role is Role.TAXON for _, other, _ in tables for c in other.columns)
        self.form.setRowVisible(self.lacking, has_taxa)
        self.add("The rows of each file are", self.file_as)
        self.form.setRowVisible(self.file_as, not how.old_rows)
        self.add("", self.overwrite)
        self.form.addRow(self._bar)
        self._worker.busy_changed.connect(self._bar.setVisible)
        self.finished.connect(self._worker.let_go)
        for box in (self.lacking, self.file_as):
            box.currentIndexChanged.connect(self._work_out)
        self.overwrite.toggled.connect(self._work_out)
        self.near.itemChanged.connect(self._work_out)
        self._list(
            [one for _, other, _ in tables for one in near_misses(sheet, other, how.old_rows)]
        )
        self._work_out()

    def _work_out(self) -> None:
        ticked = (
            n for n, item in self._listed.items() if item.checkState(0) == Qt.CheckState.Checked
        )
        how = replace(
            self._how,
            lacking_is_missing=bool(self.lacking.currentIndex()),
            overwrite=self.overwrite.isChecked(),
            matches=tuple((one.theirs, one.ours) for one in ticked),
        )
        role = _FILE_AS[self.file_as.currentText()]

        def work(report: Any, _: object) -> Joined:
            return added(
                self._sheet, self._tables, how, (role, self._label) if role else None, report
            )

        self.joined = None
        self.ok.setEnabled(False)
        self._worker.start(work, self._show, self._refuse, self._bar.show_share)

    def _show(self, result: Joined) -> None:
        self.joined = sheet = result.sheet
        taxa = sum(column.role is Role.TAXON for column in sheet.columns)
        size = f"{counted(len(sheet.rows), 'row')} and {counted(taxa, 'taxon', 'taxa')}"
        doubts = (without_hint(doubt) for doubt in result.doubts if "nearly match" not in doubt)
        self.report.setPlainText(
            "\n\n".join([f"The sheet will have {size}.", *doubts, *result.report])
        )
        self.error.say("")
        self._list(result.near)
        self.ok.setEnabled(True)

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self.report.setPlainText("The sheet stays as it is.")
        self.error.say(str(error))

    def _list(self, found: Sequence[NearMiss]) -> None:
        """One that is accepted stays listed, so that it can be taken back."""
        with QSignalBlocker(self.near):
            for one in (one for one in dict.fromkeys(found) if one not in self._listed):
                self._listed[one] = item = QTreeWidgetItem(self.near, [one.theirs, one.ours])
                item.setCheckState(0, Qt.CheckState.Unchecked)
        self.near.setVisible(bool(self._listed))
