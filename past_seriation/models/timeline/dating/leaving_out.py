"""Predicting each date from the others, which tests the order and finds the wrong dates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr, stdtrit

from past_seriation.posterior.ages.curve import Dates, Floats, fit_curves
from past_seriation.posterior.ages.regression import TimeRegression
from past_seriation.posterior.ages.validation import PACE_SPREADS, HeldOut, drift, unexplained
from past_seriation.sampling.ties import mid_ranks

#: The prior probability that a date has nothing to do with its site's finds.
OUTLIER_SHARE = 0.05
#: Such a date falls anywhere in this many times the span of the dates' quantiles.
_OUTLIER_SPAN = 2.0
#: The degrees of freedom of the t distribution that stands for a prediction's draws.
_TAIL = 8
_DRAWS = 100
#: Many dates take fewer folds, since each costs more and they lose less by it.
_FOLDS, _FOLDS_OF_MANY, _MANY = 10, 5, 100
#: One wrong date widens the predictions and may hide another. So those that are merely suspect
#: are first set aside, and then all are judged again. These are the two limits of probability.
_SUSPECT, _OUTLIER = 0.12, 0.5
#: With fewer dates, one cannot tell which of two that disagree is the wrong one.
_FEWEST_TO_JUDGE = 5


class LeftOut(NamedTuple):
    #: NaN for a date whose fold leaves no two different dates to predict it by.
    held: HeldOut
    #: Per date, the probability that it is an outlier; and whether it is used.
    outlier: Floats
    is_used: NDArray[np.bool_]


def ranks_of(place: Floats) -> NDArray[np.intp]:
    return place.argsort(axis=1).argsort(axis=1)


def leave_out(
    regression: TimeRegression, dates: Dates, points: Floats, rng: np.random.Generator
) -> LeftOut:
    """`points` are date × evenly spaced quantiles. Neighbouring dates go to different folds."""
    count = len(dates.site)
    fold = np.arange(count) % (_FOLDS if count < _MANY else _FOLDS_OF_MANY)
    is_used = np.ones(count, np.bool_)
    for limit in (_SUSPECT, _OUTLIER):
        held, beyond = _predicted(regression, dates, fold, is_used, rng)
        is_known = ~np.isnan(held.predicted[0])
        _, noise = unexplained(held.part(is_known & is_used), len(beyond), rng)
        spread, outlier = held.predicted + beyond + noise[:, None], np.zeros(count)
        for number in np.unique(fold[is_known]) if count >= _FEWEST_TO_JUDGE else ():
            out = fold == number
            outlier[out] = _outlier_chances(spread[:, out], points[out], dates.time[is_used & ~out])
        was_used, is_used = is_used, outlier <= limit
        if len(np.unique(dates.time[is_used])) < 2:
            is_used = was_used
        if (is_used == was_used).all():
            break
    return LeftOut(held, outlier, is_used)


def _predicted(
    regression: TimeRegression,
    dates: Dates,
    fold: NDArray[np.intp],
    is_used: NDArray[np.bool_],
    rng: np.random.Generator,
) -> tuple[HeldOut, Floats]:
    """Each fold by a fit that never saw it; and the drift of those beyond that fit's dates."""
    n_draws = min(regression.n_draws, _DRAWS)
    predicted, beyond = np.full((2, n_draws, len(fold)), np.nan)
    for out in (fold == number for number in np.unique(fold)):
        rest = dates.part(is_used & ~out)
        if len(np.unique(rest.time)) > 1:
            rank = ranks_of(regression.fit(is_used & ~out, n_draws).place)
            position = rank[:, dates.site[out]]
            predicted[:, out] = fit_curves(rank, rest, rng).at(position)
            beyond[:, out] = drift(position, rank.mean(axis=0), rest, PACE_SPREADS[0])
    return HeldOut(dates, predicted, fold, dates.time[is_used].std()), beyond


def _outlier_chances(predicted: Floats, points: Floats, others: Floats) -> Floats:
    """Times are compared as quantiles among the other dates, so their scale does not matter."""
    times, first = np.unique(others, return_index=True)
    shares = (mid_ranks(others)[first] - mid_ranks(others).mean()) / len(others)

    def quantile(time: Floats) -> Floats:
        outside = time - time.clip(times[0], times[-1])
        return np.interp(time, times, shares) + outside / np.ptp(times)

    low, middle, high = np.quantile(quantile(predicted), (0.05, 0.5, 0.95), axis=0)[..., None]
    own = quantile(points) + 1e-6 * np.linspace(-1, 1, points.shape[1])
    reach = np.where(own.mean(axis=1, keepdims=True) < middle, middle - low, high - middle)
    # A quantile is known no better than the step from one date to the next.
    scale = np.hypot(np.maximum(reach, (high - low) / 4) / stdtrit(_TAIL, 0.95), 0.5 / len(times))
    density = (np.diff(stdtr(_TAIL, (own - middle) / scale)) / np.diff(own)).mean(axis=1)
    stray = OUTLIER_SHARE / _OUTLIER_SPAN
    return stray / (stray + (1 - OUTLIER_SHARE) * density.clip(min=0))
