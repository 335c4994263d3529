"""Sections for range confidence intervals, which may also be a column of levels per taxon."""

from dataclasses import replace

import numpy as np

from past_seriation.data.names import quoted
from past_seriation.data.sections.prepare import places_of_rows, sections_of
from past_seriation.data.sections.sections import Sections
from past_seriation.data.sheet import cells
from past_seriation.data.sheet.separators import with_plain_numbers
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError

_NO_LEVELS = (
    "Range confidence intervals need the level of every find. Give a column the role Height or "
    "Depth, or list each taxon's levels in a column of its own."
)
#: With so many samples inside ranges, a record with no gap at all has been filled in.
_SUSPICIOUSLY_FULL = 50


def sections_with_finds(sheet: Sheet) -> Sections:
    """The sheet's sections, with a warning if their finds seem to be filled in."""
    is_listed = places_of_rows(sheet) is None
    data = sections_of(_samples_from_levels(sheet) if is_listed else sheet)
    if data.ends_only or not len(data.finds):
        raise InputError(
            "These data give only each taxon's first and last appearance. Confidence intervals "
            "need all its finds."
        )
    return replace(data, warnings=(*data.warnings, *filled_in(data)))


def filled_in(data: Sections) -> list[str]:
    """A warning, if every taxon is present in every sample of its ranges."""
    sample, taxon = data.finds.T
    same = (np.diff(taxon) == 0) & (np.diff(data.sample_section[sample]) == 0)
    if (np.diff(sample)[same] > 1).any() or same.sum() < _SUSPICIOUSLY_FULL or len(data.taxa) < 2:
        return []
    return [
        "No range has a gap. If the ranges were filled in between their ends, the intervals are "
        "too short."
    ]


def _samples_from_levels(sheet: Sheet) -> Sheet:
    heights_of = [replace(c, role=Role.HEIGHT) for c in sheet.columns if c.included]
    columns = list(with_plain_numbers(replace(sheet, columns=tuple(heights_of))).columns)
    levels = [_levels(column, sheet) for column in columns]
    heights = sorted({level for own in levels for level in own}, reverse=True)
    if set(heights) <= {0, 1} or 2 * sum(map(len, levels)) < _filled_cells(columns):
        raise InputError(_NO_LEVELS)
    return Sheet(
        tuple(Row(f"{height:.12g}") for height in heights),
        (
            Column.from_cells("Height", map(repr, heights), Role.HEIGHT),
            *(
                Column.from_cells(column.name, (str(int(height in own)) for height in heights))
                for column, own in zip(columns, levels, strict=True)
            ),
        ),
        ("Each column was read as the levels at which one taxon was found.",),
    )


def _filled_cells(columns: list[Column]) -> int:
    """Counts and presences repeat far more often than levels do."""
    return sum(bool(text) for column in columns for text in column.cells()) * (len(columns) > 1)


def _levels(column: Column, sheet: Sheet) -> set[float]:
    levels = set()
    for at, (text, row) in enumerate(zip(column.cells(), sheet.rows, strict=True), 1):
        try:
            if row.included and not np.isnan(level := cells.measure(text)):
                levels.add(level)
        except ValueError as error:
            where = f"Row {at}, column {quoted(column.name)}: {quoted(text[:60])} {error}."
            raise InputError(f"{where} {_NO_LEVELS}") from None
    return levels
