"""Reading .xls workbooks, from Excel 2 to 2003."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import xlrd
from xlrd import compdoc

from past_seriation.data.names import quoted
from past_seriation.errors import Cancelled, InputError
from past_seriation.formats.grid import CellGrid, GridBuilder
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.workbooks.workbook import (
    damaged,
    is_date,
    shown,
    tell_of_dates,
    tell_of_hidden,
)

_MAX_BYTES = 100_000_000


class XlsWorkbook:
    def __init__(self, path: Path) -> None:
        self._name = path.name
        if path.stat().st_size > _MAX_BYTES:
            raise InputError(
                f"{path.name} is larger than {_MAX_BYTES // 10**6} MB, the limit for .xls. "
                "Save the table as CSV."
            )
        with self._reading():
            content = path.read_bytes()
            _check_sector_chains(content)
            self._book = xlrd.open_workbook(
                file_contents=content,
                formatting_info=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
            sheets = sorted(self._book.sheets(), key=lambda sheet: bool(sheet.visibility))
            self.sheet_names = [sheet.name for sheet in sheets if _holds_anything(sheet)]
            formats = {key: known.format_str for key, known in self._book.format_map.items()}
            self._formats = [formats.get(xf.format_key) or "" for xf in self._book.xf_list]

    def grid(self, sheet: str, notes: Notes, progress: ProgressMonitor) -> CellGrid:
        builder = GridBuilder(f"The worksheet {quoted(sheet)}", progress)
        first_date = None
        with self._reading():
            worksheet = self._book.sheet_by_name(sheet)
            for row in builder.feeding.over(range(worksheet.nrows), worksheet.nrows):
                cells = worksheet.row(row)
                texts = [self._text(cell) for cell in cells]
                while texts and not texts[-1]:  # An empty cell that is formatted is stored too.
                    texts.pop()
                if texts:
                    builder.add(texts, row)
                dates = ((row, at) for at, cell in enumerate(cells) if self._is_date(cell))
                first_date = first_date or next(dates, None)
        if first_date:
            tell_of_dates(*first_date, notes)
        merged = [(top, left, end - 1, past - 1) for top, end, left, past in worksheet.merged_cells]
        grid = replace(builder.grid(), lengths=None, merged=merged)
        tell_of_hidden(grid, _hidden(worksheet.rowinfo_map), _hidden(worksheet.colinfo_map), notes)
        return grid

    def _is_date(self, cell: Any) -> bool:
        return cell.ctype == xlrd.XL_CELL_DATE and is_date(self._format(cell))

    def _format(self, cell: Any) -> str:
        return self._formats[cell.xf_index] if 0 <= cell.xf_index < len(self._formats) else ""

    def _text(self, cell: Any) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return shown(cell.value, self._format(cell), bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        return cell.value

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, Cancelled):
            raise
        except Exception as error:  # xlrd meets damage with errors of every kind.
            raise damaged(self._name) from error


def _check_sector_chains(content: bytes) -> None:
    """xlrd would follow a loop among a small workbook's sectors until memory ran out."""
    if not content.startswith(compdoc.SIGNATURE):
        return
    container = compdoc.CompDoc(content, logfile=io.StringIO())
    for entry in container.dirlist:
        is_small = entry.tot_size < container.min_size_std_stream
        if is_small and entry.name.lower() in ("workbook", "book"):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("a loop of sectors")
                seen.add(sector)
                sector = container.SSAT[sector]


def _hidden(lines: dict[int, Any]) -> list[int]:
    return [at for at, line in lines.items() if line.hidden]


def _holds_anything(sheet: Any) -> bool:
    return any(value != "" for row in range(sheet.nrows) for value in sheet.row_values(row))
