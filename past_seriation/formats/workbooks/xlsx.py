"""Reading .xlsx workbooks: finding the worksheets, strings and number formats in the archive.

openpyxl's streaming mode hides merged cells and formulas that were never calculated, and cannot
be stopped while it loads strings, so the parts are read here.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS

from past_seriation.data.names import quoted
from past_seriation.errors import InputError
from past_seriation.formats.disk.archive import DAMAGE, check_packing, open_archive
from past_seriation.formats.grid import CellGrid, GridBuilder
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.workbooks.workbook import COPY_THE_TABLE, MAX_UNPACKED, damaged
from past_seriation.formats.workbooks.xlsx_cells import SharedStrings, WorksheetCells
from past_seriation.formats.workbooks.xml_stream import XmlStream

_MAX_OUTLINE_PART = 20_000_000
_PEEK = 1 << 18
_VALUE = re.compile(rb"<(\w+:)?(v|is|f)[ >]")


class XlsxWorkbook:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._strings: list[str] | None = None
        with self._archive() as archive:
            main = _targets(archive, "", "officeDocument").popitem()[1]
            book = _outline(archive, main)
            worksheets = _targets(archive, main, "worksheet")
            sheets = sorted(
                book.iterfind("{*}sheets/{*}sheet"),
                key=lambda sheet: sheet.get("state", "visible") != "visible",
            )
            self._parts = {
                sheet.attrib["name"]: worksheets[_relation(sheet)]
                for sheet in sheets
                if _relation(sheet) in worksheets
            }
            self.sheet_names = [
                name for name, part in self._parts.items() if _holds_anything(archive, part)
            ]
            self._string_parts = list(_targets(archive, main, "sharedStrings").values())
            styles = _targets(archive, main, "styles").values()
            self._formats = [code for part in styles for code in _formats(_outline(archive, part))]
            self._from_1904 = any(
                options.get("date1904") in ("1", "true")
                for options in book.iterfind("{*}workbookPr")
            )

    def grid(self, sheet: str, notes: Notes, progress: ProgressMonitor) -> CellGrid:
        with self._archive() as archive:
            for part in (*self._string_parts, self._parts[sheet]):
                check_packing(self._path, archive.getinfo(part), COPY_THE_TABLE)
            if self._strings is None:
                table = SharedStrings()
                for part in self._string_parts:
                    _stream(table, archive, part, progress.part(0, 0.05))
                self._strings = table.strings
            builder = GridBuilder(f"The worksheet {quoted(sheet)}", progress.part(0.05, 1))
            cells = WorksheetCells(builder, self._strings, self._formats, self._from_1904)
            _stream(cells, archive, self._parts[sheet], builder.feeding)
            return cells.grid(notes)

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with open_archive(self._path, MAX_UNPACKED, COPY_THE_TABLE) as archive:
                yield archive
        except InputError:
            raise
        except (*DAMAGE, ExpatError) as error:
            raise damaged(self._path.name) from error


def _stream(
    into: XmlStream, archive: zipfile.ZipFile, part: str, progress: ProgressMonitor
) -> None:
    with archive.open(part) as file:
        into.parse(file, archive.getinfo(part).file_size, progress)


def _outline(archive: zipfile.ZipFile, part: str) -> Element:
    if archive.getinfo(part).file_size > _MAX_OUTLINE_PART:
        raise InputError(f"The workbook has too many styles or names to open. {COPY_THE_TABLE}")
    return fromstring(archive.read(part))


def _targets(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The parts of one kind that this part refers to, by the id of the reference."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip(
            "/"
        )
        for link in _outline(archive, posixpath.join(folder, "_rels", name + ".rels"))
        if link.attrib["Type"].endswith("/" + kind)
    }


def _relation(sheet: Element) -> str:
    return next((value for name, value in sheet.attrib.items() if name.endswith("}id")), "")


def _holds_anything(archive: zipfile.ZipFile, part: str) -> bool:
    with archive.open(part) as file:
        start = file.read(_PEEK)
    return len(start) == _PEEK or _VALUE.search(start) is not None


def _formats(styles: Element) -> list[str]:
    """The number format of each cell style."""
    codes = dict(BUILTIN_FORMATS) | {
        int(custom.attrib["numFmtId"]): custom.get("formatCode", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return [codes.get(int(xf.get("numFmtId", 0)), "") for xf in styles.iterfind("{*}cellXfs/{*}xf")]
