"""Which rows and columns of two sheets are the same, and which names nearly are."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from past_seriation.data.dates.units import split_unit
from past_seriation.data.finds.spellings import plain_name
from past_seriation.data.names import quoted
from past_seriation.data.sheet.sheet import AGE_ROLES, Column, Role, Sheet
from past_seriation.errors import InputError

#: The search for near misses compares pairs of names, so it stops at so many.
_MOST_COMPARED = 200_000
_LEAST_LIKENESS = 0.85
_LENGTH = re.compile(r"(?<![a-z])(mm|cm|ft|feet)(?![a-z])")


class NearMiss(NamedTuple):
    #: `site`, `taxon` or `section`.
    kind: str
    theirs: str
    ours: str


def respelt(other: Sheet, matches: Mapping[str, str]) -> Sheet:
    """With these names of rows, columns and sections changed."""

    def column(one: Column) -> Column:
        if one.role is Role.SECTION:
            return replace(one, texts=tuple(matches.get(t.strip(), t) for t in one.texts))
        return replace(one, name=matches.get(one.name, one.name))

    rows = (replace(row, name=matches.get(row.name, row.name)) for row in other.rows)
    return replace(other, rows=tuple(rows), columns=tuple(map(column, other.columns)))


def matched_columns(sheet: Sheet, other: Sheet) -> list[int | None]:
    """For each of the other's columns, the sheet's own: by name, or else by role."""
    by_name = {column.name: at for at, column in reversed([*enumerate(sheet.columns)])}
    found = [by_name.get(column.name) for column in other.columns]
    for at, column in enumerate(other.columns):
        if found[at] is None and column.role not in (Role.TAXON, Role.EVENT, Role.TEXT):
            same = (n for n, own in enumerate(sheet.columns) if own.role is column.role)
            found[at] = next((n for n in same if n not in found), None)
        if (own := found[at]) is not None:
            _check_units(sheet, sheet.columns[own], other, column)
    return found


def _check_units(sheet: Sheet, ours: Column, other: Sheet, theirs: Column) -> None:
    def unit(of: Sheet, column: Column) -> str:
        if column.role in AGE_ROLES:
            named = split_unit(column.name)[1] or dict(of.defaults).get("age_unit", "")
            return named.removeprefix("cal ")
        if column.role in (Role.DEPTH, Role.HEIGHT):
            named_length = _LENGTH.search(column.name.lower())
            return named_length[1] if named_length else "m" * ("(m" in column.name.lower())
        return ""

    units = unit(sheet, ours), unit(other, theirs)
    if all(units) and units[0] != units[1]:
        raise InputError(
            f"The sheet has {quoted(ours.name)} in {units[0]}, and the other table "
            f"{quoted(theirs.name)} in {units[1]}. Bring them to one unit first."
        )


def near_misses(sheet: Sheet, other: Sheet, of_sites: bool) -> list[NearMiss]:
    def names(of: Sheet) -> Iterator[list[str]]:
        yield [row.name for row in of.rows] if of_sites else []
        yield [column.name for column in of.columns if column.role is Role.TAXON]
        yield [text.strip() for c in of.columns if c.role is Role.SECTION for text in c.texts]

    return [
        NearMiss(kind, *pair)
        for kind, ours, theirs in zip(
            ("site", "taxon", "section"), names(sheet), names(other), strict=True
        )
        for pair in _near(ours, theirs, kind == "section")
    ]


def _near(ours: Sequence[str], theirs: Sequence[str], by_end: bool) -> Iterator[tuple[str, str]]:
    """Among the names that only one side has. Grave 12 is never taken for Grave 13."""
    shared, candidates = {"", *ours} & {"", *theirs}, defaultdict[str, dict[str, str]](dict)
    for name in ours:
        if name not in shared:
            candidates[_digits(name)][plain_name(name)] = name
    compared = 0
    for name in dict.fromkeys(name for name in theirs if name not in shared):
        pool, key = candidates[_digits(name)], plain_name(name)
        near: Collection[str] = [key] if key in pool else []
        if not near and (compared := compared + len(pool)) <= _MOST_COMPARED:
            near = get_close_matches(key, pool, 1, min(_LEAST_LIKENESS, 1 - 1.1 / max(4, len(key))))
            near = near or [
                one for one in pool if by_end and (key.endswith(one) or one.endswith(key))
            ]
        for one in [*near][:1]:
            yield name, pool.pop(one)


def _digits(name: str) -> str:
    return " ".join(part.lstrip("0") for part in re.findall(r"[0-9]+", name))
