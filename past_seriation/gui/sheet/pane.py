"""The spreadsheet with what surrounds it: its banners, the find bar, and the picked names."""

import textwrap
from functools import partial

from PySide6.QtWidgets import QWidget

from past_seriation.data.finds.prepare import column_names, site_names
from past_seriation.data.finds.spellings import ALIKE
from past_seriation.data.names import counted
from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.searching import next_place, unusable_places
from past_seriation.data.sheet.sheet import Role
from past_seriation.gui.banner import Banner
from past_seriation.gui.controls import button, down
from past_seriation.gui.dialogs.messages import TextDialog
from past_seriation.gui.running.checker import Checker
from past_seriation.gui.selection import Selection
from past_seriation.gui.session import Session
from past_seriation.gui.sheet.codes import with_chosen_codes
from past_seriation.gui.sheet.find_bar import FindBar
from past_seriation.gui.sheet.menus import SheetMenus
from past_seriation.gui.sheet.typist import has_heading_row
from past_seriation.gui.sheet.view import SheetView
from past_seriation.gui.theme import BAD, NOTE
from past_seriation.words import without_hint

_LONGEST_WARNING = 170
_HINT = (
    "Type or paste a table as in Excel. First row: Site, then the taxa. Each further row: a "
    "site's name, then its counts, or x for a find. The names move into the margins."
)


class SheetPane(QWidget):
    def __init__(self, session: Session, checker: Checker, selection: Selection) -> None:
        super().__init__()
        self._session, self._checker, self._selection = session, checker, selection
        self.view = SheetView(session)
        self.menus = SheetMenus(session, self.view)
        self.find_bar = FindBar(session, self.view, self.menus.building.replace_text)
        self.alike = Banner(
            "", button("Merge…", self.menus.building.merge_alike), button("Hide", self._hide_alike)
        )
        self._hidden_alike = ""
        self.warnings = Banner(
            "", button("Read…", self.show_warnings), button("Hide", lambda: self.warnings.hide())
        )
        codes = partial(self.menus.cells.through, "codes", with_chosen_codes)
        self.unusable = Banner(
            "", button("Show next", self._go_to_unusable), button("Codes…", codes), colour=BAD
        )
        self.hint = Banner(colour=NOTE)
        banners = (self.hint, self.warnings, self.alike, self.unusable)
        layout = down(*banners, self.view, self.find_bar, spacing=0)
        layout.setStretchFactor(self.view, 1)
        self.setLayout(layout)
        self._sites: list[str] = []
        self._taxa: list[str] = []
        session.replaced.connect(self._show_first_warning)
        session.runs_changed.connect(self.warnings.hide)  # A run's summary repeats them.
        session.sheet_changed.connect(self._follow_names)
        session.sheet_changed.connect(self._show_hint)
        self._show_hint()
        checker.checked.connect(self._count_unusable)
        checker.checked.connect(self._show_alike)
        selection.changed.connect(self._highlight)
        self.view.selectionModel().selectionChanged.connect(self._pick)

    def show_warnings(self) -> None:
        lead = (
            "What was guessed or left out when the file was read. File > Import again changes it."
        )
        notes = [*map(without_hint, self._session.sheet.warnings)] or [
            "Nothing was guessed or left out."
        ]
        TextDialog(self, "Notes on reading the file", lead, notes).open()

    def _show_first_warning(self) -> None:
        first, *rest = [note for note in self._session.sheet.warnings if ALIKE not in note] or [""]
        text = textwrap.shorten(without_hint(first), _LONGEST_WARNING, placeholder="…")
        self.warnings.say(f"{text} ({counted(len(rest), 'more note')})" if rest else text)

    def _show_hint(self) -> None:
        """It stays until there is a table, so that the cells do not jump under the first keys."""
        self.hint.say(_HINT if min(self._session.sheet.shape) < 2 else "")

    def _show_alike(self) -> None:
        text = textwrap.shorten(
            without_hint(self._checker.latest.alike), _LONGEST_WARNING, placeholder="…"
        )
        self.alike.say("" if text == self._hidden_alike else text)

    def _hide_alike(self) -> None:
        self._hidden_alike = self.alike.message.text()
        self.alike.hide()

    def _count_unusable(self) -> None:
        count = 0 if has_heading_row(self._session.sheet) else self._checker.latest.unusable_cells
        advice = "Correct the text, say what a code stands for, or change the column's role."
        self.unusable.say(f"{counted(count, 'red cell')} cannot be used. {advice}" if count else "")

    def _go_to_unusable(self) -> None:
        places, here = unusable_places(self._session.sheet), self.view.currentIndex()
        if len(places):
            row, column = places[next_place(places, here.row(), here.column())].tolist()
            self.view.go_to(row, column)
            self.view.setFocus()
            cells = self._session.sheet.columns[column]
            fault = f"“{cells[row]}” {problem(cells[row], cells.role)}"
            self.unusable.say(f"{self._sites[row]}, {cells.name}: {fault}.")

    def _follow_names(self) -> None:
        self._sites, self._taxa = site_names(self._session.sheet), column_names(self._session.sheet)
        self._highlight()

    def _pick(self) -> None:
        """One cell picks its site and taxon; one whole row or column picks only itself."""
        blocks, sheet = self.view.area().blocks, self._session.sheet
        if len(blocks) == 1 and self._session.shown and self.view.isVisible():
            (rows, columns), site, taxon = blocks[0], None, None
            if len(rows) == 1 and rows[0] < len(self._sites):
                site = self._sites[rows[0]]
            if len(columns) == 1 and columns[0] < min(len(self._taxa), len(sheet.columns)):
                is_taxon = sheet.columns[columns[0]].role is Role.TAXON
                taxon = self._taxa[columns[0]] if is_taxon else None
            self._selection.pick(site, taxon)

    def _highlight(self) -> None:
        site, taxon = self._selection.site, self._selection.taxon
        self.view.highlight(
            self._sites.index(site) if site in self._sites else -1,
            self._taxa.index(taxon) if taxon in self._taxa else -1,
        )
