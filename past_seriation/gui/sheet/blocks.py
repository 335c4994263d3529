"""Blocks of cells on their way to and from the clipboard."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from past_seriation.data.sheet.cells import number, problem
from past_seriation.data.sheet.sheet import LABEL_ROLES, Column, Role, Sheet
from past_seriation.errors import InputError
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions
from past_seriation.formats.progress import NO_PROGRESS
from past_seriation.formats.rows import unguarded
from past_seriation.report.table import Cell


def block_of(sheet: Sheet, with_names: bool, typed: bool = False) -> list[Sequence[Any]]:
    """Its rows of text. With `typed`, counts and ages are numbers; names and labels never are."""
    columns = [_typed(column) if typed else column.cells() for column in sheet.columns]
    if not with_names:
        return list(zip(*columns, strict=True))
    headings = ["", *(column.name for column in sheet.columns)]
    return [headings, *zip((row.name for row in sheet.rows), *columns, strict=True)]


def _typed(column: Column) -> list[Cell]:
    if column.role in LABEL_ROLES:
        return list(column.cells())
    values = [text if (value := number(text)) is None else value for text in column.texts]
    return [values[code] for code in column.codes.tolist()]


def parsed(text: str) -> list[Sequence[str]]:
    """Tab-separated text, with cells in quotes where a spreadsheet put them."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # The quotes are part of the text.
        lines = [line.split("\t") for line in text.splitlines()]
    return [[unguarded(cell) for cell in line] or [""] for line in lines]


def table_of(block: Sequence[Sequence[str]]) -> Sheet:
    """A block whose first row and column are names, read as a file would be."""
    from past_seriation.formats.building import with_repeated_names
    from past_seriation.formats.grid import GridBuilder
    from past_seriation.formats.layout.interpreting import read_grid

    if len(block) < 2 or max(map(len, block)) < 2:
        raise InputError("Copy a table first, with its headings and the names of its rows.")
    builder = GridBuilder("The clipboard", NO_PROGRESS)
    for line in block:
        builder.add(line)
    options = ReadOptions(layout="matrix", header_row=1, name_column=1, transpose=False)
    return with_repeated_names(read_grid(builder.grid(), options, Notes(), NO_PROGRESS).sheet)


def has_names(block: Sequence[Sequence[str]]) -> bool:
    """Whether a block is a whole table: its first row starts blank, or holds words."""
    if len(block) < 2 or len(block[0]) < 2:
        return False
    corner, *headings = block[0]
    sites = [line[0] for line in block[1:]]
    if not corner:
        return all(headings) and all(sites) and len(set(headings)) > 1
    return any(problem(text, Role.TAXON) for text in headings)
