"""Reading OpenDocument spreadsheets.

A few bytes of one can repeat a cell a billion times. The libraries expand such repeats before
they can be checked against the limits, so the cells are streamed here.
"""

from pathlib import Path
from xml.parsers.expat import ExpatError

from past_seriation.data.names import quoted
from past_seriation.data.sheet.limits import MAX_COLUMNS
from past_seriation.errors import InputError
from past_seriation.formats.disk.archive import DAMAGE, check_packing, open_archive
from past_seriation.formats.grid import CellGrid, GridBuilder, Span
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor
from past_seriation.formats.workbooks.workbook import (
    COPY_THE_TABLE,
    MAX_MERGED,
    MAX_UNPACKED,
    damaged,
    tell_of_dates,
    tell_of_hidden,
)
from past_seriation.formats.workbooks.xml_stream import XmlStream

_CELLS = ("table:table-cell", "table:covered-table-cell")
_NUMBERS = ("float", "percentage", "currency")


class OdsWorkbook:
    def __init__(self, path: Path, progress: ProgressMonitor = NO_PROGRESS) -> None:
        self._path = path
        outline = _Outline()
        self._parse(outline, progress)
        self.sheet_names = list(outline.filled)

    def grid(self, sheet: str, notes: Notes, progress: ProgressMonitor) -> CellGrid:
        builder = GridBuilder(f"The worksheet {quoted(sheet)}", progress)
        cells = _TableCells(sheet, builder)
        self._parse(cells, builder.feeding)
        return cells.grid(notes)

    def _parse(self, stream: XmlStream, progress: ProgressMonitor) -> None:
        try:
            with open_archive(self._path, MAX_UNPACKED, COPY_THE_TABLE) as archive:
                part = archive.getinfo("content.xml")
                check_packing(self._path, part, COPY_THE_TABLE)
                with archive.open(part) as file:
                    stream.parse(file, part.file_size, progress)
        except InputError:
            raise
        except (*DAMAGE, ExpatError) as error:
            raise damaged(self._path.name) from error


class _Outline(XmlStream):
    """Finds the tables that hold anything, other than the stored copies of linked files."""

    def __init__(self) -> None:
        super().__init__()
        self.filled: dict[str, None] = {}
        self._table = ""

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if tag == "table:table":
            self._table = attributes.get("table:name", "")
        elif "office:value-type" in attributes and self._table and "'#" not in self._table:
            self.filled[self._table] = None

    def _end(self, tag: str) -> None:
        self._depth -= 1


class _TableCells(XmlStream):
    def __init__(self, wanted: str, builder: GridBuilder) -> None:
        super().__init__()
        self._wanted, self._builder = wanted, builder
        self._is_inside = False
        self._row = self._column = self._cell_depth = 0
        self._cells: list[str] = []
        self._row_attributes: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._merged: list[Span] = []
        self._hidden: list[int] = []
        self._hidden_columns: list[int] = []
        self._declared_columns = 0
        self._first_date: tuple[int, int] | None = None

    def grid(self, notes: Notes) -> CellGrid:
        if self._first_date:
            tell_of_dates(*self._first_date, notes)
        grid = self._builder.grid()
        tell_of_hidden(grid, self._hidden, self._hidden_columns, notes)
        return CellGrid(grid.vocabulary, grid.codes, merged=self._merged)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if tag == "table:table":
            self._is_inside = attributes.get("table:name") == self._wanted
        elif not self._is_inside:
            return
        elif tag in _CELLS:
            self._cell, self._text, self._cell_depth = attributes, "", self._depth
        elif tag == "table:table-column":
            first = self._declared_columns
            self._declared_columns += _times(attributes, "table:number-columns-repeated")
            if attributes.get("table:visibility", "visible") != "visible":
                self._hidden_columns += range(first, min(self._declared_columns, MAX_COLUMNS))
        elif tag == "table:table-row":
            self._row_attributes, self._cells, self._column = attributes, [], 0
        elif tag == "text:p" and self._depth == self._cell_depth + 1:  # Deeper ones are comments.
            self._gathering = True
            self._text += " "
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self._characters(" ")

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if not self._is_inside:
            return
        if tag == "text:p":
            self._gathering = False
        elif tag in _CELLS:
            self._add_cell()
        elif tag == "table:table-row":
            self._add_row()

    def _add_cell(self) -> None:
        times = _times(self._cell, "table:number-columns-repeated")
        if text := self._cell_text():
            self._builder.check(self._row + 1, self._column + times, "has at least")
            self._cells += [""] * (self._column - len(self._cells)) + [text] * times
            down, across = (
                _times(self._cell, f"table:number-{s}-spanned") for s in ("rows", "columns")
            )
            if down * across > 1 and len(self._merged) < MAX_MERGED:
                top, left = self._row, self._column
                self._merged.append((top, left, top + down - 1, left + across - 1))
        self._column += times

    def _add_row(self) -> None:
        times = _times(self._row_attributes, "table:number-rows-repeated")
        if self._cells:
            self._builder.check(self._row + times, len(self._cells), "has at least")
            for row in range(self._row, self._row + times):
                self._builder.add(self._cells, row)
            if self._row_attributes.get("table:visibility", "visible") != "visible":
                self._hidden.append(self._row)
        self._row += times

    def _cell_text(self) -> str:
        """A number as it is shown, so that 007 stays a name, unless that rounds it."""
        kind, text = self._cell.get("office:value-type"), self._text.strip()
        if self._cell.get("calcext:value-type") == "error":
            return text if text.startswith("#") else f"#{text}"
        if kind in _NUMBERS:
            value = float(self._cell["office:value"])
            is_exact = text.replace(".", "", 1).isdecimal() and float(text) == value
            return text if is_exact else f"{value:.15g}"
        if kind == "boolean":
            return self._cell.get("office:boolean-value", text).upper()
        if kind == "date":
            self._first_date = self._first_date or (self._row, self._column)
        return text or self._cell.get("office:string-value", "")


def _times(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
