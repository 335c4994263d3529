"""The formats that a sheet can be saved in, what each cannot hold, and saving."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from past_seriation.data.names import listed
from past_seriation.data.sheet.separators import with_plain_numbers
from past_seriation.data.sheet.sheet import Role, Sheet, role_of_heading
from past_seriation.errors import InputError
from past_seriation.formats import export, plain_table
from past_seriation.formats.progress import OnFraction, ProgressMonitor
from past_seriation.formats.text import authors, nexus, past


@dataclass(frozen=True)
class Format:
    key: str
    label: str
    suffix: str
    write: Callable[[Path, Sheet, ProgressMonitor], None]
    losses: Callable[[Sheet], Iterable[str]]


FORMATS = (
    Format("xlsx", "Excel workbook", ".xlsx", plain_table.write_xlsx, plain_table.losses),
    Format("past", "PAST", ".dat", past.write, past.losses),
    Format("csv", "CSV", ".csv", partial(plain_table.write_text, ","), plain_table.text_losses),
    Format(
        "tsv",
        "Tab-separated text",
        ".tsv",
        partial(plain_table.write_text, "\t"),
        plain_table.text_losses,
    ),
    Format("nexus", "Nexus", ".nex", nexus.write, nexus.losses),
    Format("authors", "Puolamäki et al. matrix", ".txt", authors.write, authors.losses),
)
#: Whoever names a file .txt means plain text; the authors' format has to be asked for.
_OTHER_SUFFIXES = {".txt": ".tsv", ".tab": ".tsv", ".nexus": ".nex"}


def format_for(path: Path) -> Format:
    """The format that the file's name asks for."""
    suffix = _OTHER_SUFFIXES.get(path.suffix.lower(), path.suffix.lower())
    for candidate in FORMATS:
        if candidate.suffix == suffix:
            return candidate
    suffixes = ", ".join(candidate.suffix for candidate in FORMATS)
    raise InputError(f"Cannot tell how to save {path.name}. End its name with one of {suffixes}.")


def losses(sheet: Sheet, format: Format) -> tuple[str, ...]:
    """What this format cannot hold of this sheet, a sentence each."""
    found = [*format.losses(sheet), *export.common_losses(sheet)]
    taxa = (column.name for column in sheet.columns if column.role is Role.TAXON)
    if mistaken := [name for name in taxa if role_of_heading(name)]:
        found.append(f"That {listed(mistaken)} is a taxon: the heading stands for another role.")
    return tuple(found)


def write_sheet(
    path: Path,
    sheet: Sheet,
    format: Format | None = None,
    on_progress: OnFraction | None = None,
    stop: threading.Event | None = None,
) -> None:
    """Save atomically, by default in the format that the name asks for."""
    (format or format_for(path)).write(
        path, with_plain_numbers(sheet), ProgressMonitor(on_progress, stop)
    )
