"""Editors for the settings that are lists of pairs of names."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from past_seriation.data.finds.prepare import column_names, occurrences_of, site_names
from past_seriation.data.names import counted
from past_seriation.data.sheet.marks import NO_GROUPS
from past_seriation.data.sheet.sheet import Role
from past_seriation.errors import InputError
from past_seriation.gui.banner import Banner
from past_seriation.gui.controls import across, button, flat_list, label, resize_within_screen
from past_seriation.gui.dialogs.form import FormDialog
from past_seriation.gui.dialogs.messages import reporting, tell
from past_seriation.gui.dialogs.waiting import wait_for
from past_seriation.gui.fields import name_box
from past_seriation.gui.files.choosing import file_to_open
from past_seriation.gui.jobs import Worker
from past_seriation.gui.session import Session
from past_seriation.gui.theme import BAD, CAUTION, NOTE
from past_seriation.settings import Settings

if TYPE_CHECKING:
    from past_seriation.formats.strata.constraints import Constraints

Pair = tuple[str, str]


class PairsDialog(FormDialog):
    """Edits one setting, and says at once what a run would make of it."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        setting: str,
        title: str,
        lead: str,
        sides: dict[str, Sequence[str]],
    ) -> None:
        super().__init__(parent, title, lead, "OK")
        self._session, self._setting = session, setting
        self.boxes = [name_box(names, side) for side, names in sides.items()]
        self.list = flat_list(list(sides))
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self._count, self.verdict, self._worker = (
            label(faint=True, wrap=False),
            Banner(),
            Worker(self),
        )
        # A box with a list of matches open can report one Enter twice.
        entered = QTimer(self, singleShot=True)
        entered.timeout.connect(self._go_on)
        for line in filter(None, (box.lineEdit() for box in self.boxes)):
            line.returnPressed.connect(entered.start)
        self.add_button = button("Add", self._add_typed)
        entry = across(*self.boxes, self.add_button)
        entry.setStretch(0, 1)
        entry.setStretch(1, 1)
        self.form.addRow(entry)
        self.form.addRow(self.list)
        remove = button("Remove", self._remove, "Remove the selected pairs.")
        self.actions_row = across(remove, button("Remove all", self._clear), None, self._count)
        self.form.addRow(self.actions_row)
        #: How the last file was read.
        self.reading = Banner(colour=NOTE)
        self.form.addRow(self.reading)
        self.form.addRow(self.verdict)
        resize_within_screen(self, 600, 580)
        self.pairs: list[Pair] = []
        self.set_pairs(getattr(session.settings, setting))

    def set_pairs(self, pairs: Sequence[Pair]) -> None:
        self.pairs = list(dict.fromkeys(pairs))
        self.list.clear()
        self.list.addTopLevelItems([QTreeWidgetItem(list(pair)) for pair in self.pairs])
        self.list.scrollToBottom()
        self._count.setText(counted(len(self.pairs), "pair"))
        sheet, settings = self._session.sheet, self._settings(self.pairs)
        without = self._settings(())

        def new_warnings(*_: object) -> list[str]:
            known = occurrences_of(sheet, without).warnings
            return [w for w in occurrences_of(sheet, settings).warnings if w not in known]

        self._worker.start(new_warnings, self._warn, self._refuse)

    def swap(self) -> None:
        chosen = {(item.text(0), item.text(1)) for item in self.list.selectedItems()}
        self.set_pairs(
            [(b, a) if (a, b) in chosen or not chosen else (a, b) for a, b in self.pairs]
        )
        self.reading.say("")

    def edit(self) -> None:
        if self.confirmed():
            self._session.edit_settings(self.windowTitle().lower(), self._settings(self.pairs))

    def accept(self) -> None:
        self._add_typed()
        super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and self.focusWidget() in self.boxes):
            super().keyPressEvent(event)

    def _go_on(self) -> None:
        """Enter in a name goes on to the next name, or adds the pair."""
        if not self._add_typed():
            self.boxes[bool(self.boxes[0].currentText())].setFocus()

    def _settings(self, pairs: Sequence[Pair]) -> Settings:
        change: dict[str, Any] = {self._setting: tuple(pairs)}
        return replace(self._session.settings, **change)

    def _warn(self, warnings: list[str], colour: str = CAUTION) -> None:
        self.verdict.colour = colour
        self.verdict.say("\n".join(warnings))

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._warn([str(error)], BAD)

    def _add_typed(self) -> bool:
        first, second = (box.currentText().strip() for box in self.boxes)
        if first and second:
            self.set_pairs([*self.pairs, (first, second)])
            for box in self.boxes:
                box.setCurrentIndex(-1)
                box.clearEditText()
            self.boxes[0].setFocus()
        return bool(first and second)

    def _remove(self) -> None:
        doomed = {(item.text(0), item.text(1)) for item in self.list.selectedItems()}
        self.set_pairs([pair for pair in self.pairs if pair not in doomed])

    def _clear(self) -> None:
        self.set_pairs(())


def edit_constraints(parent: QWidget, session: Session) -> None:
    sites = site_names(session.sheet)
    dialog = PairsDialog(
        parent,
        session,
        "constraints",
        "Older/younger pairs",
        "Every order that a run considers keeps these pairs. A pair may name a context that has no "
        "finds and is not in the sheet, as in a Harris matrix.",
        {"Older": sites, "Younger": sites},
    )

    def load() -> None:
        if path := file_to_open(dialog, "Load pairs", "All files (*)"):
            with reporting(dialog, "Cannot read the pairs"):
                found = wait_for(dialog, f"Reading {path.name}…", lambda *_: _read_pairs(path))
                dialog.set_pairs([*dialog.pairs, *found.pairs])
                dialog.reading.say("\n".join(found.warnings))

    loader = button(
        "Load from file…",
        load,
        "A table of older/younger pairs or of units above and below, or a file from Stratify, "
        "ArchEd, Harris Matrix Composer or ARK.",
    )
    swap = button(
        "Swap", dialog.swap, "Exchange older and younger in the selected pairs, or in all."
    )
    dialog.actions_row.insertWidget(2, swap)
    dialog.buttons.addButton(loader, QDialogButtonBox.ButtonRole.ResetRole)
    dialog.edit()


def edit_exclusions(parent: QWidget, session: Session) -> None:
    sheet, title = session.sheet, "Excluded taxa"
    column = sheet.column_for(Role.GROUP)
    if column is None and not session.settings.exclusions:
        tell(parent, title, NO_GROUPS)
        return
    named = zip(column_names(sheet), sheet.columns, strict=True)
    PairsDialog(
        parent,
        session,
        "exclusions",
        title,
        "A taxon that cannot occur in a group, such as swords in women's graves, says nothing "
        "about time by its absence there.",
        {
            "Taxon": [name for name, one in named if one.role is Role.TAXON],
            "Cannot occur in group": sorted(
                set(map(str.strip, column.cells() if column else ())) - {""}
            ),
        },
    ).edit()


def _read_pairs(path: Path) -> "Constraints":
    from past_seriation.formats.strata.constraints import read_constraints

    return read_constraints(path)
