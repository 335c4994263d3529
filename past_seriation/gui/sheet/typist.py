"""Typing a table as in Excel, with its names in the first row and column, which become names."""

import re

from past_seriation.data.sheet import edits
from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.formats.layout.headings import describes_sites, heads_names, is_taxon_name

_UNNAMED_COLUMN = re.compile("[A-Z]{1,2}")


def has_heading_row(sheet: Sheet) -> bool:
    """Whether no column is named yet, and the first row holds what should become names."""
    if not sheet.rows or not sheet.rows[0].name.isdecimal() or sheet.legend:
        return False
    if not all(_UNNAMED_COLUMN.fullmatch(c.name) and c.role is Role.TAXON for c in sheet.columns):
        return False
    words = [column[0] for column in sheet.columns if _is_word(column[0])]
    if not words or len(set(words)) < len(words):
        return False
    return 2 * len(words) >= len(sheet.columns) or not any(map(_holds_finds, sheet.columns))


class Typist:
    """Puts what is typed into its cell, or into the margin if it is a name."""

    def __init__(self) -> None:
        self.start_again()

    def start_again(self) -> None:
        #: Whether the last entry went into the margin, so that the row's first cell comes next.
        self.named_a_row = False
        #: The first column's heading, while that column may turn out to hold the sites' names.
        self._corner: str | None = None
        #: Whether rows have begun with their names, so that a number there is a name too.
        self._names_come_first = False

    def typed(self, sheet: Sheet, row: int, column: int, text: str) -> Sheet:
        name, self.named_a_row = text.strip(), False
        is_started = any(not _UNNAMED_COLUMN.fullmatch(one.name) for one in sheet.columns)
        is_word = _is_word(name) and name not in dict(sheet.legend)
        starts_a_row = column == 0 and (row or is_started or self._corner)
        may_be_name = name and starts_a_row and not has_heading_row(sheet)
        if may_be_name and (named := self._with_row_name(sheet, row, name, is_word)):
            return named
        if is_word and row == 0 and is_started and _is_new_column(sheet, column):
            return edits.rename_column(sheet, column, name)
        return edits.with_block(sheet, row, column, [[text]])

    def with_headings(self, sheet: Sheet) -> tuple[Sheet, int, int]:
        """The sheet with its heading row as names, and how many rows and columns that took."""
        corner, *headings = (column[0].strip() for column in sheet.columns)
        has_headings = heads_names(corner) or any(map(_is_word, headings))
        if has_headings:
            for at, name in enumerate([corner, *headings]):
                sheet = edits.rename_column(sheet, at, name) if name else sheet
            sheet = edits.take_rows(sheet, range(1, len(sheet.rows)))
            self._corner = sheet.columns[0].name
            self._names_come_first = not corner or describes_sites(corner)
        names = sheet.columns[0].cells()
        are_named = any(not row.name.isdecimal() for row in sheet.rows) and not any(names)
        if not (
            any(map(_is_word, names)) or (self._names_come_first and (any(names) or are_named))
        ):
            return sheet, has_headings, 0
        for at, name in enumerate(names):
            sheet = edits.change_rows(sheet, [at], name=name.strip()) if name.strip() else sheet
        self._names_come_first, self._corner = True, None
        return edits.take_columns(sheet, range(1, len(sheet.columns))), has_headings, 1

    def _with_row_name(self, sheet: Sheet, row: int, name: str, is_word: bool) -> Sheet | None:
        is_beyond = row >= len(sheet.rows)
        is_blank = is_beyond or (
            sheet.rows[row].name.isdecimal() and not any(c[row] for c in sheet.columns)
        )
        is_misfit = is_word and (not sheet.columns or problem(name, sheet.columns[0].role))
        if not ((is_beyond and self._names_come_first) or (is_blank and is_misfit)):
            return None
        has_corner = bool(sheet.columns) and sheet.columns[0].name == self._corner
        if has_corner and not sheet.rows and self._names_come_first:
            sheet, has_corner = edits.take_columns(sheet, range(1, len(sheet.columns))), False
        # A first heading that may be a taxon's is kept. While its column is empty, Tab passes it.
        is_passed = has_corner and not is_taxon_name(self._corner or "")
        self.named_a_row = not is_passed or any(sheet.columns[0].cells())
        return edits.change_rows(edits.grown(sheet, row + 1, 0), [row], name=name)


def _is_word(text: str) -> bool:
    return bool(problem(text, Role.TAXON)) and any(map(str.isalpha, text))


def _holds_finds(column: Column) -> bool:
    return any(column.cells()[1:])


def _is_new_column(sheet: Sheet, at: int) -> bool:
    if at >= len(sheet.columns):
        return True
    column = sheet.columns[at]
    return bool(_UNNAMED_COLUMN.fullmatch(column.name)) and not any(column.cells())
