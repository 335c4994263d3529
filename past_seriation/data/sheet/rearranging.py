"""Sorting and transposing a sheet, and finding the rows and columns that say nothing."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.finds.prepare import column_names, site_names
from past_seriation.data.names import natural_key
from past_seriation.data.sheet.cells import abundance, problem
from past_seriation.data.sheet.edits import take_columns, take_rows
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet, role_of_heading


def sort_order(texts: Sequence[str], descending: bool = False) -> list[int]:
    """Indices that put numbers by value, then text (`G2` before `G10`); blanks always go last."""
    given = [at for at, text in enumerate(texts) if text.strip()]
    blank = [at for at, text in enumerate(texts) if not text.strip()]
    return sorted(given, key=lambda at: natural_key(texts[at]), reverse=descending) + blank


def sort_taxa(sheet: Sheet, order: Sequence[int]) -> Sheet:
    """The taxon columns in the order of these column indices. Other columns keep their places."""
    taxa = (at for at in order if sheet.columns[at].role is Role.TAXON)
    places = [next(taxa) if c.role is Role.TAXON else at for at, c in enumerate(sheet.columns)]
    return take_columns(sheet, places)


def arranged(sheet: Sheet, sites: Sequence[str], taxa: Sequence[str]) -> Sheet:
    """The sheet in the order of these names. Rows and taxa that they leave out follow."""

    def order(names: Sequence[str], wanted: Sequence[str]) -> list[int]:
        place = {name: at for at, name in enumerate(wanted)}
        return sorted(range(len(names)), key=lambda at: place.get(names[at], len(place)))

    # Repeated names are told apart by their places, so they keep the names that the result used.
    rows, columns = site_names(sheet), column_names(sheet)
    named = replace(
        sheet,
        rows=tuple(replace(r, name=name) for r, name in zip(sheet.rows, rows, strict=True)),
        columns=tuple(replace(c, name=n) for c, n in zip(sheet.columns, columns, strict=True)),
    )
    return sort_taxa(take_rows(named, order(rows, sites)), order(columns, taxa))


def transposed(sheet: Sheet) -> Sheet:
    """Rows as columns. A column that is no taxon becomes a row that is ticked out."""
    check_size(*sheet.shape[::-1], "The transposed sheet would have", "Remove some rows first.")
    index: dict[str, int] = {}
    recoded = [[index.setdefault(t, len(index)) for t in column.texts] for column in sheet.columns]
    grid = np.empty(sheet.shape, np.min_scalar_type(len(index)))
    for at, column in enumerate(sheet.columns):
        grid[:, at] = np.array(recoded[at], grid.dtype)[column.codes]
    texts = list(index)
    columns = []
    for row, codes in zip(sheet.rows, grid, strict=True):
        used = np.flatnonzero(np.bincount(codes))
        local = np.searchsorted(used, codes).astype(np.min_scalar_type(len(used)))
        role = role_of_heading(row.name) or Role.TAXON
        included = row.included or role is not Role.TAXON
        columns.append(Column(row.name, tuple(texts[code] for code in used), local, role, included))
    rows = (Row(c.name, included=c.included and c.role is Role.TAXON) for c in sheet.columns)
    return replace(sheet, rows=tuple(rows), columns=tuple(columns))


class Uninformative(StrEnum):
    ZEROS = "Only zeros"
    MISSING = "Only missing data (?)"
    SINGLETON = "Only one presence"
    CONSTANT = "The same value throughout"


def uninformative(sheet: Sheet) -> dict[Uninformative, tuple[list[int], list[int]]]:
    """The rows and the taxon columns of each kind. None that holds an unusable cell is listed."""
    taxa = np.flatnonzero([column.role is Role.TAXON for column in sheet.columns])
    if not (len(taxa) and sheet.rows):
        return {kind: ([], []) for kind in Uninformative}
    plain = decoded(sheet)
    values = np.stack([_values(plain.columns[at]) for at in taxa])
    rows, columns = _kinds(values, axis=0), _kinds(values, axis=1)
    return {
        kind: (np.flatnonzero(rows[kind]).tolist(), taxa[columns[kind]].tolist())
        for kind in Uninformative
    }


def _values(column: Column) -> NDArray[np.float32]:
    """Its abundances, with -1 for a cell that cannot be used."""
    values = [-1 if problem(text, Role.TAXON) else abundance(text) for text in column.texts]
    return np.array(values, np.float32)[column.codes]


def _kinds(values: NDArray[np.float32], axis: int) -> dict[Uninformative, NDArray[np.bool_]]:
    low, high = np.fmin.reduce(values, axis), np.fmax.reduce(values, axis)
    return {
        Uninformative.ZEROS: (low == 0) & (high == 0),
        Uninformative.MISSING: np.isnan(low),
        Uninformative.SINGLETON: (low >= 0) & ((values > 0).sum(axis) == 1),
        Uninformative.CONSTANT: (low >= 0) & (low == high),
    }
