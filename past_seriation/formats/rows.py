"""Writing rows of values as delimited text or a workbook, with text kept as text."""

import csv
import io
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from past_seriation.data.sheet.cells import number
from past_seriation.formats.disk.atomic import replacing
from past_seriation.formats.workbooks.xlsx_writing import Rows, Value, write_xlsx

__all__ = ["Rows", "Value", "guarded", "unguarded", "write_delimited", "write_workbook"]

_FORMULA = re.compile(r"'*\s*[=+\-@].", re.DOTALL)


@lru_cache(maxsize=4096)
def guarded(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if _FORMULA.match(text) and number(text) is None else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text


def write_delimited(
    path: Path, rows: Rows, delimiter: str = "\t", *, for_excel: bool = False
) -> None:
    """Write UTF-8 text. `for_excel` adds the byte-order mark it needs, and guards formulas."""
    encoding = "utf-8-sig" if for_excel else "utf-8"
    line = io.StringIO()
    # The writer quotes only the line ends that it uses itself, so it is given both.
    writer = csv.writer(line, delimiter=delimiter, lineterminator="\r\n")
    with replacing(path) as file:
        file.write("".encode(encoding))
        for row in rows:
            line.seek(0)
            line.truncate()
            writer.writerow([_field(value, for_excel) for value in row])
            text = line.getvalue() if for_excel else line.getvalue()[:-2] + "\n"
            file.write(text.encode(errors="replace"))


def _field(value: Value, for_excel: bool) -> str:
    if isinstance(value, str):
        return guarded(value) if for_excel else value
    return "" if value is None or value != value else str(value)


def write_workbook(path: Path, worksheets: Iterable[tuple[str, Rows]]) -> None:
    """Write an .xlsx from (title, rows) pairs. Each first row is a header, bold and frozen."""
    with replacing(path) as file:
        write_xlsx(file, worksheets)
