"""Filling in a profile's templates, such as `{site}{hole}`, from the lines of a table."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sheet.cells import problem
from past_seriation.data.sheet.sheet import Column, Role
from past_seriation.formats.layout.header import HeadedCells
from past_seriation.formats.layout.profiles import Profile, matching

_FIELD = re.compile(r"\{(\w+\*?)\}")
NOT_GIVEN = ("\\N", "NULL")


def filled_in(table: HeadedCells, templates: str) -> Iterator[tuple[Column, int | None]]:
    """Each template that the table has the headings for, and its place if it is just one column."""
    for template in filter(None, templates.split("|")):
        keys = _FIELD.findall(template)
        places = [table.keys[key] for one in keys if (key := matching(table.keys, one))]
        if len(places) < len(keys):
            continue
        if len(places) == 1:
            yield table.column(places[0]), places[0]
            continue
        lines, rows = table.combinations(places)
        texts = [template.format(**dict(zip(keys, r, strict=True))) if any(r) else "" for r in rows]
        name = " + ".join(table.label(at) for at in places)
        yield Column(name, tuple(texts), lines, Role.TEXT), None


def is_given(column: Column) -> NDArray[np.bool_]:
    return np.array([text not in ("", *NOT_GIVEN) for text in column.texts])[column.codes]


def suits(column: Column, role: Role) -> bool:
    """Whether most of its cells can serve in this role. A run names any that cannot."""
    is_odd = [text not in NOT_GIVEN and bool(problem(text, role)) for text in column.texts]
    return bool(2 * np.array(is_odd)[column.codes].sum() <= is_given(column).sum())


def not_taxa(table: HeadedCells, profile: Profile) -> NDArray[np.bool_]:
    """Per line: whether the profile knows it for something other than a taxon."""
    marked = np.zeros(len(table.codes), np.bool_)
    for key, pattern in profile.not_taxa.items():
        if key in table.keys:
            column = table.column(table.keys[key])
            marked |= np.array([bool(re.fullmatch(pattern, t)) for t in column.texts])[column.codes]
    return marked
