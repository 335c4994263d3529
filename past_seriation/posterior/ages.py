"""An age for every site and taxon, from the dated sites and the draws of the order.

The residuals of one draw's relation include that draw's errors of rank, which the spread between
draws already shows. So the scatter that widens the intervals is only what is left unexplained
when dated sites are held out and predicted.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr, stdtrit

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.posterior.age_curve import TAIL, AgeCurves, Dates, Floats, fit_curves
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.ranks import INTERVAL, mean_rank
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import DrawnAges, Ranges

#: A date conflicts with the fauna if a miss as large has less than this probability.
CONFLICT = 0.01
_DRAWS, _FEWEST_DRAWS, _MOST_CELLS = 1000, 300, 1_500_000
_FOLDS, _DRAWS_PER_FOLD = 10, 100
#: The scatters tried, and the scale of their half-Cauchy prior, as shares of the dates' spread.
_SCATTERS, _SCATTER_PRIOR = np.geomspace(0.002, 2, 60), 0.15
_CURVE_POINTS = 200


class Estimate(NamedTuple):
    """Ages on the sheet's own scale. `low` is always the smaller number; NaN if there is none."""

    age: Floats
    low: Floats
    high: Floats
    #: Whether it lies beyond the oldest or the youngest dated site.
    extrapolated: NDArray[np.bool_]


@dataclass(frozen=True, kw_only=True)
class CrossValidation:
    """How well dated sites were predicted from the others."""

    sites: int
    median_error: float
    #: The median error of giving every site the median age, for comparison.
    baseline_error: float
    #: The share of the dates inside their 90% intervals, dating error included.
    coverage: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Ages:
    #: Indexed like the data. A dated site's estimate, too, is what its place in the order says.
    sites: Estimate
    origination: Estimate
    extinction: Estimate
    #: The relation itself, without scatter, at `curve_positions` (from 0).
    curve: Estimate
    curve_positions: Floats
    #: Per site: its date (NaN if none), the age predicted without it, and whether they conflict.
    given: Floats
    held_out: Floats
    conflict: NDArray[np.bool_]
    #: None with too few dated sites to leave one out.
    validation: CrossValidation | None
    larger_is_older: bool


class _HeldOut(NamedTuple):
    dates: Dates
    #: Draw × date: the time that the other dates predict.
    predicted: Floats
    fold: NDArray[np.intp]


def has_dates(ordering: Ordering) -> bool:
    """Whether at least two sites have different dates."""
    return ordering.has(Occurrences, Ranges) and len(np.unique(_dates(ordering.data).time)) > 1


@derived
def ages(ordering: Ordering) -> Ages | None:
    if not has_dates(ordering):
        return None
    data, draws = ordering.data, ordering.draws
    if drawn := ordering.get(DrawnAges):
        return _of_model(ordering, drawn)
    dates = _dates(data)
    rng = np.random.default_rng(ordering.settings.seed)
    n_draws = int(np.clip(_MOST_CELLS // max(data.found.shape), _FEWEST_DRAWS, _DRAWS))
    chosen = np.arange(n_draws) * len(pooled(draws.rank)) // n_draws
    rank, place = pooled(draws.rank)[chosen], mean_rank(ordering)

    held = _hold_out(rank, dates.part(np.argsort(place[dates.site], kind="stable")), rng)
    scatters = _SCATTERS * dates.time.std()
    evidence = _scatter_evidence(held, scatters)
    scatter = _draw_scatter(evidence.sum(axis=1), scatters, n_draws, rng)
    noise = scatter * stdtrit(TAIL, _even_shares(n_draws, rng))
    scale = _Scale(data, fit_curves(rank, dates, rng), place[dates.site])

    never_found = ~(data.found == PRESENT).any(axis=0)
    # A limit lies between two positions.
    limits = [
        pooled(limit)[chosen] - 0.5 for limit in (draws.ranges.origination, draws.ranges.extinction)
    ]
    origination, extinction = (scale.estimate(limit, noise, never_found) for limit in limits)
    positions = np.linspace(0, len(place) - 1, min(len(place), _CURVE_POINTS))
    held_out, conflict = np.full(len(place), np.nan), np.zeros(len(place), np.bool_)
    held_out[held.dates.site] = scale.ages(np.median(held.predicted, axis=0))
    conflict[held.dates.site] = _conflicts(held, float(np.median(scatter)))
    return Ages(
        sites=scale.estimate(rank, noise, place=place),
        origination=origination,
        extinction=extinction,
        curve=scale.estimate(np.tile(positions, (n_draws, 1)), 0 * noise, place=positions),
        curve_positions=positions,
        given=data.best_age,
        held_out=held_out,
        conflict=conflict,
        validation=_validation(held, evidence, scatters, rng),
        larger_is_older=data.larger_is_older,
    )


def _of_model(ordering: Ordering, drawn: DrawnAges) -> Ages:
    """A model that takes the dates has drawn the ages already."""
    data, place = ordering.data, mean_rank(ordering)
    is_dated, tail = ~np.isnan(data.best_age), (1 - INTERVAL) / 2
    # Nothing is younger than the present, unless the sheet's own dates are.
    least = 0 if data.larger_is_older and np.nanmin(data.best_age) >= 0 else -np.inf

    def estimate(values: NDArray[np.floating], at: Floats) -> Estimate:
        ends = np.quantile(pooled(values), (0.5, tail, 1 - tail), axis=0).astype(np.float64)
        age, low, high = np.where(np.isnan(at), np.nan, ends.clip(min=least))
        return Estimate(age, low, high, (at < place[is_dated].min()) | (at > place[is_dated].max()))

    unfound = np.where((data.found == PRESENT).any(axis=0), 0, np.nan)
    ranges, positions = ordering.draws.ranges, np.linspace(0, len(place) - 1, drawn.line.shape[2])
    first, last = (
        (limit.mean(axis=(0, 1)) - 0.5).clip(place.min(), place.max()) + unfound
        for limit in (ranges.origination, ranges.extinction)
    )
    return Ages(
        sites=estimate(drawn.age, place),
        origination=estimate(drawn.origination, first),
        extinction=estimate(drawn.extinction, last),
        curve=estimate(drawn.line, positions),
        curve_positions=positions,
        given=data.best_age,
        held_out=np.where(is_dated, estimate(drawn.by_finds, place).age, np.nan),
        conflict=drawn.outlier.mean(axis=(0, 1)) > 0.5,
        validation=None,
        larger_is_older=data.larger_is_older,
    )


def _dates(data: Occurrences) -> Dates:
    """A date is taken to lie anywhere between its Max age and Min age."""
    site = np.flatnonzero(~np.isnan(data.best_age))
    time = data.best_age[site] * (-1 if data.larger_is_older else 1)
    return Dates(site, time, data.best_age_error[site])


@dataclass(frozen=True)
class _Scale:
    """Turns positions into ages as the sheet writes them."""

    data: Occurrences
    curves: AgeCurves
    dated_places: Floats

    def ages(self, time: Floats) -> Floats:
        if not self.data.larger_is_older:
            return time
        # Nothing is younger than the present, unless the sheet's own dates are.
        return np.maximum(-time, 0 if np.nanmin(self.data.best_age) >= 0 else -np.inf)

    def estimate(
        self,
        position: NDArray[np.number],
        noise: Floats,
        unknown: NDArray[np.bool_] | bool = False,
        place: Floats | None = None,
    ) -> Estimate:
        time = self.curves.at(position)
        age = self.ages(np.median(time, axis=0))
        tail = (1 - INTERVAL) / 2
        low, high = np.quantile(self.ages(time + noise[:, None]), (tail, 1 - tail), axis=0)
        place = position.mean(axis=0) if place is None else place
        beyond = (place < self.dated_places.min()) | (place > self.dated_places.max())
        age, low, high = np.where(unknown, np.nan, [age, low.clip(max=age), high.clip(min=age)])
        return Estimate(age, low, high, beyond & ~np.isnan(age))


def _hold_out(rank: NDArray[np.integer], dates: Dates, rng: np.random.Generator) -> _HeldOut:
    """Predict each tenth of the dates, evenly spread along the order, from the rest."""
    fold = np.arange(len(dates.site)) % _FOLDS
    some = rank[:: len(rank) // _DRAWS_PER_FOLD]
    predicted = np.full((len(some), len(fold)), np.nan)
    for out in (fold == number for number in np.unique(fold)):
        if np.ptp(dates.time[~out]) > 0:
            curves = fit_curves(some, dates.part(~out), rng)
            predicted[:, out] = curves.at(some[:, dates.site[out]])
    done = ~np.isnan(predicted[0])
    return _HeldOut(dates.part(done), predicted[:, done], fold[done])


def _misses(held: _HeldOut) -> tuple[Floats, Floats]:
    """Per date: how far it is from its prediction, and the variance that is due without scatter."""
    miss = held.dates.time - np.median(held.predicted, axis=0)
    # By quartiles, so that a few far-off draws do not pass for a wide spread.
    spread = np.subtract(*np.quantile(held.predicted, (0.75, 0.25), axis=0)) / 1.349
    return miss, spread**2 + held.dates.error**2


def _scatter_evidence(held: _HeldOut, scatters: Floats) -> Floats:
    """Scatter × date: the log-likelihood of its miss."""
    miss, variance = _misses(held)
    total = variance + scatters[:, None] ** 2
    return -np.log(total) / 2 - (TAIL + 1) / 2 * np.log1p(miss**2 / (TAIL * total))


def _draw_scatter(
    evidence: Floats, scatters: Floats, size: int, rng: np.random.Generator
) -> Floats:
    prior = _SCATTERS / (1 + (_SCATTERS / _SCATTER_PRIOR) ** 2)
    total = np.cumsum(prior * np.exp(evidence - evidence.max()))
    return scatters[np.searchsorted(total, total[-1] * _even_shares(size, rng))]


def _even_shares(size: int, rng: np.random.Generator) -> Floats:
    """Uniform numbers without the clumps of random ones."""
    return (rng.permutation(size) + 0.5) / size


def _conflicts(held: _HeldOut, scatter: float) -> NDArray[np.bool_]:
    """Whether the nearer end of each date's range is still too far from the prediction."""
    miss, _ = _misses(held)
    gap = np.abs(miss) - np.sqrt(3) * held.dates.error
    return 2 * stdtr(TAIL, -gap / np.sqrt(held.predicted.var(axis=0) + scatter**2)) < CONFLICT


def _validation(
    held: _HeldOut, evidence: Floats, scatters: Floats, rng: np.random.Generator
) -> CrossValidation | None:
    time, error = held.dates.time, held.dates.error
    if not len(time):
        return None
    below = np.empty(len(time))
    for out in (held.fold == number for number in np.unique(held.fold)):
        scatter = _draw_scatter(evidence[:, ~out].sum(axis=1), scatters, len(held.predicted), rng)
        scale = np.hypot(scatter[:, None], error[out] * np.sqrt(1 - 2 / TAIL))
        below[out] = stdtr(TAIL, (time[out] - held.predicted[:, out]) / scale).mean(axis=0)
    return CrossValidation(
        sites=len(time),
        median_error=float(np.median(np.abs(_misses(held)[0]))),
        baseline_error=float(np.median(np.abs(time - np.median(time)))),
        coverage=float(np.mean(np.abs(below - 0.5) <= INTERVAL / 2)),
    )
