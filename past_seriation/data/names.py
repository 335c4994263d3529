"""Names of sites and taxa: keeping them apart, and putting them into messages."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from past_seriation.data.sheet.cells import number
from past_seriation.errors import InputError

_MOST_LISTED = 8


def quoted(name: str) -> str:
    return f"“{name}”"


def listed(names: Sequence[str], most: int = _MOST_LISTED) -> str:
    """The names in quotes, as `“A”, “B” and 12 more` if there are many."""
    parts = [quoted(name) for name in names[:most]]
    if len(names) > most:
        parts.append(f"{len(names) - most:,} more")
    return joined(parts)


def joined(parts: Sequence[str]) -> str:
    """`A, B and C`"""
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def counted(count: int, one: str, many: str = "") -> str:
    """`1 taxon`, `2 taxa`"""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def comma_separated(values: Iterable[object]) -> str:
    """As a flag takes a list: a name that holds a comma stands in double quotes."""
    line, values = io.StringIO(), list(values)
    # The reader skips a leading space unless it stands in quotes.
    spaced = any(str(value).startswith(" ") for value in values)
    csv.writer(line, quoting=csv.QUOTE_ALL if spaced else csv.QUOTE_MINIMAL).writerow(values)
    return line.getvalue().removesuffix("\r\n")


def from_comma_separated(text: str) -> list[str]:
    try:
        return next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{quoted(text)} is not a list with commas between its items.") from None


def natural_key(text: str) -> tuple[float, tuple[str, ...]]:
    """Sorts numbers first, by value, and then text with `MN 2` before `MN 10`."""
    if (value := number(text)) is not None:
        return value, ()
    parts = re.split(r"([0-9]+)", text.casefold())
    return math.inf, tuple(part.zfill(20) if at % 2 else part for at, part in enumerate(parts))


def places_of(names: Sequence[str], sites: Sequence[str]) -> list[int]:
    """Where each of the names stands among the analysed sites."""
    for name in names:
        if name not in sites:
            near = get_close_matches(str(name), sites, 1)
            hint = f" Did you mean {quoted(near[0])}?" if near else ""
            raise InputError(f"No site in the analysis is called {quoted(name)}.{hint}")
    return [sites.index(name) for name in names]


def repeated(names: Sequence[str]) -> list[str]:
    return [name for name, times in Counter(names).items() if times > 1 and name.strip()]


def distinct(names: Sequence[str], unnamed: str) -> list[str]:
    """A repeat becomes `name (2)`, and a blank such as `Row 7`; no other name changes."""
    typed, used = set(names), set()
    copies: Counter[str] = Counter()
    result = []
    for place, name in enumerate(names, 1):
        base = new = name if name.strip() else f"{unnamed} {place}"
        while new in used or (new != name and new in typed):
            copies[base] += 1
            new = f"{base} ({copies[base] + 1})"
        used.add(new)
        result.append(new)
    return result
