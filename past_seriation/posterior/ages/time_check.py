"""Whether an order is time: how well it predicts left-out dates, and whether it crosses the map."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from past_seriation.data.dates.checks import dates_differ
from past_seriation.data.finds.coordinates import has_map, on_map
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.ties import mid_ranks

FEWEST_DATES = 6
#: Left-out dates are predicted well from this correlation on, and badly below this one.
WELL, _BADLY = 0.7, 0.3
#: In standard errors of Fisher's z: a pass must lie so far above 0, and a failure below `WELL`.
_PASS_MARGIN, _FAIL_MARGIN = 2.33, 1.645
#: An order runs across the map if a plane explains this share of the variance of its ranks.
ACROSS_THE_MAP = 0.25
_FEWEST_MAPPED = 12


class Status(StrEnum):
    CONFIRMED = "confirmed"
    WEAK = "weak"
    FAILED = "failed"
    UNTESTED = "untested"


class TimeCheck(NamedTuple):
    status: Status
    #: Spearman's, of the left-out dates with their predictions. None if untested.
    correlation: float | None = None
    dates: int = 0
    #: If untested: why, as a clause.
    why_not: str = ""


@derived
def time_check(ordering: Ordering) -> TimeCheck:
    data = ordering.data
    count = int(np.count_nonzero(~np.isnan(data.best_age)))
    if why_not := _obstacle(ordering, count):
        return TimeCheck(Status.UNTESTED, None, count, why_not)
    dated = ages(ordering)
    if dated is None or dated.validation is None:
        return TimeCheck(Status.UNTESTED, None, count, "this run did not leave its dates out")
    known = ~np.isnan(dated.held_out)
    given, predicted = (mid_ranks(values[known]) for values in (dated.given, dated.held_out))
    is_flat = not given.std() * predicted.std()
    correlation = 0.0 if is_flat else float(np.corrcoef(given, predicted)[0, 1])
    z, error = np.arctanh(np.clip(correlation, -0.999, 0.999)), np.sqrt(1.06 / (known.sum() - 3))
    status = Status.WEAK
    if correlation >= WELL and z > _PASS_MARGIN * error:
        status = Status.CONFIRMED
    elif correlation < _BADLY and z < np.arctanh(WELL) - _FAIL_MARGIN * error:
        status = Status.FAILED
    return TimeCheck(status, correlation, count)


def _obstacle(ordering: Ordering, count: int) -> str:
    data, settings = ordering.data, ordering.settings
    if count < FEWEST_DATES:
        dated = f"only {count} {'site is' if count == 1 else 'sites are'} dated"
        return dated if count else "no site is dated"
    if not dates_differ(data):
        return "the dates are too alike"
    if settings.age_constraints and ordering.method.obeys_constraints and len(data.precedes):
        return "the age ranges were imposed on the order, and so cannot test it"
    return ""


@derived
def share_of_map(ordering: Ordering) -> float | None:
    """The adjusted R² of a plane through the sites' ranks. None with too few coordinates."""
    if not has_map(ordering.data):
        return None
    places, _ = on_map(ordering.data)
    known = ~np.isnan(places[:, 0])
    rank, count = mean_rank(ordering)[known], int(known.sum())
    if count < _FEWEST_MAPPED or not rank.std():
        return None
    places, rank = places[known] - places[known].mean(axis=0), rank - rank.mean()
    misses = rank - places @ np.linalg.lstsq(places, rank)[0]
    return float(1 - misses.var() / rank.var() * (count - 1) / (count - 3))
