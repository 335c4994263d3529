"""What the spreadsheet formats share: a workbook's outline, and how its numbers are shown."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Protocol

from past_seriation.errors import InputError
from past_seriation.formats.grid import CellGrid, letters
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor

MAX_UNPACKED = 1_000_000_000
MAX_MERGED = 1_000_000
COPY_THE_TABLE = "Copy the table alone into a new workbook, or save it as CSV."

_FIXED = re.compile(r"(0+)(?:\.(0+))?")
_NOT_CODES = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_MOST_PLACES = 8


class Workbook(Protocol):
    #: The worksheets that hold anything, hidden ones last.
    sheet_names: list[str]

    def grid(self, sheet: str, notes: Notes, progress: ProgressMonitor) -> CellGrid: ...


@lru_cache(maxsize=256)
def is_date(number_format: str) -> bool:
    return re.search("[dmyhs]", _NOT_CODES.sub("", number_format), re.IGNORECASE) is not None


@lru_cache(maxsize=4096)
def shown(value: float, number_format: str, from_1904: bool) -> str:
    """A number as the user saw it, so 007 and 11.10 stay names, but never rounded."""
    if is_date(number_format) and 1 <= value < 2_900_000:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        return str(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)).removesuffix(
            " 00:00:00"
        )
    if fixed := _FIXED.fullmatch(number_format):
        digits, decimals = len(fixed[1]), len(fixed[2] or "")
        text = f"{value:0{digits + decimals + bool(decimals)}.{decimals}f}"
        if float(text) == value:
            return text
    return f"{value:.15g}"


def tell_of_dates(row: int, column: int, notes: Notes) -> None:
    notes.tell(
        f"Cell {letters(column)}{row + 1} holds a date. Excel turns names such as 1-2 into dates "
        "unless the cells are formatted as text."
    )


def tell_of_hidden(
    grid: CellGrid, rows: Iterable[int], columns: Iterable[int], notes: Notes
) -> None:
    """Users hide or filter out what they mean to leave out, but also just to see better."""
    height, width = grid.codes.shape
    places = [f"row {at + 1}" for at in sorted(rows) if 0 <= at < height and grid.codes[at].any()]
    places += [
        f"column {letters(at)}" for at in sorted(columns) if at < width and grid.codes[:, at].any()
    ]
    if places:
        more = f" and {len(places) - _MOST_PLACES:,} more" if len(places) > _MOST_PLACES else ""
        notes.tell(
            "Hidden or filtered-out rows and columns of the worksheet were read like the others: "
            f"{', '.join(places[:_MOST_PLACES])}{more}."
        )


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} is damaged, protected by a password, or not a workbook. If a spreadsheet "
        "program opens it, save it from there as .xlsx or CSV."
    )
