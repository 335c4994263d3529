"""The units that ages come in."""

import re
from typing import Any, NamedTuple

import numpy as np


class AgeUnit(NamedTuple):
    #: The words that name it in a heading.
    spellings: str
    #: An age in it is `origin + factor × age` years cal BP.
    factor: float
    origin: float = 0.0


#: Radiocarbon years that were never calibrated, and so cannot be set beside calendar years.
UNCALIBRATED = "14C BP"
_YEARS = r"(?:(?:y|a|yrs?|years?) ?)?"
#: The first that fits a heading is taken.
AGE_UNITS = {
    "Ma": AgeUnit(r"(?:ma|mya|myr|my)(?: ago| bp)?", 1e6),
    "ka": AgeUnit(r"(?:cal )?(?:ka|kya|kyrs?|ky)(?: cal)?(?: ?bp| ago)?", 1e3),
    "cal BP": AgeUnit(rf"{_YEARS}cal(?:ibrated)? ?{_YEARS}bp", 1),
    "BP": AgeUnit(rf"{_YEARS}bp", 1),
    "b2k": AgeUnit(rf"{_YEARS}b2k", 1, -50),
    "CE": AgeUnit(r"(?:cal )?(?:bce? (?:ad|ce)|(?:ad|ce)(?: bce?)?)", -1, 1950),
    "BCE": AgeUnit(r"(?:cal )?bce?", 1, 1949),
}
_NAMED = {name: re.compile(rf"\b{unit.spellings}\b") for name, unit in AGE_UNITS.items()}
_ANY = re.compile("|".join(pattern.pattern for pattern in _NAMED.values()))


def split_unit(heading: str) -> tuple[list[str], str]:
    """The heading's other words, and the unit of time that it names, or empty text."""
    text = " ".join(re.findall(r"[a-z0-9]+", heading.casefold().replace("b.p.", "bp")))
    for name, pattern in _NAMED.items() if _ANY.search(text) else ():
        if pattern.search(text):
            return [word for word in pattern.sub(" ", text).split() if word != "in"], name
    return text.split(), ""


def converted(ages: Any, source: str, target: str) -> Any:
    old, new = AGE_UNITS[source], AGE_UNITS[target]
    return np.round((old.origin + old.factor * ages - new.origin) / new.factor, 9)


def length_ratio(source: str, target: str) -> float:
    """What converts an error or a duration, which has no origin and no direction."""
    return abs(AGE_UNITS[source].factor / AGE_UNITS[target].factor)
