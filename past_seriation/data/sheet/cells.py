"""What the text of a cell means."""

import math
import re

from past_seriation.data.sheet.sheet import LABEL_ROLES, Role

_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
# 1 234 and 1,234.5 can mean only one thing. 1,234 is left to _NUMBER, as PAST reads it.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[ \xa0\u202f'’.,])[0-9]{3}((?P=mark)[0-9]{3})*"
    r"((?!(?P=mark))[.,][0-9]+)?"
)
_PLAIN_SIGNS = str.maketrans("−－０１２３４５６７８９．，", "--0123456789.,")
_PRESENT = frozenset({"x", "×", "+", "*", "•", "●", "✓", "✔", "yes", "y", "true", "present"})
_ABSENT = frozenset({"", "-", "–", "—", "−", "no", "n", "false", "absent"})
_MISSING = frozenset({"?", "na", "n/a", "nan", "\\n"})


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


def abundance(text: str) -> float:
    """A taxon cell: above 0 is present, 0 absent, NaN missing. ValueError says why it is none."""
    word = text.strip().lower()
    if word in _ABSENT:
        return 0.0
    if word in _PRESENT:
        return 1.0
    if word in _MISSING:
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
    if word in _MISSING or word in ("", "-"):
        return math.nan
    value = number(word)
    if value is None:
        raise ValueError("is not a number")
    return value


def problem(text: str, role: Role) -> str | None:
    """Why a column with this role cannot use the text, worded to follow it; None if it can."""
    if role in LABEL_ROLES:
        return None
    try:
        (abundance if role is Role.TAXON else measure)(text)
    except ValueError as error:
        return str(error)
    return None
