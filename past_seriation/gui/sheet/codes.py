"""The list of a sheet's codes, each with what it is taken for."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from past_seriation.data.sheet.legend import SPELLINGS, meanings, tally, with_guessed_legend
from past_seriation.data.sheet.sheet import Sheet
from past_seriation.gui.controls import label, tip
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.fields import Choice
from past_seriation.gui.sheet.looks import meaning_caption

#: With more different words than this, a table is misread rather than coded.
_MOST_CODES = 150
_FEWEST_GRADES = 9


class CodeList(QTreeWidget):
    #: A code, and the meaning that the user gave it.
    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderLabels(["Code", "Cells", "Taken for"])
        self.setRootIsDecorated(False)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        digit = self.fontMetrics().horizontalAdvance("0")
        self.setColumnWidth(0, 11 * digit)
        self.setColumnWidth(1, 7 * digit)
        self.setToolTip(tip("Grades rise with abundance. Missing counts neither for nor against."))
        self.fields: dict[str, Choice] = {}

    def show_codes(self, sheet: Sheet) -> None:
        """The same codes keep their places, so that none moves while it is being changed."""
        cells = tally(sheet, only_codes=True)
        found = dict(list(meanings(sheet, cells).items())[-_MOST_CODES:])
        if found.keys() != self.fields.keys():
            self.clear()
            self.fields = {code: self._add(code) for code in found}
        top = max([_FEWEST_GRADES, *(int(m) + 1 for m in found.values() if m.isdecimal())])
        for at, (code, field) in enumerate(self.fields.items()):
            offered = [*SPELLINGS, *map(str, range(1, top + 1)), found[code]]
            field.offer({meaning: meaning_caption(meaning) for meaning in offered})
            field.show_value(found[code])
            if item := self.topLevelItem(at):
                item.setText(1, f"{cells[code]:,}")
        self.setVisible(bool(found))

    def _add(self, code: str) -> Choice:
        item, field = QTreeWidgetItem(self, [code]), Choice({})
        item.setToolTip(0, tip(code))
        field.edited.connect(partial(self._choose, code))
        self.setItemWidget(item, 2, field)
        return field

    def _choose(self, code: str, meaning: str) -> None:
        if meaning:
            self.chosen.emit(code, meaning)


def with_chosen_codes(parent: QWidget, sheet: Sheet) -> Sheet | None:
    """The sheet with the legend that the user confirms, starting from a guess for new codes."""
    guessed = wait_for(
        parent, "Looking for codes…", lambda *_: with_guessed_legend(sheet, dict(sheet.legend))[0]
    )
    dialog = FormDialog(
        parent,
        "Codes",
        "What the letters and marks in the taxon cells stand for. The cells stay as typed.",
        "OK",
    )
    codes, legend = CodeList(), dict(guessed.legend)
    dialog.form.addRow(codes)
    codes.show_codes(guessed)
    if not codes.fields:
        dialog.form.addRow(label("The taxon cells hold only numbers and blanks.", faint=True))
    codes.chosen.connect(lambda code, meaning: legend.update({code: meaning}))
    return replace(sheet, legend=tuple(sorted(legend.items()))) if dialog.confirmed() else None
