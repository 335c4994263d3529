"""What speaks against a run's ages, and where its dates and its finds disagree."""

from collections.abc import Iterator

import numpy as np

from past_seriation.concerns import Concern, Verdict
from past_seriation.data.dates.checks import dates_differ
from past_seriation.data.finds.connected import connected_groups
from past_seriation.data.names import counted, listed
from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.posterior.ages.estimates import Ages, ages
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering

GOOD, CAUTION, POOR = Verdict

_FEW_DATES = 10
#: The correlation of rank with time below which one of the two must be the wrong way round.
_BACKWARDS = -0.5
#: Up to this share of the dates conflict by chance.
_CHANCE_CONFLICTS = 0.03


def age_concerns(ordering: Ordering) -> Iterator[Concern]:
    if (data := ordering.get(Occurrences)) is None:
        return
    if (dated := ages(ordering)) is None:
        if not np.isnan(data.best_age).all():
            text = "No ages are estimated: that needs at least two sites with different dates."
            yield Concern(text, GOOD)
        return
    is_by_groups = not ordering.has_uncertainty and ordering.direction is not Direction.SHEET
    if is_by_groups and len(connected_groups(data.found == PRESENT)[0]) < len(data.sites):
        text = "Ages outside the largest connected group of sites mean nothing with this method."
        yield Concern(text, GOOD)
    yield from _of_relation(ordering, dated)
    if conflicts := [data.sites[site] for site in np.flatnonzero(dated.conflict)]:
        by_chance = _CHANCE_CONFLICTS * np.count_nonzero(~np.isnan(dated.given))
        yield Concern(
            f"The given age conflicts with the finds at {counted(len(conflicts), 'site')}: "
            f"{listed(conflicts)}.",
            CAUTION if len(conflicts) > by_chance else GOOD,
            f"{'some dates conflict' if conflicts[1:] else 'a date conflicts'} with the finds",
        )
    if withheld := int(np.count_nonzero(np.isnan(dated.sites.age))):
        yield Concern(
            f"No age is given for {counted(withheld, 'site')} beyond the dated ones: when the "
            "dates at an end of the order were left out, the rest could not predict them.",
            GOOD,
        )
    if ordering.settings.age_constraints and dated.validation:
        yield Concern(
            "The age ranges also constrain the order, so the cross-validated error of the ages "
            "is too small for undated sites.",
            GOOD,
        )


def _of_relation(ordering: Ordering, dated: Ages) -> Iterator[Concern]:
    known = ~np.isnan(dated.given)
    place = np.argsort(site_order(ordering))[known]
    time = dated.given[known] * (-1 if dated.larger_is_older else 1)
    if dates_differ(ordering.data) and np.corrcoef(place, time)[0, 1] < _BACKWARDS:
        yield Concern(
            "The dates run against the order, so the estimated ages mean nothing. Check the age "
            "scale, and that the known order runs from old to young.",
            POOR,
            "the dates run against the order",
        )
    elif len(place) < _FEW_DATES:
        yield Concern(
            f"Only {len(place)} sites are dated, so the ages are only rough guides.", GOOD
        )
