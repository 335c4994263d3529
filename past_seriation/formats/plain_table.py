"""Writing a sheet as a plain table, in a workbook or as text: a header, then a row per site."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from past_seriation.data.names import listed
from past_seriation.data.sheet.cells import number
from past_seriation.data.sheet.sheet import LABEL_ROLES, Role, Sheet
from past_seriation.formats import export
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.rows import Value, guarded, write_delimited, write_workbook

_CORNER = "Site"
_LIKE_A_DATE = re.compile(r"[0-9]{1,4}([-/][0-9]{1,4}){1,2}")


def write_xlsx(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    write_workbook(path, [("Sheet", _rows(sheet, _typed, progress))])


def write_text(delimiter: str, path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    write_delimited(path, _rows(sheet, lambda text, _: text, progress), delimiter, for_excel=True)


def _rows(
    sheet: Sheet, spell: Callable[[str, Role], Value], progress: ProgressMonitor
) -> Iterator[Sequence[Value]]:
    yield [_CORNER, *map(export.role_heading, sheet.columns)]
    cells = export.cells_by_row(sheet.columns, len(sheet.rows), spell, progress)
    for row, own in zip(sheet.rows, cells, strict=True):
        yield [row.name, *own]


def _typed(text: str, role: Role) -> Value:
    """Counts and ages as numbers; labels too, where that leaves their spelling alone."""
    value = number(text)
    if value is None or (role in LABEL_ROLES and f"{value:.15g}" != text):
        return text
    return value


def losses(sheet: Sheet) -> Iterator[str]:
    yield from export.style_losses(sheet)
    yield from export.renamed_losses(sheet.columns)
    if sheet.legend:
        yield "What the codes stand for: it is guessed again when the file is opened."
    if text := [column.name for column in sheet.columns if column.role is Role.TEXT]:
        yield f"The text role of {listed(text)}: it is guessed again when the file is opened."


def text_losses(sheet: Sheet) -> Iterator[str]:
    yield from losses(sheet)
    names = export.names_in(sheet)
    if fragile := [name for name in names if _excel_changes(name)]:
        yield (
            f"That {listed(fragile, 3)} are names: Excel would turn them into numbers or dates. "
            "An .xlsx file keeps them as they are."
        )
    if formulas := [name for name in names if guarded(name) != name]:
        yield (
            f"The exact spelling of {listed(formulas, 3)} in other programs: an apostrophe goes in "
            "front, so that Excel does not take them for formulas."
        )


def _excel_changes(name: str) -> bool:
    value = number(name)
    return bool(_LIKE_A_DATE.fullmatch(name)) or (value is not None and f"{value:.15g}" != name)
