"""The values of a sheet's cells, a whole column at a time."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.occurrences import ABSENT, MISSING, PRESENT
from past_seriation.data.sheet import cells
from past_seriation.data.sheet.legend import decoded
from past_seriation.data.sheet.separators import MARKS, decisions
from past_seriation.data.sheet.sheet import (
    DECIMAL,
    LABEL_ROLES,
    RADIOCARBON_ROLES,
    Column,
    Role,
    Sheet,
)
from past_seriation.words import flag_hint

#: No cell can spell it, so it marks the texts that have no value.
_UNUSABLE = np.inf
_LONGEST_SHOWN = 60
_FEWEST_WORDS = 3


@functools.lru_cache(maxsize=1 << 16)
def _value(text: str, role: Role) -> float:
    try:
        if role in RADIOCARBON_ROLES:
            return cells.readings(text, role is Role.RADIOCARBON_AGE)[0].value
        return cells.abundance(text) if role is Role.TAXON else cells.measure(text)
    except ValueError:
        return _UNUSABLE


def _text_values(column: Column) -> NDArray[np.float64]:
    return np.array([_value(text, column.role) for text in column.texts], np.float64)


def cell_fault(sheet: Sheet) -> str | None:
    """What is wrong with the first cell of a ticked row and column that cannot be used, if any."""
    sheet = decoded(sheet)
    ticked, faults = np.array([row.included for row in sheet.rows], np.bool_), []
    for place, column in enumerate(sheet.columns):
        if column.included and column.role not in LABEL_ROLES:
            unusable = _text_values(column) == _UNUSABLE
            if unusable.any() and len(rows := np.flatnonzero(unusable[column.codes] & ticked)):
                faults.append((int(rows[0]), place, len(rows)))
    if not faults:
        return None
    row, place, _ = min(faults)
    return _misplaced_row(sheet, row) or _fault(
        sheet, row, place, sum(count for *_, count in faults) - 1
    )


def separator_doubts(
    columns: Sequence[Column], given: str, count: int | None = None
) -> Iterator[str]:
    """A question about the first `count` columns, if nothing showed whether 1,250 is a decimal."""
    made = (one for one in decisions(columns, given) if count is None or one.column < count)
    if doubts := [one for one in made if not one.is_sure and columns[one.column].included]:
        first, names = doubts[0], [columns[one.column].name for one in doubts]
        other = next(name for name, mark in MARKS.items() if mark != first.decimal)
        value = cells.number(first.example.replace(MARKS[other], "").rstrip("% "))
        yield (
            f"{quoted(first.example)} in the column {quoted(names[0])} could be a decimal or over "
            f"a thousand, and was read as {value:g}"
            + (f"; so were its like in {listed(names[1:])}" if names[1:] else "")
            + f". If that is wrong, choose the {other} as the decimal mark."
            + flag_hint(f"--decimal {other}")
        )


def remarks(sheet: Sheet) -> Iterator[str]:
    """The numbers that were not taken at their face value."""
    yield from separator_doubts(sheet.columns, dict(sheet.defaults).get(DECIMAL, ""))
    coded = dict(sheet.legend)
    for column in sheet.columns:
        if not column.included or column.role in LABEL_ROLES or "999" not in "".join(column.texts):
            continue
        is_held = [cells.is_placeholder(t, column.role) and t not in coded for t in column.texts]
        if len(rows := np.flatnonzero(np.array(is_held)[column.codes])):
            yield (
                f"{quoted(column[rows[0]])} in the column {quoted(column.name)} was taken for a "
                f"placeholder, and left out, at {listed([sheet.rows[row].name for row in rows])}."
            )


def without_unusable_cells(sheet: Sheet) -> Sheet:
    """With those cells emptied, so that the rest of the table can be described."""

    def cleared(column: Column) -> Column:
        texts = ("" if cells.problem(text, column.role) else text for text in column.texts)
        return replace(column, texts=tuple(texts))

    plain = decoded(sheet)
    return replace(plain, columns=tuple(map(cleared, plain.columns)))


def _misplaced_row(sheet: Sheet, row: int) -> str | None:
    """A row that is mostly words is no slip in a cell: the table is laid out another way."""
    texts = [c[row] for c in sheet.columns if c.included and c.role is Role.TAXON]
    words = [
        text for text in texts if cells.problem(text, Role.TAXON) and cells.number(text) is None
    ]
    if len(words) < _FEWEST_WORDS or 2 * len(words) <= len(texts):
        return None
    return (
        f"The table is not laid out as one row per site and one column per taxon: row {row + 1}, "
        f"{quoted(sheet.rows[row].name)}, holds words such as {quoted(words[0][:_LONGEST_SHOWN])} "
        f"under {len(words):,} of the {len(texts):,} taxa. If it is a line of headings, choose it "
        "as the header or leave it out. If it describes the columns, the taxa may be in rows."
    )


def _fault(sheet: Sheet, row: int, place: int, others: int) -> str:
    column = sheet.columns[place]
    text = column[row]
    shown = text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…"
    message = (
        f"Site {quoted(sheet.rows[row].name)} (row {row + 1}), column {quoted(column.name)}: "
        f"{quoted(shown)} {cells.problem(text, column.role)}."
    )
    if others:
        message += f" {counted(others, 'other cell')} cannot be used either."
    if column.role is Role.TAXON:
        return (
            f"{message} Correct the cell, say what it stands for if it is a code, or leave the "
            "column out if it is not a taxon."
            + flag_hint(f"--codes={'unknown' if cells.number(text) is None else text}=present")
        )
    return f"{message} Correct the cell or empty it."


def measures(column: Column | None, n_rows: int) -> NDArray[np.float64]:
    """Per row, the number in a column of ages or hard order; NaN where there is none."""
    if column is None:
        return np.full(n_rows, np.nan)
    values = _text_values(column)[column.codes]
    return np.where(values == _UNUSABLE, np.nan, values)


def found_in(columns: Sequence[Column], rows: NDArray[np.intp]) -> NDArray[np.int8]:
    """Row × column: PRESENT, ABSENT or MISSING."""
    by_taxon = np.empty((len(columns), len(rows)), np.int8)
    for taxon, column in enumerate(columns):
        values = _text_values(column)
        states = np.where(np.isnan(values), MISSING, np.where(values > 0, PRESENT, ABSENT))
        by_taxon[taxon] = states.astype(np.int8).take(column.codes.take(rows))
    return np.ascontiguousarray(by_taxon.T)


def counts_in(
    columns: Sequence[Column], rows: NDArray[np.intp], present: NDArray[np.bool_]
) -> NDArray[np.float64]:
    """The value of each cell that `present` (row × column) marks, row by row."""
    tables = [_text_values(column) for column in columns]
    starts = np.cumsum([0, *map(len, tables)])
    codes = np.stack([column.codes for column in columns])
    site, taxon = np.divmod(np.flatnonzero(present), len(columns))
    return np.concatenate(tables)[starts[taxon] + codes[taxon, rows[site]]]
