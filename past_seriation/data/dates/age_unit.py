"""The unit of a sheet's ages."""

import re

from past_seriation.data.sheet.sheet import Role, Sheet

#: Each with the words that name it in a heading. The first that fits is taken.
AGE_UNITS = {
    "Ma": r"ma|mya|myr|my",
    "ka": r"ka|kya|kyr|ky",
    "cal BP": r"cal(ibrated)?( ye?a?rs?)? ?bp",
    "BP": r"y?bp",
    "CE": r"ad|ce|bce? (ad|ce)",
}


def age_unit(sheet: Sheet, asked: str) -> str:
    """The unit asked for, else that of the ages' headings or of the file's kind, else empty."""
    if asked != "auto":
        return asked
    columns = (sheet.column_for(role) for role in (Role.AGE, Role.MAX_AGE, Role.MIN_AGE))
    named = {_unit_in(column.name) for column in columns if column is not None} - {""}
    return named.pop() if len(named) == 1 else dict(sheet.defaults).get("age_unit", "")


def _unit_in(heading: str) -> str:
    words = " ".join(re.findall(r"[a-z]+", heading.casefold()))
    return next(
        (unit for unit, ways in AGE_UNITS.items() if re.search(rf"\b({ways})\b", words)), ""
    )
