"""Finding the column that names a matrix's rows."""

from collections.abc import Iterable
from itertools import accumulate

import numpy as np

from past_seriation.data.dates.units import split_unit
from past_seriation.data.names import listed, quoted
from past_seriation.data.sheet.sheet import Row
from past_seriation.errors import InputError
from past_seriation.formats.grid import BLANK
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.headings import (
    claimed_role,
    describes_sites,
    heads_names,
    heads_sites,
    heads_taxa,
    words,
)
from past_seriation.formats.notes import Notes
from past_seriation.formats.options import ReadOptions

_SEARCHED_COLUMNS = 12


def name_column(table: HeadedCells, options: ReadOptions, notes: Notes) -> int:
    """Its number from 1, or 0 if the rows have no names."""
    chosen = options.name_column
    if chosen is None:
        return _guess(table, options, notes)
    if isinstance(chosen, str) and (chosen in table.headings or not chosen.isdecimal()):
        return table.find(chosen) + 1
    if int(chosen) > len(table.headings):
        raise InputError(f"There is no column {chosen}: the table has {len(table.headings)}.")
    return int(chosen)


def _guess(table: HeadedCells, options: ReadOptions, notes: Notes) -> int:
    used = table.used_columns()
    later = [at for at in used[_SEARCHED_COLUMNS:] if heads_names(table.headings[at])]
    columns = used[:_SEARCHED_COLUMNS] + later
    # Samples may go by their ages, where the heading gives a unit.
    is_dated = bool(split_unit(table.headings[used[0]])[1]) and _is_distinct(table, used[0])
    columns = (
        used[:is_dated] + [at for at in columns if not claimed_role(table.headings[at])] or columns
    )
    first = columns[0]
    if _is_distinct(table, first) and table.holds_words(first):
        return first + 1
    for at in columns[1:]:
        if at == table.places[1] and first == table.places[0]:
            continue
        if table.label(at) not in options.ignore_columns and _names_better(table, at, first):
            notes.tell(f"The rows are named by the column {quoted(table.label(at))}.")
            return at + 1
    if first in table.places and None not in table.places and not _is_distinct(table, first):
        return 0
    heading = table.headings[first]
    if table.holds_words(first) or heads_names(heading) or _is_serial(table, first):
        return first + 1
    if table.header_row and not heading:
        return first + 1
    notes.doubt(
        f"No column seems to name the rows, so they were numbered and {quoted(table.label(first))} "
        "was read as data."
    )
    return 0


def _names_better(table: HeadedCells, at: int, first: int) -> bool:
    """Whether a later column beats a first one that holds numbers, or repeats itself."""
    heading = table.headings[at]
    if not _is_distinct(table, at):
        return False
    if not _is_distinct(table, first):
        return heads_names(heading) or (table.holds_words(at) and not describes_sites(heading))
    named = heads_sites(heading) or heads_taxa(heading) or words(heading) == ["name"]
    return table.holds_words(at) and (named or (at == first + 1 and not heading))


def _is_distinct(table: HeadedCells, at: int) -> bool:
    """Bar the odd repeat or gap, which is reported later."""
    return table.variety(at) >= 0.9


def _is_serial(table: HeadedCells, at: int) -> bool:
    """Numbers that could be names: a taxon would have absences, and repeat its counts."""
    codes = table.codes[:, at]
    absences = np.count_nonzero((table.vocabulary.values[codes] == 0) & (codes != BLANK))
    return bool(absences <= 1) and table.variety(at) > max(0.6, 2 / len(codes))


def _place_names(table: HeadedCells) -> list[str]:
    """Samples with no names go by their section and level, if they have both."""
    places = [at for at in table.places if at is not None]
    if len(places) < 2:
        return [""] * len(table.codes)
    return [" ".join(table.vocabulary.spell(line)).strip() for line in table.codes[:, places]]


def _given_names(table: HeadedCells, at: int) -> list[str]:
    """A genus and an epithet in two columns make one name. A blank genus is the one above."""
    spell, parts = table.vocabulary.spell, [table.keys.get(key) for key in ("genus", "species")]
    if at in parts and None not in parts:
        genera, epithets = (spell(table.codes[:, part]) for part in parts)
        if 2 * sum(text[:1].islower() for text in epithets) > len(epithets):
            spread: Iterable[str] = accumulate(genera, lambda above, own: str(own or above))
            return [
                f"{genus} {epithet}".strip() if epithet else own
                for genus, own, epithet in zip(spread, genera, epithets, strict=True)
            ]
    return spell(table.codes[:, at])


def named_body(table: HeadedCells, name_column: int, notes: Notes) -> Body:
    at = name_column - 1
    columns = [index for index in table.used_columns() if index != at]
    if not columns:
        raise InputError(
            "The table has only one column. It needs a column of names and one for each taxon, "
            "separated by tabs, commas, semicolons or spaces."
        )
    given = _given_names(table, at) if name_column else _place_names(table)
    names = [name or f"Row {row}" for name, row in zip(given, table.row_numbers, strict=True)]
    if name_column and not all(given):
        unnamed = [name for name, own in zip(names, given, strict=True) if not own]
        notes.doubt(f"Rows with no name were named by their number: {listed(unnamed)}.")
    unheaded = [table.label(index) for index in columns if not table.headings[index]]
    if table.header_row and unheaded:
        notes.doubt(f"Columns with no heading were named by their letter: {listed(unheaded)}.")
    return Body(
        vocabulary=table.vocabulary,
        codes=table.codes[:, columns],
        rows=[Row(name) for name in names],
        headings=[table.label(index) for index in columns],
        corner=table.headings[at] if name_column else "",
    )
