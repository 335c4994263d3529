"""The sheet's actions, for the menu bar and for right-clicks."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from past_seriation.data.sheet.marks import SYMBOLS
from past_seriation.data.sheet.rearranging import transposed
from past_seriation.data.sheet.sheet import Role
from past_seriation.gui.controls import Shortcut, action, fill_menu
from past_seriation.gui.session import Session
from past_seriation.gui.sheet import dialogs
from past_seriation.gui.sheet.building import COLUMNS, ROWS, Building
from past_seriation.gui.sheet.codes import with_chosen_codes
from past_seriation.gui.sheet.commands import Columns, Lines, Rows
from past_seriation.gui.sheet.copying import Copying
from past_seriation.gui.sheet.looks import ROLE_HINTS
from past_seriation.gui.sheet.view import SheetView

_Key = QKeySequence.StandardKey


class SheetMenus:
    def __init__(self, session: Session, view: SheetView) -> None:
        self._session, self._view = session, view
        self.building = Building(session, view)
        self.cells = cells = Copying(session, view, self.building)
        self.rows, self.columns = Rows(session, view), Columns(session, view)
        self.clipboard = [
            self._action("Cu&t", cells.cut, _Key.Cut),
            self._action("&Copy", cells.copy, _Key.Copy),
            self._action("Copy with &names", partial(cells.copy, True), "Ctrl+Shift+C"),
            self._action("&Paste", cells.paste, _Key.Paste),
            self._action(
                "Paste &with names",
                partial(cells.paste, True),
                "Ctrl+Shift+V",
                hint="Match the first row and column of what was copied with the sheet's names.",
            ),
            self._action("C&lear", cells.clear, "Del", "Backspace"),
            self._action("Select &all", view.selectAll, _Key.SelectAll),
        ]
        self.row_menu, self.column_menu = self._row_menu(), self._column_menu()
        self.whole_sheet = [
            self._action("Tic&k all", cells.tick_all),
            self._action("Tick onl&y the selection", cells.tick_only_selected),
            None,
            self._action(
                "Co&des…",
                partial(cells.through, "codes", with_chosen_codes),
                hint="Say what letters and other marks in the taxon cells stand for.",
            ),
            self._action("Tran&spose", partial(cells.apply, "transpose", transposed)),
            self._action(
                "Remo&ve uninformative rows and columns…",
                partial(cells.through, "remove uninformative", dialogs.without_uninformative),
            ),
            self._action(
                "Long list to matri&x…",
                partial(cells.through, "long list to matrix", dialogs.list_as_matrix),
            ),
        ]
        self.table = self._table_actions()
        cell_menu = self._menu("", [*self.clipboard, None, self.row_menu, self.column_menu])
        view.customContextMenuRequested.connect(
            lambda point: cell_menu.popup(view.viewport().mapToGlobal(point))
        )
        for lines, menu in ((self.rows, self.row_menu), (self.columns, self.column_menu)):
            lines.header.customContextMenuRequested.connect(partial(self._pop_up, lines, menu))

    def _action(
        self, text: str, slot: Callable[[], object], *shortcuts: Shortcut, hint: str = ""
    ) -> QAction:
        """Its shortcut works only in the sheet, since the result tables have the same ones."""
        made = action(self._view, text, slot, *shortcuts, hint=hint)
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self._view.addAction(made)
        return made

    def _menu(self, title: str, entries: Iterable[QAction | QMenu | None]) -> QMenu:
        return fill_menu(QMenu(title, self._view), entries)

    def _table_actions(self) -> list[QAction | None]:
        build, new = self.building, self._action
        self.merge_alike = new("Merge names that &look alike…", build.merge_alike)
        return [
            new("Add &rows from files…", build.add_rows, hint="Columns are matched by name."),
            new("Add &columns from a file…", build.add_columns, hint="Such as dates or places."),
            new("Add rows from the clip&board…", partial(build.add_copied, ROWS)),
            new("Add columns from the clipboar&d…", partial(build.add_copied, COLUMNS)),
            None,
            new("Merge the selected &taxa…", partial(build.merge, False)),
            new("Merge the selected &sites…", partial(build.merge, True)),
            self.merge_alike,
            new("Apply s&ynonyms…", build.synonyms, hint="From a table of two columns."),
            new("Reduce to &genera", build.genera),
            None,
            new("Ch&oose rows…", build.choose_rows, hint="By a column, or by their specimens."),
            new("Thicknesses to &heights…", build.levels),
        ]

    def _shared(
        self, lines: Lines, words: dict[str, str], keys: tuple[str, ...]
    ) -> list[QAction | None]:
        (before, back), (after, forth) = words.items()
        return [
            self._action("Re&name", lambda: lines.header.rename(lines.current)),
            self._action("Tic&k", partial(lines.tick, True), hint="Use them in the analysis."),
            self._action(
                "Unt&ick", partial(lines.tick, False), hint="Leave them out, but in the sheet."
            ),
            None,
            self._action(f"Insert &{before}", partial(lines.insert, False), *keys[:2]),
            self._action(f"Insert &{after}", partial(lines.insert, True)),
            self._action("Remo&ve", lines.remove, keys[2]),
            self._action(f"Move {back}", partial(lines.nudge, False), f"Alt+{back}"),
            self._action(f"Move {forth}", partial(lines.nudge, True), f"Alt+{forth}"),
            None,
        ]

    def _row_menu(self) -> QMenu:
        rows, columns = self.rows, self.columns
        symbols = [
            self._action(f"{glyph}  {name}", partial(rows.change, "row symbol", symbol=name))
            for name, glyph in SYMBOLS.items()
        ]
        plain = partial(rows.change, "remove colours", colour="", symbol="")
        return self._menu(
            "R&ows",
            [
                *self._shared(
                    rows, {"above": "up", "below": "down"}, ("Ctrl++", "Ctrl+=", "Ctrl+-")
                ),
                self._action("&Sort rows by name", partial(rows.sort, None)),
                self._action("Sort taxa by this row", lambda: columns.sort(rows.current, True)),
                None,
                self._action("&Colour…", rows.choose_colour),
                self._menu("S&ymbol", symbols),
                self._action("Colours and symbols by &group", rows.mark_by_group),
                self._action("No colour or symbol", plain),
            ],
        )

    def _column_menu(self) -> QMenu:
        rows, columns = self.rows, self.columns
        roles = {
            role: self._action(role.capitalize(), partial(columns.set_role, role), hint=hint)
            for role, hint in ROLE_HINTS.items()
        }
        role_menu = self._menu("R&ole", roles.values())
        role_menu.aboutToShow.connect(partial(self._check_role, roles))
        self._view.column_header.role_asked.connect(partial(self._ask_role, role_menu))
        keys = ("Ctrl+Alt++", "Ctrl+Alt+=", "Ctrl+Alt+-")
        return self._menu(
            "Colu&mns",
            [
                role_menu,
                *self._shared(columns, {"left": "left", "right": "right"}, keys),
                self._action("Sort rows by this, &ascending", lambda: rows.sort(columns.current)),
                self._action(
                    "Sort rows by this, &descending", lambda: rows.sort(columns.current, True)
                ),
                self._action("&Sort taxa by name", partial(columns.sort, None)),
            ],
        )

    def _check_role(self, roles: dict[Role, QAction]) -> None:
        chosen = {self._session.sheet.columns[at].role for at in self.columns.chosen}
        for role, entry in roles.items():
            entry.setCheckable(True)
            entry.setChecked(chosen == {role})

    def _ask_role(self, menu: QMenu, point: QPoint) -> None:
        self._pop_up(self.columns, menu, point)

    def _pop_up(self, lines: Lines, menu: QMenu, point: QPoint) -> None:
        section = lines.header.logicalIndexAt(point)
        if section >= 0:
            if not any(section in span for span in lines.header.whole):
                lines.select(section, section)
            menu.popup(lines.header.mapToGlobal(point))
