"""Counting the same years back from 1950, or as BC and AD."""

from dataclasses import replace

from past_seriation.data.dates.units import AGE_UNITS, converted, length_ratio
from past_seriation.data.occurrences import Occurrences

CALENDAR, CAL_BP = "CE", "cal BP"
_WANTED = {"bp": CAL_BP, "bc-ad": CALENDAR}


def unit_of(data: Occurrences) -> str:
    """Radiocarbon dates give one where the sheet names none."""
    return data.age_unit or (
        (CAL_BP if data.larger_is_older else CALENDAR) if data.radiocarbon else ""
    )


def is_in_years(data: Occurrences) -> bool:
    return unit_of(data) in AGE_UNITS.keys() - {"Ma"}


def in_years(data: Occurrences, years: str) -> Occurrences:
    """`years` is `bp`, `bc-ad`, or `auto` for the sheet's own unit."""
    source = unit_of(data)
    target = _WANTED.get(years, data.sheet_unit or source)
    if target == source or not is_in_years(data):
        return data
    age, most, least = (
        converted(v, source, target) for v in (data.age, data.max_age, data.min_age)
    )
    ratio = length_ratio(source, target)
    return replace(
        data,
        age=age,
        max_age=most,
        min_age=least,
        age_error=None if data.age_error is None else data.age_error * ratio,
        larger_is_older=AGE_UNITS[target].factor > 0,
        age_unit=target,
        sheet_unit=data.sheet_unit or source,
    )


def year_text(year: float, is_calibrated: bool, step: int = 1) -> str:
    """An astronomical year, in which 0 is 1 BC, as journals write it."""
    cal = "cal " * is_calibrated
    number = max(1, round((year if year > 0.5 else 1 - year) / step) * step)
    return f"{cal}AD {number}" if year > 0.5 else f"{number} {cal}BC"
