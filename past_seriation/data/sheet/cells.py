"""What the text of a cell means."""

import math
import re
from typing import NamedTuple

from past_seriation.data.sheet.sheet import LABEL_ROLES, RADIOCARBON_ROLES, Role

_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# 1 234 and 1,234.5 can mean only one thing. 1,234 is a decimal, unless `separators` respells it.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[ \xa0\u202f'’.,])[0-9]{3}((?P=mark)[0-9]{3})*"
    r"((?!(?P=mark))[.,][0-9]+)?"
)
_PLAIN_SIGNS = str.maketrans("−－０１２３４５６７８９．，", "--0123456789.,")
_PRESENT = frozenset({"x", "×", "+", "*", "•", "●", "✓", "✔", "yes", "y", "true", "present"})
_ABSENT = frozenset({"", "-", "–", "—", "−", "no", "n", "false", "absent"})
_MISSING = frozenset({"?", "na", "n/a", "nan", "\\n"})
#: What databases write for "not known".
_PLACEHOLDER = re.compile(r"[-−]9{3,}([.,]0*)?|9{5,}([.,]0*)?")
#: A measurement as it is quoted: `OxA-123: 6,900 ± 65 BP`, or with the laboratory's code last.
_LAB = r"[A-Za-z][A-Za-z -]{0,11}[- ]?[0-9][\w./-]*"
_FIGURE = r"[-−]?[0-9](?:[0-9.,'’]| (?=[0-9]{3}))*"
_QUOTED = re.compile(
    rf"(?:(?P<before>{_LAB})[:, ] *)?(?P<value>{_FIGURE}) *"
    rf"(?:(?:±|\+/?[-−]) *(?P<error>{_FIGURE}))? *"
    rf"(?:(?i:(?:uncal\.? ?)?(?:14c )?(?:yrs? |years )?b\.?p\.?|pmc))?,? *"
    rf"(?:\((?P<after>{_LAB})\))?"
)
_THOUSANDS = re.compile(r"^([1-9][0-9]?)[.,]([0-9]{3})$")


class Reading(NamedTuple):
    """One of the measurements in a radiocarbon cell. NaN where it gives no number."""

    value: float = math.nan
    error: float = math.nan
    lab_code: str = ""


def number(text: str) -> float | None:
    """The number that a cell spells, with a decimal point or comma; otherwise None."""
    text = text.strip() if text.isascii() else text.strip().translate(_PLAIN_SIGNS)
    if not _NUMBER.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            return None
        text = text.replace(grouped["mark"], "")
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None


def is_placeholder(text: str, role: Role) -> bool:
    """Such as −9999. A count of 99999 could be real."""
    text = text.strip()
    return bool(_PLACEHOLDER.fullmatch(text)) and not (role is Role.TAXON and text[0] == "9")


def abundance(text: str) -> float:
    """A taxon cell: above 0 is present, 0 absent, NaN missing. ValueError says why it is none."""
    word = text.strip().lower()
    if word in _ABSENT:
        return 0.0
    if word in _PRESENT:
        return 1.0
    if word in _MISSING or is_placeholder(word, Role.TAXON):
        return math.nan
    value = number(word.removesuffix("%"))
    if value is None:
        raise ValueError("is text, not a count")
    if value < 0:
        raise ValueError("is negative")
    return value


def measure(text: str) -> float:
    """An age or hard-order cell: a number, or NaN if not given. ValueError if it is neither."""
    word = text.strip().lower()
    if word in _MISSING or word in ("", "-") or is_placeholder(word, Role.AGE):
        return math.nan
    value = number(word)
    if value is None:
        raise ValueError("is not a number")
    return value


def readings(text: str, in_years: bool = True) -> list[Reading]:
    """A radiocarbon cell, which may hold several between semicolons. ValueError if it is none."""

    def value(figure: str | None) -> float:
        # Radiocarbon years never have three decimals, so 4,620 and 4.620 are thousands.
        return measure(_THOUSANDS.sub(r"\1\2", figure or "") if in_years else figure or "")

    found = []
    for part in map(str.strip, text.split(";")):
        if quoted := _QUOTED.fullmatch(part):
            code = quoted["before"] or quoted["after"] or ""
            found.append(Reading(value(quoted["value"]), value(quoted["error"]), code))
        else:
            found.append(Reading(measure(part)))
    return found


def problem(text: str, role: Role) -> str | None:
    """Why a column with this role cannot use the text, worded to follow it; None if it can."""
    if role in LABEL_ROLES:
        return None
    try:
        (abundance if role is Role.TAXON else readings if role in RADIOCARBON_ROLES else measure)(
            text
        )
    except ValueError as error:
        return str(error)
    return None
