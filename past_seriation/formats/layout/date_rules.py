"""The rules that know dates by their cells and neighbours, as well as by their headings."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.radiocarbon import curve_named
from past_seriation.data.sheet.cells import Reading, readings
from past_seriation.data.sheet.sheet import Column, Role, role_of_heading
from past_seriation.formats.layout.findings import Finding, Strength
from past_seriation.formats.layout.headings import DATE_PATTERNS, WORDS, heading_key, words

_SIGNS = str.maketrans({"±": " plusminus ", "σ": " sigma ", "Δ": " delta ", "δ": " delta "})
_YOUNGEST, _OLDEST = 50, 70_000
_LONGEST_LIFE = 110


def dates(
    headings: Sequence[str], column: Callable[[int], Column], corner: str = ""
) -> Iterator[Finding]:
    """`column` gives the cells under a heading, and `corner` is the heading of the rows' names."""
    keys = [
        heading_key(h.replace("+/-", "±").removesuffix(" (2)").translate(_SIGNS)) for h in headings
    ]
    roles = [role_of_heading(heading) for heading in headings]
    numbers = cache(lambda at: _numbers(column(at), at in named("radiocarbon") or keys[at] == "bp"))

    @cache
    def named(kind: str) -> list[int]:
        return [at for at, key in enumerate(keys) if key and DATE_PATTERNS[kind].search(key)]

    def found(at: int, role: Role) -> Finding:
        reason = "" if roles[at] is role else "by its heading, cells and neighbours"
        return Finding(at, role, Strength.SHOWN, reason)

    def is_age(at: int) -> bool:
        given = numbers(at)[np.isfinite(numbers(at)[:, 0]), 0]
        return bool(len(given)) and _YOUNGEST <= np.median(given) <= _OLDEST

    reservoir, errors = named("delta_r"), named("error")
    errors = [at for at in errors if at not in reservoir and roles[at] is not Role.AGE_ERROR]
    curves = [at for at in named("curve") if _names_curves(column(at)) or roles[at] is Role.CURVE]
    others = {*reservoir, *errors, *curves, *named("not_radiocarbon")}
    labs = [at for at in named("lab_code") if roles[at] or np.isnan(numbers(at)).all()]
    modern = dict.fromkeys(named("pmc"), Role.PMC) | dict.fromkeys(named("f14c"), Role.F14C)
    modern = {at: role for at, role in modern.items() if at not in others}

    def error_of(at: int) -> int | None:
        """A later column that is headed as one, or else the next if its cells go with these."""
        if near := [one for one in errors if at < one <= at + 2]:
            return near[0]
        if at + 1 == len(keys) or roles[at + 1] not in (None, Role.AGE_ERROR):
            return None
        age, error = numbers(at)[:, 0], numbers(at + 1)[:, 0]
        goes_with = np.where(
            np.isnan(age), np.isnan(error), (error > 0) & (error < np.abs(age) / 3)
        )
        return at + 1 if goes_with.all() and (roles[at] is not Role.AGE or roles[at + 1]) else None

    ages = [at for at in named("radiocarbon") if at not in {*others, *modern, *labs}]
    ages = [
        at
        for at in ages
        if roles[at] is Role.RADIOCARBON_AGE
        or (is_age(at) and (error_of(at) or np.isfinite(numbers(at)[:, 1]).any()))
    ]
    is_supported = bool(reservoir or modern or any(_names_curves(column(at)) for at in curves))
    for at in named("age") if not ages else ():
        is_quoted = (
            "bp" in "".join(column(at).texts).lower() and np.isfinite(numbers(at)[:, 1]).any()
        )
        is_dated = is_supported or keys[at] == "bp" or (labs and roles[at] is not Role.AGE)
        if is_age(at) and (is_quoted or (is_dated and error_of(at))):
            ages.append(at)

    measured = dict.fromkeys(ages, Role.RADIOCARBON_AGE) or {
        at: role for at, role in modern.items() if error_of(at) or "±" in "".join(column(at).texts)
    }
    for at, role in measured.items():
        yield found(at, role)
        if not np.isfinite(numbers(at)[:, 1]).any() and (error := error_of(at)):
            yield found(error, Role.RADIOCARBON_ERROR)
    for at in modern.keys() - measured.keys() if ages else ():
        for one in filter(None, (at, error_of(at))):
            yield Finding(one, Role.TEXT, Strength.SHOWN, "they give the 14C age again", True)
    for at in (at for at, role in enumerate(roles) if role is Role.RADIOCARBON_ERROR):
        yield found(at, Role.RADIOCARBON_ERROR)
    if measured:
        yield from (found(at, Role.CURVE) for at in curves)
        yield from (found(at, Role.LAB_CODE) for at in labs)
        for at in reservoir:
            yield found(at, Role.DELTA_R_ERROR if at in named("error") else Role.DELTA_R)

    about_people = {*words(corner)} & WORDS["grave"] or WORDS["sex"].intersection(keys)
    for at in (at for at, role in enumerate(roles) if role is Role.AGE and at not in measured):
        is_short = not (numbers(at) > _LONGEST_LIFE).any() and Role.AGE_ERROR not in roles
        if about_people and keys[at] == "age" and is_short:
            reason = "it may be the age at death; if it is a date, give it the role Age"
            yield Finding(at, Role.TEXT, Strength.SHOWN, reason)
        elif at + 1 in errors and roles[at + 1] is None:
            yield found(at + 1, Role.AGE_ERROR)


def _numbers(column: Column, in_years: bool) -> NDArray[np.float64]:
    """Row × (value, error) of each cell's first measurement."""

    def first(text: str) -> Reading:
        try:
            return readings(text, in_years or "±" in text)[0]
        except ValueError:
            return Reading()

    return np.array([first(text)[:2] for text in column.texts])[column.codes]


def _names_curves(column: Column) -> bool:
    """By name, or by Bacon's numbers under its own heading."""
    is_numbered = words(column.name)[:1] == ["cc"]
    return any(curve_named(text) and (is_numbered or not text.isdecimal()) for text in column.texts)
