"""Telling taxa from the ids, measurements, totals and notes that stand beside them.

A column is left out only on its heading, on being mostly text, or on arithmetic that chance would
not give. Values that are merely unusual earn a warning, since a common taxon has them too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.cells import problem
from past_seriation.data.names import listed
from past_seriation.data.sheet import PLACE_ROLES, Role, role_of_heading
from past_seriation.formats.grid import BLANK, NEGATIVE, WORD
from past_seriation.formats.layout.body import Body
from past_seriation.formats.layout.headings import (
    claimed_role,
    describes_sites,
    heads_ages,
    is_statistic,
    is_taxon_name,
    is_telling,
    is_total,
    words,
)
from past_seriation.formats.notes import Notes
from past_seriation.formats.progress import NO_PROGRESS, ProgressMonitor

_TYPED_ROLES = {"Group": Role.GROUP, "String": Role.TEXT}
#: Written by `simulate`, and known not to be a taxon.
_TRUE_RANK = ["true", "rank"]
#: With fewer rows, any pattern in a column may be chance.
_ENOUGH_ROWS = 5
_MOST_NAMED = 200


@dataclass(frozen=True)
class Profile:
    """What one column holds."""

    heading: str
    filled: int
    words: int
    has_negatives: bool
    #: Nearly every site has a value, and they vary.
    is_measured: bool
    is_whole: bool
    is_running_number: bool
    is_monotone: bool
    least: float
    greatest: float

    @property
    def is_text(self) -> bool:
        """One stray word is a mistake in a taxon column, and must be reported as one."""
        return self.words > 1 and 2 * self.words > self.filled


def profiles(
    body: Body, sites: NDArray[np.bool_], progress: ProgressMonitor = NO_PROGRESS
) -> list[Profile]:
    """Of each column, over the rows that `sites` marks."""
    values = body.vocabulary.values
    # An error such as #REF! is a broken count rather than a word.
    is_word = (values == WORD) & [not text.startswith("#") for text in body.vocabulary.texts]
    found = []
    for at, heading in enumerate(progress.over(body.headings, len(body.headings))):
        codes = body.codes[:, at][sites]
        filled = codes[codes != BLANK]
        n_words = int(np.count_nonzero(is_word[filled]))
        found.append(_profile(heading, values[filled], n_words, len(codes)))
    return found


def _profile(heading: str, values: NDArray[np.float64], n_words: int, n_rows: int) -> Profile:
    numbers = values[np.isfinite(values)]
    positive = numbers[numbers > 0]
    nonzero = np.count_nonzero(numbers)
    has_negatives = bool((numbers == NEGATIVE).any())
    dense = nonzero >= 0.6 * n_rows and len(numbers) - nonzero <= max(1, n_rows // 20)
    steps = np.diff(numbers) if dense and n_rows >= _ENOUGH_ROWS else np.zeros(1)
    return Profile(
        heading=heading,
        filled=len(values),
        words=n_words,
        has_negatives=has_negatives,
        is_measured=bool(dense and (has_negatives or (positive != 1).any())),
        is_whole=bool((positive == np.floor(positive)).all()),
        is_running_number=len(steps) > _ENOUGH_ROWS and bool((steps == 1).all()),
        is_monotone=bool((steps > 0).all() or (steps < 0).all()),
        least=float(positive.min(initial=np.inf)),
        greatest=float(positive.max(initial=0)),
    )


def is_described(profile: Profile, lettered: bool = False) -> bool:
    """Whether its heading says that it is no taxon. `lettered`: types are named A, B, C…"""
    heading = profile.heading
    is_letter = lettered and len(heading) == 1 and heading.isalpha()
    if is_letter or not (describes_sites(heading) or is_statistic(heading)):
        return False
    if is_total(heading) and profile.has_negatives:
        return False
    # X, Lat or Weight could name a type, so the values must agree.
    like_finds = not profile.is_measured and not profile.words and profile.least <= 2
    never_found = not profile.words and not profile.greatest and not profile.has_negatives
    return is_telling(heading) or not (like_finds or never_found)


def guess_roles(
    body: Body,
    chosen: Mapping[int, Role],
    sites: NDArray[np.bool_],
    notes: Notes,
    progress: ProgressMonitor = NO_PROGRESS,
) -> list[Role]:
    """A role for each column, keeping those that the user has chosen."""
    columns = profiles(body, sites, progress)
    settled = _declared(body, columns, notes) | dict(chosen)
    free = [at for at in range(len(columns)) if at not in settled]
    lettered = (
        sum(len(h) == 1 and h.isalpha() and not describes_sites(h) for h in body.headings) > 2
    )
    left_out = {at for at in free if columns[at].is_text or is_described(columns[at], lettered)}
    left_out |= _running_numbers(columns, [at for at in free if at not in left_out])
    taxa = [at for at in free if at not in left_out]
    left_out |= _totals(body, taxa, sites)
    taxa = [at for at in free if at not in left_out]
    settled |= _places(body, sorted(left_out))
    _report_left_out([columns[at] for at in sorted(left_out - settled.keys())], notes)
    _report_unused_ages([columns[at] for at in sorted(left_out)], notes)
    odd = _odd_columns(columns, taxa, left_out)
    odd |= {at for at in taxa if _is_doubtfully_named(columns[at])}
    if suspects := [columns[at].heading for at in sorted(odd)]:
        notes.doubt(
            "These columns were read as taxa, but look like ids, measurements or totals: "
            f"{listed(suspects, _MOST_NAMED)}. If they are not taxa, leave them out."
        )
    return [
        settled.get(at, Role.TEXT if at in left_out else Role.TAXON) for at in range(len(columns))
    ]


def _declared(body: Body, columns: Sequence[Profile], notes: Notes) -> dict[int, Role]:
    roles = {at: _TYPED_ROLES[kind] for at, kind in enumerate(body.types) if kind in _TYPED_ROLES}
    for at, column in enumerate(columns):
        role = claimed_role(column.heading)
        if at in roles:
            continue
        if role not in (None, Role.GROUP, Role.CURVE) and column.is_text:
            notes.doubt(f"The column “{column.heading}” holds words, so it was read as text.")
            roles[at] = Role.TEXT
        elif role:
            roles[at] = role
        elif words(column.heading) == _TRUE_RANK:
            roles[at] = Role.TEXT
    return roles


def _places(body: Body, left_out: Sequence[int]) -> dict[int, Role]:
    """The first column each for section, height and depth whose cells suit the role."""
    found: dict[Role, int] = {}
    for at in left_out:
        if (role := role_of_heading(body.headings[at])) in PLACE_ROLES:
            texts = body.vocabulary.spell(np.unique(body.codes[:, at]))
            if not any(problem(text, role) for text in texts):
                found.setdefault(role, at)
    return {at: role for role, at in found.items()}


def _running_numbers(columns: Sequence[Profile], taxa: Sequence[int]) -> set[int]:
    return {at for at in taxa[:1] if columns[at].is_running_number}


def _totals(body: Body, taxa: Sequence[int], sites: NDArray[np.bool_]) -> set[int]:
    if len(taxa) < 4:
        return set()
    lines = body.codes.T[list(taxa)].compress(sites, axis=1)
    return {taxa[end] for end in totals_among(lines, body.vocabulary.values)}


def totals_among(lines: NDArray[np.uint32], values: NDArray[np.float64]) -> list[int]:
    """Which of the first and last lines hold the sum of all the others, or their presences."""
    amounts = np.where(values > 0, values, 0.0)
    sums, presences = np.zeros(len(lines[0])), np.zeros(len(lines[0]))
    with np.errstate(over="ignore", invalid="ignore"):
        for line in lines:
            own = amounts[line]
            sums += own
            presences += own > 0
        totals = []
        for end in (0, len(lines) - 1):
            own = amounts[lines[end]]
            telling = np.count_nonzero(own > 1) >= 3
            adds_up = np.allclose(own, sums - own) or np.array_equal(own, presences - (own > 0))
            if telling and adds_up:
                totals.append(end)
    return totals


def _report_left_out(columns: Sequence[Profile], notes: Notes) -> None:
    numeric = [c.heading for c in columns if 2 * c.words < c.filled]
    if numeric:
        notes.doubt(
            "These columns hold numbers, but look like ids, measurements or totals and were not "
            f"read as taxa: {listed(numeric, _MOST_NAMED)}."
        )
    if text := [c for c in columns if 2 * c.words >= c.filled]:
        # Letters for abundance, such as R and C for rare and common, are text too.
        report = notes.tell if len(text) < 10 and all(map(_is_plainly_text, text)) else notes.doubt
        names = listed([column.heading for column in text], _MOST_NAMED)
        report(f"These columns hold text and were not read as taxa: {names}.")


def _report_unused_ages(columns: Sequence[Profile], notes: Notes) -> None:
    if ages := [c.heading for c in columns if heads_ages(c.heading) and not c.is_text]:
        notes.tell(
            f"The sites are not dated by {listed(ages)}. To use a column as ages, head it just "
            "Age, Max age or Min age, or give it that role in the window."
        )


def _is_plainly_text(column: Profile) -> bool:
    all_words = column.words == column.filled and not is_taxon_name(column.heading)
    return all_words or describes_sites(column.heading)


def _is_doubtfully_named(column: Profile) -> bool:
    return len(column.heading) > 1 and column.greatest > 0 and describes_sites(column.heading)


def _odd_columns(columns: Sequence[Profile], taxa: Sequence[int], left_out: set[int]) -> set[int]:
    """Measured columns that are out of keeping with the taxa, or adjoin those left out."""
    measured = [at for at in taxa if columns[at].is_measured]
    if not measured:
        return set()
    sparse = [at for at in taxa if not columns[at].is_measured]
    others = [columns[at] for at in sparse or taxa]
    usual_peak = max(1.0, median(column.greatest for column in others))
    are_counts = sum(column.is_whole for column in others) >= 0.9 * len(others)
    are_presences = all(column.greatest <= 1 for column in others)
    beside = set(left_out) if 4 * len(measured) <= len(taxa) else set()
    for at in (*measured, *reversed(measured)):
        if at - 1 in beside or at + 1 in beside:
            beside.add(at)

    def is_odd(at: int, column: Profile) -> bool:
        # Among the taxa, a large count is more likely to be a common taxon than at either end.
        is_inside = bool(sparse) and sparse[0] < at < sparse[-1]
        is_large = column.least > (25 if is_inside else 5) * usual_peak
        is_out_of_place = are_presences or column.is_monotone or at in beside
        is_fraction = are_counts and not column.is_whole
        return is_large or is_fraction or (is_out_of_place and column.filled >= _ENOUGH_ROWS)

    return {
        at for at in measured if is_odd(at, columns[at]) and not is_taxon_name(columns[at].heading)
    }
