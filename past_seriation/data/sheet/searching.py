"""Finding text, and the cells that cannot be used, in a sheet."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.sheet import Column, Sheet

#: Stands for the row of column names, or the column of row names.
NAME = -1

#: (row, column) pairs, k × 2, in reading order.
Places = NDArray[np.intp]


def places_of_text(sheet: Sheet, wanted: str) -> Places:
    """The names and cells that hold this text, whatever its case."""
    wanted = wanted.casefold()
    hits = np.zeros((len(sheet.rows) + 1, len(sheet.columns) + 1), bool)
    hits[0, 1:] = [wanted in column.name.casefold() for column in sheet.columns]
    hits[1:, 0] = [wanted in row.name.casefold() for row in sheet.rows]
    hits[1:, 1:] = _cells_where(sheet, lambda text, _: wanted in text.casefold())
    return np.argwhere(hits) + NAME


def unusable_places(sheet: Sheet) -> Places:
    """The cells that stand in the way of a run: those ticked in that their column cannot use."""
    hits = _cells_where(decoded(sheet), lambda text, c: c.included and bool(problem(text, c.role)))
    hits[[not row.included for row in sheet.rows]] = False
    return np.argwhere(hits)


def next_place(places: Places, row: int, column: int, backwards: bool = False) -> int:
    """Which of the places comes next from a cell, going round at the end."""
    before = (places[:, 0] < row) | ((places[:, 0] == row) & (places[:, 1] < column))
    here = (places[:, 0] == row) & (places[:, 1] == column)
    step = -1 if backwards else int(here.sum())
    return (int(before.sum()) + step) % len(places)


def _cells_where(sheet: Sheet, test: Callable[[str, Column], bool]) -> NDArray[np.bool_]:
    hits = np.zeros(sheet.shape, bool, order="F")
    for at, column in enumerate(sheet.columns):
        passed = [test(text, column) for text in column.texts]
        if any(passed):
            hits[:, at] = np.array(passed)[column.codes]
    return hits
