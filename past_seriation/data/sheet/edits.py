"""Edits of a sheet's cells, rows and columns. Each returns a new sheet."""

import itertools
import string
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading


def with_block(sheet: Sheet, top: int, left: int, block: Sequence[Sequence[str]]) -> Sheet:
    """The sheet with rows of text written from a cell on, grown to hold them."""
    width = max(map(len, block), default=0)
    sheet = grown(sheet, top + len(block), left + width)
    columns = list(sheet.columns)
    for at, cells in enumerate(itertools.zip_longest(*block, fillvalue=""), left):
        columns[at] = _written(columns[at], slice(top, top + len(block)), cells)
    return replace(sheet, columns=tuple(columns))


def with_named_block(sheet: Sheet, top: int, left: int, block: Sequence[Sequence[str]]) -> Sheet:
    """As `with_block`, but the block's first row and first column are names."""
    headings, *lines = block
    sheet = with_block(sheet, top, left, [line[1:] for line in lines])
    sheet = grown(sheet, 0, left + len(headings) - 1)
    rows, columns = list(sheet.rows), list(sheet.columns)
    for at, line in enumerate(lines, top):
        rows[at] = replace(rows[at], name=line[0]) if line and line[0] else rows[at]
    for at, name in enumerate(headings[1:], left):
        columns[at] = _renamed(columns[at], name) if name else columns[at]
    return replace(sheet, rows=tuple(rows), columns=tuple(columns))


def filled(sheet: Sheet, rows: range, columns: range, text: str) -> Sheet:
    """The sheet with the same text in every cell of a rectangle."""
    changed = list(sheet.columns)
    for at in columns:
        changed[at] = _written(changed[at], slice(rows.start, rows.stop), [text])
    return replace(sheet, columns=tuple(changed))


def grown(sheet: Sheet, n_rows: int, n_columns: int) -> Sheet:
    """The sheet with blank rows and columns added, until it has at least this shape."""
    height, width = sheet.shape
    _check_room(max(height, n_rows), max(width, n_columns))
    if n_rows > height:
        sheet = insert_rows(sheet, height, n_rows - height)
    return insert_columns(sheet, width, n_columns - width) if n_columns > width else sheet


def insert_rows(sheet: Sheet, at: int, count: int) -> Sheet:
    _check_room(len(sheet.rows) + count, len(sheet.columns))
    numbers = map(str, itertools.count(len(sheet.rows) + 1))
    new = map(Row, _unused(numbers, sheet.rows, count))
    columns = []
    for column in sheet.columns:
        texts = column.texts if "" in column.texts else (*column.texts, "")
        codes = column.codes.astype(np.min_scalar_type(len(texts)))
        blank = np.full(count, texts.index(""), codes.dtype)
        codes = np.concatenate([codes[:at], blank, codes[at:]])
        columns.append(replace(column, texts=texts, codes=codes))
    return replace(sheet, rows=(*sheet.rows[:at], *new, *sheet.rows[at:]), columns=tuple(columns))


def insert_columns(sheet: Sheet, at: int, count: int) -> Sheet:
    _check_room(len(sheet.rows), len(sheet.columns) + count)
    letters = itertools.islice(_letters(), len(sheet.columns), None)
    blank = np.zeros(len(sheet.rows), np.uint8)
    new = (Column(name, ("",), blank) for name in _unused(letters, sheet.columns, count))
    return replace(sheet, columns=(*sheet.columns[:at], *new, *sheet.columns[at:]))


def take_rows(sheet: Sheet, rows: Sequence[int]) -> Sheet:
    """These rows only, in this order."""
    index = np.asarray(rows, np.intp)
    return replace(
        sheet,
        rows=tuple(sheet.rows[at] for at in rows),
        columns=tuple(replace(column, codes=column.codes[index]) for column in sheet.columns),
    )


def take_columns(sheet: Sheet, columns: Sequence[int]) -> Sheet:
    """These columns only, in this order."""
    return replace(sheet, columns=tuple(sheet.columns[at] for at in columns))


def others(count: int, these: Collection[int]) -> list[int]:
    """The indices below `count` that are not among these."""
    return sorted(set(range(count)).difference(these))


def moved(count: int, these: Collection[int], before: int) -> list[int]:
    """The order of `count` rows or columns once these are moved in front of another."""
    rest = others(count, these)
    split = sum(at < before for at in rest)
    return [*rest[:split], *sorted(these), *rest[split:]]


def change_rows(sheet: Sheet, rows: Iterable[int], **fields: Any) -> Sheet:
    """The sheet with a new name, colour, symbol or tick for these rows."""
    changed = list(sheet.rows)
    for at in rows:
        changed[at] = replace(changed[at], **fields)
    return replace(sheet, rows=tuple(changed))


def change_columns(sheet: Sheet, columns: Iterable[int], **fields: Any) -> Sheet:
    """The sheet with a new name, role or tick for these columns."""
    changed = list(sheet.columns)
    for at in columns:
        changed[at] = replace(changed[at], **fields)
    return replace(sheet, columns=tuple(changed))


def rename_column(sheet: Sheet, at: int, name: str) -> Sheet:
    columns = list(grown(sheet, 0, at + 1).columns)
    columns[at] = _renamed(columns[at], name)
    return replace(sheet, columns=tuple(columns))


def only_ticked(sheet: Sheet, rows: Collection[int], columns: Collection[int]) -> Sheet:
    """The sheet with all other sites and taxa ticked out. Groups, orders and ages stay in.

    Ticking out keeps the constraints that pass through a site; removing its row would not.
    """
    taxa = {at for at, column in enumerate(sheet.columns) if column.role is Role.TAXON}
    sheet = change_rows(sheet, others(len(sheet.rows), rows), included=False)
    return change_columns(sheet, taxa.difference(columns), included=False)


def _check_room(n_rows: int, n_columns: int) -> None:
    check_size(n_rows, n_columns, "The sheet would have", "Work on a part of the data.")


def _renamed(column: Column, name: str) -> Column:
    """As in a file, a heading such as `Group` brings its role with it."""
    return replace(column, name=name, role=role_of_heading(name) or column.role)


def _written(column: Column, rows: slice, cells: Sequence[str]) -> Column:
    index = {text: code for code, text in enumerate(column.texts)}
    new = [index.setdefault(cell, len(index)) for cell in cells]
    codes = column.codes.astype(np.min_scalar_type(len(index)))
    codes[rows] = new
    return replace(column, texts=tuple(index), codes=codes)


def _unused(names: Iterable[str], taken: Iterable[Row | Column], count: int) -> Iterator[str]:
    used = {item.name for item in taken}
    return itertools.islice((name for name in names if name not in used), count)


def _letters() -> Iterator[str]:
    """A, B, … Z, AA, AB, …"""
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_uppercase, repeat=length))
