"""What cells say, so that those of two tables, or of two names, can be put together."""

import math
from collections.abc import Sequence
from dataclasses import replace

from past_seriation.data.sheet.cells import abundance, number, problem
from past_seriation.data.sheet.legend import SPELLINGS, with_guessed_legend
from past_seriation.data.sheet.sheet import LABEL_ROLES, RADIOCARBON_ROLES, Column, Role, Row, Sheet


def amount(legend: dict[str, str], text: str) -> float | None:
    """Of a taxon's cell: NaN if it is missing, and None if it cannot be used."""
    meaning = legend.get(text.strip(), text)
    plain = SPELLINGS.get(meaning, meaning) if text.strip() in legend else text
    return None if problem(plain, Role.TAXON) else abundance(plain)


def amount_of(sheet: Sheet, text: str, role: Role) -> object:
    """Equal for cells that say the same, such as 1 and x. Empty text if it says nothing."""
    if role is Role.TAXON:
        value = amount(dict(sheet.legend), text)
        return text if value is None else "?" if math.isnan(value) else value
    value = None if role in LABEL_ROLES else number(text)
    return text.strip() if value is None else value


def side_by_side(cells: Sequence[str], role: Role) -> str:
    """Several cells in one. Those of radiocarbon dates keep their places, to stay in step."""
    given = [cell.strip() for cell in cells]
    if role in RADIOCARBON_ROLES and any(given):
        return "; ".join(given)
    return "; ".join(dict.fromkeys(filter(None, given)))


def with_one_legend(sheet: Sheet, other: Sheet) -> tuple[Sheet, Sheet]:
    """The sheet with a legend that serves both; and the other, respelt where they disagree."""
    ours, theirs = dict(sheet.legend), dict(other.legend)
    if ours == theirs:
        return sheet, other
    plain = {}
    for code in ours.keys() | theirs.keys():
        first, second = amount(ours, code), amount(theirs, code)
        if first is not None and second is not None and _kind(first) != _kind(second):
            plain[code] = _kind(second)
    columns = tuple(
        replace(c, texts=tuple(plain.get(text.strip(), text) for text in c.texts))
        if c.role is Role.TAXON
        else c
        for c in other.columns
    )
    legend = {code: meaning for code, meaning in theirs.items() if code not in plain} | ours
    if any(meaning.isdecimal() and ours.get(code) != meaning for code, meaning in theirs.items()):
        # Each table numbered only the grades that it uses.
        guess = dict(with_guessed_legend(_of_codes(legend), {})[0].legend)
        graded = [code for code, meaning in legend.items() if meaning.isdecimal()]
        if all(guess.get(code, "").isdecimal() for code in graded):
            legend |= {code: guess[code] for code in graded}
    return replace(sheet, legend=tuple(sorted(legend.items()))), replace(other, columns=columns)


def _of_codes(legend: dict[str, str]) -> Sheet:
    cells = [code for code, meaning in legend.items() if meaning.isdecimal()] + ["x"]
    return Sheet(tuple(Row(code) for code in cells), (Column.from_cells("", cells),))


def _kind(value: float) -> str:
    return "?" if math.isnan(value) else "1" if value else "0"
