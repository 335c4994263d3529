"""A file on disk: what format its content shows it to be, and its cells in that format."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from past_seriation.errors import InputError
from past_seriation.formats.disk.archive import members_of
from past_seriation.formats.grid import CellGrid
from past_seriation.formats.layout.body import Body
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.strata import harris
from past_seriation.formats.text import authors, cornell, delimited, nexus, past
from past_seriation.formats.text.textfile import TextFile, open_text
from past_seriation.formats.workbooks import tilia
from past_seriation.formats.workbooks.ods import OdsWorkbook
from past_seriation.formats.workbooks.workbook import Workbook

MAX_BYTES = 500_000_000

_SAVE_AS = "Open it in a spreadsheet program and save it as .xlsx or CSV."
#: An OLE container, then the first record of Excel 2, 3, 4 and a bare later stream.
_XLS_STARTS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02", b"\x09\x04", b"\x09\x08")
_MARKUP_STARTS = ("<?xml", "<html", "<!doctype", "<table", "<meta", "{\\rtf", "%pdf")
#: Text formats that fix where the names are: how to recognise each, and how to read it.
_FIXED_FORMATS: tuple[
    tuple[Callable[..., bool], Callable[[TextFile, Notes, ProgressMonitor], Body]], ...
] = (
    (past.is_current, past.read_current),
    (past.is_old, past.read_old),
    (nexus.is_nexus, nexus.read),
    (authors.is_authors, authors.read),
    (cornell.is_cornell, cornell.read),
)


@dataclass(frozen=True)
class Loaded:
    #: A Body where the format says where the names are, otherwise a CellGrid.
    cells: CellGrid | Body
    notes: Notes
    encoding: str | None = None
    delimiter: str | None = None

    def settling(self, options: ReadOptions) -> ReadOptions:
        return replace(options, encoding=self.encoding, delimiter=self.delimiter)


def checked_path(path: Path) -> Path:
    """The file to read, which for a side file of the authors' format is the matrix beside it."""
    if path.suffix in (authors.SITES_SUFFIX, authors.TAXA_SUFFIX):
        path = path.with_suffix(".txt")
    if not path.is_file():
        raise InputError(f"{path} is not a file." if path.exists() else f"There is no file {path}.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path.name} is larger than {MAX_BYTES // 10**6} MB, which is the limit. Delete the "
            "columns that you do not need, or take a smaller region or period."
        )
    return path


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(8).startswith((b"PK\x03\x04", *_XLS_STARTS))


def open_workbook(path: Path, progress: ProgressMonitor) -> Workbook | None:
    """None if the file is not a workbook, whatever its name says."""
    with path.open("rb") as file:
        start = file.read(8)
    # The Excel libraries are slow to import, and the window must start fast.
    if start.startswith(b"PK\x03\x04"):
        if "content.xml" in _checked_members(path):
            return OdsWorkbook(path, progress)
        from past_seriation.formats.workbooks.xlsx import XlsxWorkbook

        return XlsxWorkbook(path)
    if start.startswith(_XLS_STARTS):
        from past_seriation.formats.workbooks.xls import XlsWorkbook

        return XlsWorkbook(path)
    return None


def _checked_members(path: Path) -> list[str]:
    members = members_of(path)
    if "xl/workbook.bin" in members:
        raise InputError(f"{path.name} is an .xlsb file. {_SAVE_AS}")
    if "project.json" in members:
        raise InputError(f"{path.name} is a project, not a table. Open it in the window.")
    if "matrix.xml" in members:
        raise harris.not_finds(path)
    if "meta.xml" in members and "content.xml" not in members:
        raise InputError(
            f"{path.name} is a Darwin Core archive. Unzip it, and open occurrence.txt."
        )
    return members


def load_text(path: Path, options: ReadOptions, progress: ProgressMonitor) -> Loaded:
    notes = Notes()
    text = open_text(path, options.encoding, notes, progress)
    if not text.head:
        raise InputError(f"{path.name} is empty.")
    if tilia.is_tilia(text.head):
        return Loaded(tilia.read_grid(path, progress), Notes())
    if harris.is_graph(text.head) or harris.is_lst(text.head):
        raise harris.not_finds(path)
    if text.head[0].lstrip().lower().startswith(_MARKUP_STARTS):
        raise InputError(f"{path.name} is a web page, XML or a document, not a table. {_SAVE_AS}")
    for recognises, read in _FIXED_FORMATS:
        if recognises(text.head):
            return Loaded(read(text, notes, progress), notes, text.encoding)
    delimiter = options.delimiter or delimited.guess_delimiter(text.head)
    grid = delimited.read_grid(text, delimiter, notes, progress)
    return Loaded(grid, notes, text.encoding, delimiter)
