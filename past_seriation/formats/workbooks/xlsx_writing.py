"""Writing plain values as an .xlsx workbook (ECMA-376), a row at a time.

Results are mostly matrices of numbers. openpyxl makes several objects for each cell, which took
longer than the sampling of a small table, so the few parts that are needed are written directly.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from html import escape
from typing import IO

from past_seriation.errors import InputError

#: A `str` is always text, whatever it spells. None and NaN are empty cells.
Value = str | int | float | None
Rows = Iterable[Sequence[Value]]

_MOST_ROWS, _MOST_COLUMNS, _MOST_CHARACTERS, _TITLE_LENGTH = 1_048_576, 16_384, 32_767, 31
_ILLEGAL = "\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff"
# XML cannot hold these as they are, so Excel spells them _x0001_, and escapes that spelling too.
_NEEDS_ESCAPE = re.compile(f"[{_ILLEGAL}]|_(?=x[0-9A-Fa-f]{{4}}_)")
_NOT_IN_TITLES = re.compile(rf"[\\/*?:\[\]\t\n{_ILLEGAL}]")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_PLAIN = 'numFmtId="0" fillId="0" borderId="0"'
#: Style 0 is plain and style 1 is bold.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}">'
    f'<fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    f'<cellStyleXfs count="1"><xf {_PLAIN} fontId="0"/></cellStyleXfs>'
    f'<cellXfs count="2"><xf {_PLAIN} fontId="0" xfId="0"/>'
    f'<xf {_PLAIN} fontId="1" xfId="0" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)
_WORKSHEET_START = (
    f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
    '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    '</sheetView></sheetViews><sheetFormatPr defaultColWidth="14" defaultRowHeight="15"/>'
    '<cols><col min="1" max="1" width="26" customWidth="1"/></cols><sheetData>'
)


def write_xlsx(file: IO[bytes], worksheets: Iterable[tuple[str, Rows]]) -> None:
    titles: list[str] = []
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for title, rows in worksheets:
            titles.append(_free_title(title, titles))
            with archive.open(f"xl/worksheets/sheet{len(titles)}.xml", "w") as part:
                for piece in _worksheet(titles[-1], rows):
                    part.write(piece.encode())
        for name, content in _other_parts(titles).items():
            archive.writestr(name, _DECLARATION + content)


def _free_title(title: str, taken: Sequence[str]) -> str:
    stem = _NOT_IN_TITLES.sub(" ", title)[:_TITLE_LENGTH].strip("' ") or "Sheet"
    title, copy = stem, 1
    while title.lower() in map(str.lower, taken):
        copy += 1
        title = f"{stem[: _TITLE_LENGTH - 5]} ({copy})"
    return title


def _worksheet(title: str, rows: Rows) -> Iterator[str]:
    yield _WORKSHEET_START
    for number, row in enumerate(rows, 1):
        if number > _MOST_ROWS or len(row) > _MOST_COLUMNS:
            raise InputError(
                f"“{title}” does not fit in a workbook, which holds {_MOST_ROWS:,} rows "
                f"and {_MOST_COLUMNS:,} columns. Save it as text."
            )
        cells, style = [], ' s="1"' * (number == 1)
        for column, value in enumerate(row):
            if isinstance(value, str):
                if value:
                    cells.append(f'<c r="{_letters(column)}{number}"{style} {_text(value)}</c>')
            elif value is not None and math.isfinite(value):
                cells.append(f'<c r="{_letters(column)}{number}"><v>{value:.16g}</v></c>')
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData></worksheet>"


def _text(value: str) -> str:
    """The rest of a cell of text, in which =1+1 is no formula and #N/A no error."""
    spelt = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value[:_MOST_CHARACTERS])
    return f't="inlineStr"><is><t xml:space="preserve">{escape(spelt, quote=False)}</t></is>'


@cache
def _letters(column: int) -> str:
    """A, B … Z, AA, for columns that count from 0."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _other_parts(titles: Sequence[str]) -> dict[str, str]:
    """The styles, the list of worksheets, and the parts that say where those are."""
    held = [("worksheet", f"worksheets/sheet{k + 1}.xml") for k in range(len(titles))]
    held.append(("styles", "styles.xml"))
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *held]
    )
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{k}" r:id="rId{k}"/>'
        for k, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ),
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relationships(held),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
            f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"
        ),
        "xl/styles.xml": _STYLES,
    }


def _relationships(targets: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{k}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for k, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{listed}</Relationships>'
