"""What the sheet and the settings say about the order, apart from the finds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.age_columns import sheet_ages
from past_seriation.data.dates.radiocarbon import SiteRadiocarbon
from past_seriation.data.dates.radiocarbon_columns import site_radiocarbon
from past_seriation.data.finds.checks import SECTIONS_IDLE
from past_seriation.data.finds.constraints import Precedence
from past_seriation.data.names import counted, listed, quoted, repeated
from past_seriation.data.sections.prepare import NO_SECTIONS, UNMEASURED, places_of_rows
from past_seriation.data.sheet.sheet import Role, Sheet
from past_seriation.data.sheet.values import measures
from past_seriation.errors import InputError
from past_seriation.settings import Settings

#: The share of constrained pairs of dated sites that must agree to settle which way ages run.
_CLEAR_MAJORITY = 2 / 3
#: The pairs of so many dated sites are enough to show it.
_MOST_COMPARED = 5000
_BY_CONSTRAINTS = "the order constraints suggest it"
_SCALES = {
    True: "larger ages are older, as in Ma or BP",
    False: "larger ages are younger, as in calendar years",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Knowledge:
    """Every array is per row of the sheet, ticked or not."""

    precedence: Precedence
    age: NDArray[np.float64]
    max_age: NDArray[np.float64]
    min_age: NDArray[np.float64]
    age_error: NDArray[np.float64] | None
    radiocarbon: SiteRadiocarbon | None
    larger_is_older: bool
    age_unit: str
    age_guess: str
    warnings: tuple[str, ...]


def gather(
    sheet: Sheet, settings: Settings, sites: Sequence[str], groups: Sequence[str]
) -> Knowledge:
    """Collect the constraints and ages of all rows, given their distinct names and groups."""
    hard_order = measures(sheet.column_for(Role.HARD_ORDER), len(sites))
    precedence = Precedence(sites)
    warnings = [
        *_add_hard_order(precedence, hard_order, groups, settings.hard_order_within_groups),
        *_add_pairs(precedence, settings.constraints, sheet, sites),
        *_add_sections(precedence, sheet, settings),
    ]
    radiocarbon, faults = site_radiocarbon(sheet, sites)
    given = sheet_ages(sheet, settings.value("age_unit"), radiocarbon, sites)
    age, max_age, min_age, age_error, unit, more_faults = given
    best_age = np.where(np.isnan(age), (max_age + min_age) / 2, age)
    warnings += faults + more_faults
    scale = settings.age_scale
    if unit and scale == "auto":
        scale = "calendar" if unit == "CE" else "before-present"
    larger_is_older, assumption = _age_scale(scale, best_age, precedence)
    if radiocarbon:
        larger_is_older, assumption = _scale_with_radiocarbon(scale, best_age)
        unit = "cal BP" if larger_is_older else "CE"
    if assumption:
        warnings.append(assumption)
    warnings += _odd_ages(sites, age, max_age, min_age)
    if settings.age_constraints:
        time = -1 if larger_is_older else 1
        warnings += _add_age_ranges(precedence, time * max_age, time * min_age)
    return Knowledge(
        precedence=precedence,
        age=age,
        max_age=max_age,
        min_age=min_age,
        age_error=age_error,
        radiocarbon=radiocarbon,
        larger_is_older=larger_is_older,
        age_unit=unit,
        age_guess=assumption if scale == "auto" and _BY_CONSTRAINTS not in assumption else "",
        warnings=tuple(warnings),
    )


def _add_hard_order(
    precedence: Precedence, numbers: NDArray[np.float64], groups: Sequence[str], within: bool
) -> list[str]:
    sections = defaultdict(list)
    for site in np.flatnonzero(~np.isnan(numbers)).tolist():
        sections[groups[site] if within else ""].append((site, numbers[site], numbers[site]))
    ungrouped = sections.pop("", []) if within else []
    for group, spans in sections.items():
        precedence.add_spans(spans, f"Hard order in {quoted(group)}" if within else "Hard order")
    if not ungrouped:
        return []
    return [
        "Hard order is compared within groups, so it is not used for the "
        f"{counted(len(ungrouped), 'site')} with a number but no group."
    ]


def _add_sections(precedence: Precedence, sheet: Sheet, settings: Settings) -> list[str]:
    places = places_of_rows(sheet)
    if not settings.value("section_order"):
        several = (
            places and places.is_measured and 1 < len(set(places.section)) < len(sheet.rows) / 2
        )
        is_idle = several and sheet.column_for(Role.SECTION) and settings.method.obeys_constraints
        return [SECTIONS_IDLE] if is_idle else []
    if places is None:
        raise InputError(NO_SECTIONS)
    sections = defaultdict(list)
    for site, height in enumerate(places.height.tolist()):
        sections["" if np.isnan(height) else places.section[site]].append((site, height, height))
    unplaced = sections.pop("", [])
    for section, spans in sections.items():
        precedence.add_spans(spans, f"the section {quoted(section)}")
    warnings = [] if places.is_measured else [UNMEASURED]
    if unplaced:
        warnings.append(
            f"{counted(len(unplaced), 'site')} with no section or level can lie anywhere."
        )
    return warnings


def _add_pairs(
    precedence: Precedence, pairs: Sequence[tuple[str, str]], sheet: Sheet, sites: Sequence[str]
) -> list[str]:
    named = dict.fromkeys(name for pair in pairs for name in pair)
    if not all(name.strip() for name in named):
        raise InputError("One of the older/younger pairs has a blank name. Fill it in.")
    if ambiguous := [name for name in repeated([row.name for row in sheet.rows]) if name in named]:
        raise InputError(
            f"The older/younger pairs name {listed(ambiguous)}, but the sheet has more than one "
            "site of that name. Give those sites different names."
        )
    precedence.add_pairs(pairs, "older/younger pairs")
    known = set(sites)
    if not (unmatched := [name for name in named if name not in known]):
        return []
    warning = (
        f"{counted(len(unmatched), 'name')} in the older/younger pairs matched no site: "
        f"{listed(unmatched)}. Such a name counts as a context without finds, and the order "
        "carries through it."
    )
    spellings = {_loosely(site): site for site in sites}
    if near := next((name for name in unmatched if _loosely(name) in spellings), None):
        warning += f" Did {quoted(near)} mean {quoted(spellings[_loosely(near)])}?"
    return [warning]


def _loosely(name: str) -> str:
    return "".join(name.replace("_", " ").casefold().split()).lstrip("0")


def _add_age_ranges(
    precedence: Precedence, one_end: NDArray[np.float64], other_end: NDArray[np.float64]
) -> list[str]:
    start, end = np.minimum(one_end, other_end), np.maximum(one_end, other_end)
    dated = np.flatnonzero(~np.isnan(start)).tolist()
    precedence.add_spans(((site, start[site], end[site]) for site in dated), "Max age and Min age")
    return [] if dated else ["No site has both a Max age and a Min age, so ages order no sites."]


def _age_scale(asked: str, age: NDArray[np.float64], precedence: Precedence) -> tuple[bool, str]:
    """Whether larger ages are older, and a warning if that is a guess or looks wrong."""
    dated = np.flatnonzero(~np.isnan(age))
    some = dated[:: len(dated) // _MOST_COMPARED + 1]
    evidence = _scale_of_constraints(age[some], precedence, some)
    if asked != "auto":
        chosen = asked == "before-present"
        if evidence in (None, chosen):
            return chosen, ""
        return chosen, (
            f"The age scale is set so that {_SCALES[chosen]}, but the order constraints suggest "
            "the opposite. Check the age scale."
        )
    if evidence or not len(dated):
        return True, ""
    if evidence is False:
        chosen, why = False, _BY_CONSTRAINTS
    elif (age[dated] < 0).any():
        chosen, why = False, "some ages are negative"
    else:
        chosen, why = True, "nothing says otherwise"
    return chosen, (
        f"It is assumed that {_SCALES[chosen]}, because {why}. If that is wrong, set the age "
        f"scale to {'calendar' if chosen else 'before-present'}."
    )


def _scale_with_radiocarbon(asked: str, other_ages: NDArray[np.float64]) -> tuple[bool, str]:
    if asked != "auto" or np.isnan(other_ages).all():
        return asked != "calendar", ""
    return True, (
        "The sheet has radiocarbon dates, so its other ages are taken to be years cal BP too. If "
        "they are years CE, with BCE negative, set the age scale to calendar."
    )


def _scale_of_constraints(
    age: NDArray[np.float64], precedence: Precedence, dated: NDArray[np.intp]
) -> bool | None:
    if not (precedence and len(dated)):
        return None
    older, larger = precedence.older_than(dated), age[:, None] > age
    for_larger = np.count_nonzero(older & larger)
    for_smaller = np.count_nonzero(older & (age[:, None] < age))
    if max(for_larger, for_smaller) <= _CLEAR_MAJORITY * (for_larger + for_smaller):
        return None
    return bool(for_larger > for_smaller)


def _odd_ages(
    sites: Sequence[str],
    age: NDArray[np.float64],
    max_age: NDArray[np.float64],
    min_age: NDArray[np.float64],
) -> Iterator[str]:
    # Either column may hold the larger number, as long as it does so throughout.
    swapped = min(max_age < min_age, max_age > min_age, key=np.count_nonzero)
    outside = (age < np.minimum(max_age, min_age)) | (age > np.maximum(max_age, min_age))
    one_sided = (np.isnan(max_age) != np.isnan(min_age)) & np.isnan(age)
    for odd, fault in (
        (swapped, "Max age and Min age are the other way round than elsewhere"),
        (outside, "Age lies outside the range from Max age to Min age"),
        (one_sided, "Only one of Max age and Min age is given, and is not used,"),
    ):
        if names := [sites[site] for site in np.flatnonzero(odd).tolist()]:
            yield f"{fault} at {counted(len(names), 'site')}: {listed(names)}."
