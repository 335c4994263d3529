"""How the model reads a table: the kind of its finds, its dates and its provinces."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.checks import dates_differ
from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.errors import InputError
from past_seriation.settings import Settings

#: With fewer whole numbers than this share, values are amounts and not counts.
_MOSTLY_WHOLE = 0.8
_MOST_PROVINCES = 50


def kind_of_finds(data: Occurrences, settings: Settings) -> str:
    """`presences`, `counts`, `percentages` or `grades`."""
    values = data.counts
    if settings.value("finds") != "auto":
        return str(settings.value("finds"))
    if not len(values) or values.min() == values.max():
        return "presences"
    if data.graded:
        return "grades"
    totals = np.bincount(np.nonzero(data.found == PRESENT)[0], values)
    adds_up = np.abs(totals[totals > 0] - 100).max() <= 3
    return "counts" if is_mostly_whole(data) and not adds_up else "percentages"


def is_mostly_whole(data: Occurrences) -> bool:
    return bool(np.mean(data.counts == np.round(data.counts)) >= _MOSTLY_WHOLE)


def province_names(data: Occurrences, settings: Settings) -> list[str]:
    """Empty if the run has no provinces."""
    if settings.value("provinces") == "found":
        names = [str(number + 1) for number in range(settings.value("province_count"))]
    elif settings.value("provinces") == "groups":
        names = sorted(set(data.groups) - {""})
    else:
        return []
    if len(names) < 2:
        raise InputError(
            "Provinces are to be taken from the Group column, but the sites do not have two "
            "different groups. Fill in a Group column, or let the model find the provinces."
        )
    if len(names) > _MOST_PROVINCES:
        raise InputError(
            f"There are {len(names)} provinces, and at most {_MOST_PROVINCES} can be used. Merge "
            "some groups, or ask for fewer."
        )
    return names


def known_provinces(data: Occurrences, settings: Settings) -> NDArray[np.int32]:
    """Per site, its number in `province_names`, or −1 if the model must find it."""
    names = province_names(data, settings)
    numbers = (
        {name: k for k, name in enumerate(names)} if settings.value("provinces") == "groups" else {}
    )
    return np.array([numbers.get(group, -1 if names else 0) for group in data.groups], np.int32)


def dated_sites(data: Occurrences, settings: Settings) -> NDArray[np.bool_]:
    """Per site, whether the model uses a date of it. That takes two dates that differ."""
    age = data.best_age
    is_dated = ~np.isnan(age)
    return is_dated & (not settings.value("ignore_dates") and len(np.unique(age[is_dated])) > 1)


def dates_lead(data: Occurrences, settings: Settings) -> bool:
    return not settings.value("ignore_dates") and dates_differ(data)
