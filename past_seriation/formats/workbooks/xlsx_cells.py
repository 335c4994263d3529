"""Streaming the two large parts of an .xlsx: its shared strings and a worksheet's cells."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from past_seriation.data.sheet.limits import MAX_COLUMNS
from past_seriation.errors import InputError
from past_seriation.formats.grid import MAX_TEXTS, CellGrid, GridBuilder, Span, letters
from past_seriation.formats.notes import Notes
from past_seriation.formats.workbooks.workbook import (
    MAX_MERGED,
    is_date,
    shown,
    tell_of_dates,
    tell_of_hidden,
)
from past_seriation.formats.workbooks.xml_stream import XmlStream

#: Stands for a formula's missing result, so that it is refused rather than read as an absence.
UNCALCULATED = "#NOT CALCULATED"

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4})_")


class _Part(XmlStream):
    """Gathers the text of <t> and <v> elements; subclasses act on the other elements."""

    def __init__(self) -> None:
        super().__init__()
        self._in_phonetics = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if ":" in tag:
            tag = tag.partition(":")[2]
        if tag == "v" or tag == "t":
            self._gathering = not self._in_phonetics
        elif tag == "rPh":
            self._in_phonetics = True
        else:
            self._opened(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._gathering:
            self._gathering = False
            return
        if ":" in tag:
            tag = tag.partition(":")[2]
        if tag == "rPh":
            self._in_phonetics = False
        else:
            self._closed(tag)

    def _opened(self, tag: str, attributes: dict[str, str]) -> None:
        """An element begins."""

    def _closed(self, tag: str) -> None:
        """An element ends."""


class SharedStrings(_Part):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def _closed(self, tag: str) -> None:
        if tag != "si":
            return
        self.strings.append(self._text)
        self._text = ""
        if len(self.strings) > MAX_TEXTS:
            raise InputError(
                f"The workbook has more than {MAX_TEXTS:,} different texts, which is the limit. "
                "Copy the columns that you need into a new workbook."
            )


class WorksheetCells(_Part):
    def __init__(
        self, builder: GridBuilder, strings: Sequence[str], formats: Sequence[str], from_1904: bool
    ) -> None:
        super().__init__()
        self._strings = strings
        self._formats = {str(style): code for style, code in enumerate(formats)}
        self._from_1904 = from_1904
        self._builder = builder
        self._merged: list[Span] = []
        self._row, self._column = -1, -1
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}
        self._has_formula = False
        self._first_date: tuple[int, int] | None = None
        self._first_uncalculated = ""
        self._hidden_rows: list[int] = []
        self._hidden_columns: list[int] = []
        self._row_is_hidden, self._columns_described = False, 0

    def grid(self, notes: Notes) -> CellGrid:
        if self._first_date:
            tell_of_dates(*self._first_date, notes)
        if self._first_uncalculated:
            notes.doubt(
                f"The formula in cell {self._first_uncalculated} has no stored result. Open the "
                "workbook in a spreadsheet program and save it again to have it calculated."
            )
        grid = replace(self._builder.grid(_unescaped), lengths=None, merged=self._merged)
        tell_of_hidden(grid, self._hidden_rows, self._hidden_columns, notes)
        return grid

    def _opened(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._text, self._has_formula = attributes, "", False
            place = attributes.get("r")
            self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
            if self._column >= MAX_COLUMNS:
                self._builder.check(self._row + 1, self._column + 1, "has at least")
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column, self._cells = -1, []
            self._row_is_hidden = attributes.get("hidden") in _TRUE
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            # Each column is described once, so starting past those seen bounds the work.
            first = max(int(attributes["min"]) - 1, self._columns_described)
            self._columns_described = max(first, min(int(attributes["max"]), MAX_COLUMNS))
            self._hidden_columns += range(first, self._columns_described)
        elif tag == "mergeCell" and len(self._merged) < MAX_MERGED:
            self._merged.append(_span(attributes["ref"]))

    def _closed(self, tag: str) -> None:
        if tag == "c" and (text := self._cell_text()):
            gap = self._column - len(self._cells)
            if gap < 0:
                self._cells[self._column] = text
                return
            if gap:
                self._cells += [""] * gap
            self._cells.append(text)
        elif tag == "row" and self._cells:
            self._builder.add(self._cells, self._row)
            if self._row_is_hidden:
                self._hidden_rows.append(self._row)

    def _cell_text(self) -> str:
        kind, text = self._cell.get("t", "n"), self._text
        if not text:
            if not self._has_formula or kind == "str":
                return ""
            place = f"{letters(self._column)}{self._row + 1}"
            self._first_uncalculated = self._first_uncalculated or place
            return UNCALCULATED
        if kind == "n":
            code = self._formats.get(self._cell.get("s", "0"), "")
            if self._first_date is None and is_date(code):
                self._first_date = self._row, self._column
            return shown(float(text), code, self._from_1904)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return "TRUE" if text in _TRUE else "FALSE"
        return text


@lru_cache(maxsize=MAX_COLUMNS)
def _column(name: str) -> int:
    return column_index_from_string(name) - 1


def _span(cells: str) -> Span:
    left, top, right, bottom = ((edge or 1) - 1 for edge in range_boundaries(cells))
    return top, left, bottom, right


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
