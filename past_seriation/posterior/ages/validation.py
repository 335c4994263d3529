"""Leaving dates out and predicting them, which says how wide the intervals of ages must be.

The residuals of one draw's relation include that draw's errors of rank, which the spread between
draws already shows. So the scatter that widens the intervals is only what is left unexplained when
dates are held out. Dates held out here and there say nothing of the sites beyond the last date,
where time may pass at another pace. For those, the dates at each end are held out as a block.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtr, stdtrit

from past_seriation.posterior.ages.curve import TAIL, Dates, Floats, fit_curves
from past_seriation.posterior.ages.left_out import CrossValidation
from past_seriation.posterior.order.ranks import INTERVAL

#: A date conflicts with the fauna if a miss as large has less than this probability.
CONFLICT = 0.01
_FOLDS, _DRAWS_PER_FOLD = 10, 100
#: The scatters tried, and the scale of their half-Cauchy prior, as shares of the dates' spread.
_SCATTERS, _SCATTER_PRIOR = np.geomspace(0.002, 2, 60), 0.15
#: Beyond the dates, the log of the pace of time has the least of these standard deviations at
#: which the intervals hold this share of the end blocks. If none does, such ages are withheld.
PACE_SPREADS, _END_COVERAGE = (0.7, 1.0, 1.25, 1.5), 0.8
#: An end block is this share of the dates. With fewer dates than this, none is held out.
_END_SHARE, _FEWEST_FOR_ENDS = 1 / 3, 9
#: This share of the dated sites at each end may be out of place, and so does not count as dated.
_OUTERMOST = 0.05


class Checked(NamedTuple):
    """What leaving dates out has shown."""

    #: Per draw, a deviation from the relation.
    noise: Floats
    #: None if ages beyond the dates are to be withheld.
    pace_spread: float | None
    #: Per site: the time that the other dates predict, or NaN; and whether its own conflicts.
    predicted: Floats
    conflict: NDArray[np.bool_]
    validation: CrossValidation | None


class HeldOut(NamedTuple):
    dates: Dates
    #: Draw × date: the time that the other dates predict.
    predicted: Floats
    fold: NDArray[np.intp]
    #: The standard deviation of all the dates.
    spread: float

    def part(self, which: NDArray[np.bool_]) -> "HeldOut":
        dates = self.dates.part(which)
        return HeldOut(dates, self.predicted[:, which], self.fold[which], self.spread)


def checked(
    rank: NDArray[np.integer], place: Floats, dates: Dates, rng: np.random.Generator
) -> Checked:
    """`rank` is draw × site, and `place` is each site's mean rank."""
    dates = dates.part(np.argsort(place[dates.site], kind="stable"))
    some = rank[:: len(rank) // _DRAWS_PER_FOLD]
    held = _hold_out(some, dates, rng)
    scatter, noise = unexplained(held, len(rank), rng)
    predicted, conflict = np.full(len(place), np.nan), np.zeros(len(place), np.bool_)
    predicted[held.dates.site] = np.median(held.predicted, axis=0)
    conflict[held.dates.site] = _conflicts(held, float(np.median(scatter)))
    pace_spread, end_coverage = _check_ends(some, place, dates, noise[: len(some)], rng)
    validation = cross_validation(held, end_coverage, rng)
    return Checked(noise, pace_spread, predicted, conflict, validation)


def unexplained(held: HeldOut, n_draws: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Per draw: the scatter that the predictions leave unexplained, and a deviate of it."""
    scatters = _SCATTERS * held.spread
    scatter = _draw_scatter(_scatter_evidence(held, scatters).sum(axis=1), scatters, n_draws, rng)
    return scatter, scatter * stdtrit(TAIL, _even_shares(n_draws, rng))


def drift(position: NDArray[np.number], place: Floats, dates: Dates, spread: float) -> Floats:
    """The time gained or lost at draw × anything positions by another pace beyond the dates."""
    dated = place[dates.site]
    first, last = np.quantile(dated, (_OUTERMOST, 1 - _OUTERMOST))
    pace = dates.time.std() / max(dated.std(), 0.5)
    shares = _even_shares(len(position), np.random.default_rng(0))
    return (
        pace
        * (position - np.clip(position, first, last))
        * np.expm1(spread * ndtri(shares))[:, None]
    )


def _check_ends(
    rank: NDArray[np.integer], place: Floats, dates: Dates, noise: Floats, rng: np.random.Generator
) -> tuple[float | None, float | None]:
    """The least spread of the pace that serves the end blocks, and the share of them inside."""
    count = len(dates.site)
    is_first = np.arange(count) < round(_END_SHARE * count)
    blocks = [
        out
        for out in (is_first, is_first[::-1])
        if count >= _FEWEST_FOR_ENDS and np.ptp(dates.time[~out])
    ]
    if not blocks:
        return PACE_SPREADS[0], None
    inside, tail = np.zeros(len(PACE_SPREADS)), (1 - INTERVAL) / 2
    for out in blocks:
        rest, position = dates.part(~out), rank[:, dates.site[out]]
        time = fit_curves(rank, rest, rng).at(position) + noise[:, None]
        time += dates.error[out] * rng.standard_normal(time.shape)
        for at, spread in enumerate(PACE_SPREADS):
            drawn = time + drift(position, place, rest, spread)
            low, high = np.quantile(drawn, (tail, 1 - tail), axis=0)
            inside[at] += np.mean((low <= dates.time[out]) & (dates.time[out] <= high)) / len(
                blocks
            )
    enough = np.flatnonzero(inside >= _END_COVERAGE)
    return (
        (PACE_SPREADS[enough[0]], float(inside[enough[0]]))
        if len(enough)
        else (None, float(inside.max()))
    )


def _hold_out(some: NDArray[np.integer], dates: Dates, rng: np.random.Generator) -> HeldOut:
    """Predict each tenth of the dates, evenly spread along the order, from the rest."""
    fold = np.arange(len(dates.site)) % _FOLDS
    predicted = np.full((len(some), len(fold)), np.nan)
    for out in (fold == number for number in np.unique(fold)):
        if np.ptp(dates.time[~out]) > 0:
            curves = fit_curves(some, dates.part(~out), rng)
            predicted[:, out] = curves.at(some[:, dates.site[out]])
    return HeldOut(dates, predicted, fold, dates.time.std()).part(~np.isnan(predicted[0]))


def _misses(held: HeldOut) -> tuple[Floats, Floats]:
    """Per date: how far it is from its prediction, and the variance that is due without scatter."""
    miss = held.dates.time - np.median(held.predicted, axis=0)
    # By quartiles, so that a few far-off draws do not pass for a wide spread.
    spread = np.subtract(*np.quantile(held.predicted, (0.75, 0.25), axis=0)) / 1.349
    return miss, spread**2 + held.dates.error**2


def _scatter_evidence(held: HeldOut, scatters: Floats) -> Floats:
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


def _conflicts(held: HeldOut, scatter: float) -> NDArray[np.bool_]:
    """Whether the nearer end of each date's range is still too far from the prediction."""
    miss, _ = _misses(held)
    gap = np.abs(miss) - np.sqrt(3) * held.dates.error
    return 2 * stdtr(TAIL, -gap / np.sqrt(held.predicted.var(axis=0) + scatter**2)) < CONFLICT


def cross_validation(
    held: HeldOut, end_coverage: float | None, rng: np.random.Generator
) -> CrossValidation | None:
    time, error = held.dates.time, held.dates.error
    if not len(time):
        return None
    below, scatters = np.empty(len(time)), _SCATTERS * held.spread
    evidence = _scatter_evidence(held, scatters)
    for out in (held.fold == number for number in np.unique(held.fold)):
        scatter = _draw_scatter(evidence[:, ~out].sum(axis=1), scatters, len(held.predicted), rng)
        scale = np.hypot(scatter[:, None], error[out] * np.sqrt(1 - 2 / TAIL))
        below[out] = stdtr(TAIL, (time[out] - held.predicted[:, out]) / scale).mean(axis=0)
    return CrossValidation(
        sites=len(time),
        median_error=float(np.median(np.abs(_misses(held)[0]))),
        baseline_error=float(np.median(np.abs(time - np.median(time)))),
        coverage=float(np.mean(np.abs(below - 0.5) <= INTERVAL / 2)),
        end_coverage=end_coverage,
    )
