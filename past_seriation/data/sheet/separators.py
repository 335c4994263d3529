"""Whether 1,250 is a little over one or over a thousand. A column's cells are all read one way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from past_seriation.data.sheet.sheet import (
    AGE_ROLES,
    DECIMAL,
    LABEL_ROLES,
    RADIOCARBON_ROLES,
    Column,
    Role,
    Sheet,
)

MARKS = {"point": ".", "comma": ","}

_EITHER = re.compile(r"^ *[+−-]?[1-9][0-9]{0,2}([.,])[0-9]{3} *%? *$", re.MULTILINE)
_WHOLE = re.compile(r"^ *[1-9][0-9]* *$", re.MULTILINE)
#: Per decimal mark, the numbers that can be read only with it: 0.25, 1.5, 1,234.5 and 1,234,567.
_SHOWN_BY = {
    mark: re.compile(
        rf"^ *[+−-]?(?:(?:0?|[0-9]{{4,}})[{mark}][0-9]+|[0-9]+[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}})"
        rf"|[0-9]{{1,3}}(?:[{other}][0-9]{{3}})+(?:[{mark}][0-9]+|[{other}][0-9]{{3}})) *%? *$",
        re.MULTILINE,
    )
    for mark, other in (".,", ",.")
}


class Decision(NamedTuple):
    column: int
    #: The first of its cells that could be either, and the mark that was taken for the decimal one.
    example: str
    decimal: str
    #: False if neither the column, the user nor the rest of the file showed it.
    is_sure: bool


def decisions(columns: Sequence[Column], given: str = "") -> Iterator[Decision]:
    """For each column of numbers that needs one. `given` is a key of MARKS, or empty."""
    # A radiocarbon cell has a reading of its own.
    skipped = {*LABEL_ROLES, *RADIOCARBON_ROLES}
    texts = {at: "\n".join(c.texts) for at, c in enumerate(columns) if c.role not in skipped}
    texts = {at: text for at, text in texts.items() if "." in text or "," in text}
    in_file: str | None = None
    for at, text in texts.items():
        if not (either := _EITHER.search(text)):
            continue
        decimal = _shown([text]) or MARKS.get(given)
        if not decimal:
            decimal = in_file = _shown([*texts.values()]) if in_file is None else in_file
        # Otherwise a comma marks thousands in ages and among whole counts, as in English.
        role = columns[at].role
        is_large = role in AGE_ROLES or (role is Role.TAXON and bool(_WHOLE.search(text)))
        guess = "." if is_large else either[1]
        yield Decision(at, either[0].strip(), decimal or guess, bool(decimal))


def _shown(texts: Sequence[str]) -> str:
    """The decimal mark, if these texts show one and not the other."""
    marks = [mark for mark, pattern in _SHOWN_BY.items() if any(map(pattern.search, texts))]
    return marks[0] if len(marks) == 1 else ""


def without_thousands_marks(columns: Sequence[Column], given: str = "") -> tuple[Column, ...]:
    """The columns with each number spelt so that it can be read by itself."""
    plain = list(columns)
    for decision in decisions(columns, given):
        column, mark = plain[decision.column], ",."[decision.decimal == ","]
        texts = (text.replace(mark, "") if _EITHER.match(text) else text for text in column.texts)
        plain[decision.column] = replace(column, texts=tuple(texts))
    return tuple(plain)


def with_plain_numbers(sheet: Sheet) -> Sheet:
    given = dict(sheet.defaults).get(DECIMAL, "")
    return replace(sheet, columns=without_thousands_marks(sheet.columns, given))


def unambiguous(sheet: Sheet) -> Sheet:
    """With no number that the cells of another file could give another reading: 1,2500 or 1250."""
    sheet = with_plain_numbers(sheet)
    columns = list(sheet.columns)
    for at in (one.column for one in decisions(columns)):
        texts = (
            re.sub(r"[.,][0-9]{3}", r"\g<0>0", text) if _EITHER.match(text) else text
            for text in columns[at].texts
        )
        columns[at] = replace(columns[at], texts=tuple(texts))
    return replace(sheet, columns=tuple(columns))
