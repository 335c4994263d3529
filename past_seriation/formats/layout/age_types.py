"""Neotoma's and Tilia's types of age, such as `Calendar years AD/BC`."""

import re
from collections.abc import Iterable

from past_seriation.data.dates.radiocarbon import PRESENT_YEAR
from past_seriation.data.dates.units import UNCALIBRATED
from past_seriation.data.sheet.cells import number
from past_seriation.errors import InputError
from past_seriation.formats.notes import Notes
from past_seriation.words import flag_hint

_YEARS_AD = re.compile(r"\bAD/BC\b", re.IGNORECASE)
_UNCALIBRATED = re.compile(r"(?<!calibrated )radiocarbon years", re.IGNORECASE)


def before_present(age: str, age_type: str) -> str:
    year = number(age) if _YEARS_AD.search(age_type) else None
    return age if year is None else f"{PRESENT_YEAR - year:.12g}"


def unit_of(age_types: Iterable[str], notes: Notes) -> tuple[tuple[str, str], ...]:
    """The sheet's defaults for ages of these types, once `before_present` has converted them."""
    types = [text for text in age_types if "years" in text.lower()]
    if any(map(_YEARS_AD.search, types)):
        notes.tell("Ages in calendar years AD/BC were converted to years before 1950.")
    are_uncalibrated = {bool(_UNCALIBRATED.search(text)) for text in types}
    if len(are_uncalibrated) > 1:
        raise InputError(
            "Some ages are in radiocarbon years and some in calendar years, which cannot be "
            "compared. Keep the samples of one kind, or leave the ages out."
            + flag_hint("--ignore-columns age,ageolder,ageyounger")
        )
    return tuple(("age_unit", UNCALIBRATED if one else "cal BP") for one in are_uncalibrated)
