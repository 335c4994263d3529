"""PAST's two formats: the current one, marked by a colon, and the old one, marked by a dot."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from past_seriation.data.names import listed
from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError
from past_seriation.formats import export
from past_seriation.formats.disk.atomic import replacing
from past_seriation.formats.grid import BLANK, CellGrid, GridBuilder, letters, tidied
from past_seriation.formats.layout.body import Body
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import ProgressMonitor
from past_seriation.formats.text.colours import colour_of, nearest_name
from past_seriation.formats.text.textfile import TextFile

_PLAIN_COLOUR, _PLAIN_SYMBOL = "Black", "Dot"
_TYPES = {Role.GROUP: "Group", Role.TEXT: "String"}
_ATTRIBUTES = 3
_OLD_PREFIX = re.compile(r"_([0-9]{1,2})_(.+)")
#: The old format numbers its colours. These keep them apart, if not in PAST's own shades.
_OLD_COLOURS = (
    "black red blue fuchsia green purple olive teal navy aqua maroon lime gray orange brown gold"
)


def is_current(head: Sequence[str]) -> bool:
    return head[0].partition("\t")[0].strip() == ":"


def is_old(head: Sequence[str]) -> bool:
    return re.match(r"\s*\.[ \t]", head[0]) is not None


def read_current(text: TextFile, notes: Notes, progress: ProgressMonitor) -> Body:
    builder = GridBuilder(text.path.name, progress)
    for line in text.lines(builder.feeding):
        if line.strip("\n ") and not line.startswith("<image"):
            builder.add(line[:-1].split("\t"))
    grid = builder.grid()
    body = _body(grid, 1, _ATTRIBUTES - 1, notes)
    used = _used(grid, 1, _ATTRIBUTES - 1)
    colours, symbols = (grid.vocabulary.spell(grid.codes[used[0], at]) for at in (0, 1))
    if unknown := sorted(name for name in set(colours) if name and not colour_of(name)):
        notes.tell(f"These row colours are not known, and were left out: {listed(unknown)}.")
    types = grid.vocabulary.spell(grid.codes[0, used[1]])
    rows = _styled(body.rows, colours, symbols)
    return replace(body, rows=rows, types=[kind.capitalize() for kind in types])


def read_old(text: TextFile, notes: Notes, progress: ProgressMonitor) -> Body:
    separator = "\t" if "\t" in text.head[0].strip() else None
    builder = GridBuilder(text.path.name, progress)
    for line in filter(str.strip, text.lines(builder.feeding)):
        builder.add(line.split(separator))
    grid = builder.grid(lambda cell: "?" if cell == "." else cell)
    body = _body(grid, 0, 0, notes)
    palette = _OLD_COLOURS.split()
    rows, colours = [], []
    for row in body.rows:
        prefixed = _OLD_PREFIX.fullmatch(row.name)
        rows.append(Row(prefixed[2]) if prefixed else row)
        colours.append(palette[int(prefixed[1]) % len(palette) if prefixed else 0])
    headings = [_OLD_PREFIX.sub(r"\2", heading) for heading in body.headings]
    rows = _styled(rows, colours, [""] * len(rows))
    return replace(body, rows=rows, headings=headings, leans_transposed=True)


def _used(grid: CellGrid, header: int, names: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of data, without the empty ones that PAST pads its sheet with."""
    filled = grid.codes[header:, names:] != BLANK
    if min(filled.shape) < 2 or not filled[1:].any() or not filled[:, 1:].any():
        raise InputError("The table is empty: this PAST file has no rows or no columns of data.")
    rows, columns = filled[1:].any(axis=1), filled[:, 1:].any(axis=0)
    return np.flatnonzero(rows) + header + 1, np.flatnonzero(columns) + names + 1


def _body(grid: CellGrid, header: int, names: int, notes: Notes) -> Body:
    """Read by position: what stands in the corner cells means nothing."""
    rows, columns = _used(grid, header, names)
    if grid.lengths is not None and (short := rows[grid.lengths[rows] <= columns[-1]]).size:
        cut = [grid.row(row)[names] for row in short[:12]]
        notes.doubt(f"These rows are shorter than the others, and may be cut: {listed(cut)}.")
    row_names = grid.vocabulary.spell(grid.codes[rows, names])
    headings = grid.vocabulary.spell(grid.codes[header, columns])
    return Body(
        vocabulary=grid.vocabulary,
        codes=grid.codes[np.ix_(rows, columns)],
        rows=[Row(name or f"Row {at + 1}") for at, name in enumerate(row_names)],
        headings=[heading or f"Column {letters(at)}" for at, heading in enumerate(headings)],
    )


def _styled(rows: Sequence[Row], colours: Sequence[str], symbols: Sequence[str]) -> list[Row]:
    """PAST gives every row a black dot until the user chooses, and that is no choice to show."""
    plain = colour_of(_PLAIN_COLOUR)
    return [
        Row(
            row.name,
            "" if colour == plain else colour,
            "" if symbol == _PLAIN_SYMBOL else symbol,
        )
        for row, colour, symbol in zip(rows, map(colour_of, colours), symbols, strict=True)
    ]


def write(path: Path, sheet: Sheet, progress: ProgressMonitor) -> None:
    types = [_TYPES.get(column.role, column.past_type or "-") for column in sheet.columns]
    cells = export.cells_by_row(decoded(sheet).columns, len(sheet.rows), _spelt, progress)
    with replacing(path) as file:

        def write_line(fields: Sequence[str]) -> None:
            file.write(("\t".join(fields) + "\r\n").encode(errors="replace"))

        write_line([":", "", "", *types])
        write_line(["", "", "", *(tidied(_heading(column)) for column in sheet.columns)])
        for row, own in zip(sheet.rows, cells, strict=True):
            colour = nearest_name(row.colour) if row.colour else _PLAIN_COLOUR
            write_line([colour, row.symbol or _PLAIN_SYMBOL, tidied(row.name), *own])


def _heading(column: Column) -> str:
    return column.name if column.role in _TYPES else export.role_heading(column)


def _spelt(text: str, role: Role) -> str:
    """PAST counts only numbers and ?, so blanks, x and yes become those."""
    if role is not Role.TAXON or problem(text, role) or number(text) is not None:
        return tidied(text)
    value = abundance(text)
    return "?" if np.isnan(value) else f"{value:.15g}"


def losses(sheet: Sheet) -> Iterator[str]:
    yield from export.code_losses(sheet)
    yield from export.renamed_losses([c for c in sheet.columns if c.role not in _TYPES])
    colours = {row.colour.lower() for row in sheet.rows if row.colour}
    if any(colour_of(nearest_name(colour)) != colour for colour in colours):
        yield "Exact row colours: each becomes the nearest one that PAST has a name for."
