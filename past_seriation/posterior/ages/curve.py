"""Draws of a monotone relation between rank and time, each fitted to one draw of the ranks.

The relation is a broken line whose steps vary about a common slope. Dates lie around it with
heavy-tailed scatter and their own errors. A short Gibbs run per draw learns the steps' variation
and the scatter; the line is then projected on the rising ones. All draws run side by side.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from past_seriation.compiled.jit import inline, lean_kernel

Floats = NDArray[np.float64]

#: Degrees of freedom of the scatter, low enough that a wrong date does not bend the line.
TAIL = 4
_MOST_STEPS = 40
_SWEEPS = 16
#: Each draw is fitted to its own sample of the dated sites, if there are more.
_MOST_DATES = 300
#: The priors' guesses: a step's deviation as a share of the mean step, and the scatter as a share
#: of the dates' spread. Each counts as this many observations.
_ROUGHNESS, _ROUGHNESS_WEIGHT = 0.8, 3
_SCATTER, _SCATTER_WEIGHT = 0.15, 1


class Dates(NamedTuple):
    """Time runs forwards. `error` is a standard deviation."""

    site: NDArray[np.intp]
    time: Floats
    error: Floats

    def part(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> "Dates":
        return Dates(*(values[which] for values in self))  # type: ignore[arg-type]


class AgeCurves(NamedTuple):
    #: Draw × knot: the time at evenly spaced positions from 0 to `last`.
    knots: Floats
    last: int

    def at(self, position: NDArray[np.number]) -> Floats:
        """The time at draw × anything positions, each on its own draw's line."""
        left, share = _between_knots(np.clip(position, 0, self.last) / self.last, self.knots.shape)
        return _on_line(self.knots, left, share)


def fit_curves(rank: NDArray[np.integer], dates: Dates, rng: np.random.Generator) -> AgeCurves:
    """One relation for each row of the draw × site ranks. The dates must not all be equal."""
    n_draws, last = len(rank), rank.shape[1] - 1
    shape = (n_draws, min(_MOST_STEPS, last) + 1)
    centre, spread = dates.time.mean(), dates.time.std()
    chosen = np.tile(np.arange(len(dates.site)), (n_draws, 1))
    if len(dates.site) > _MOST_DATES:
        chosen = rng.permuted(chosen, axis=1)[:, :_MOST_DATES]
    place = np.take_along_axis(rank, dates.site[chosen], axis=1) / last
    time, error = (dates.time[chosen] - centre) / spread, dates.error[chosen] / spread
    # The step that would spread the dated sites over their dates sets the priors' scale.
    step = 1 / (place.std(axis=1).mean() * (shape[1] - 1))
    knots = _gibbs(*_between_knots(place, shape), time, error**2, shape, step, rng)
    return AgeCurves(centre + spread * _rising(knots), last)


def _between_knots(place: Floats, shape: tuple[int, ...]) -> tuple[NDArray[np.intp], Floats]:
    """For places within 0 … 1: the flat index of the knot before, and the way on to the next."""
    scaled = place * (shape[1] - 1)
    left = np.minimum(scaled.astype(np.intp), shape[1] - 2)
    return left + shape[1] * np.arange(shape[0])[:, None], scaled - left


def _on_line(knots: Floats, left: NDArray[np.intp], share: Floats) -> Floats:
    return knots.take(left) * (1 - share) + knots.take(left + 1) * share


def _gibbs(
    left: NDArray[np.intp],
    share: Floats,
    time: Floats,
    error_variance: Floats,
    shape: tuple[int, int],
    step: float,
    rng: np.random.Generator,
) -> Floats:
    n_draws = len(time)
    roughness = np.full((n_draws, 1), (_ROUGHNESS * step) ** 2)
    scatter = np.full((n_draws, 1), (2 * _SCATTER) ** 2)
    t_weight = np.ones_like(time)
    for _ in range(_SWEEPS):
        own = scatter / t_weight
        weight = 1 / (own + error_variance)
        knots, slope = _draw_line(left, share, time, weight, roughness, shape, step, rng)
        # A residual is the site's scatter plus its dating error; draw the first part.
        residual = time - _on_line(knots, left, share)
        noise = np.sqrt(own * error_variance * weight) * rng.standard_normal(time.shape)
        squares = np.square(residual * own * weight + noise)
        t_weight = rng.chisquare(TAIL + 1, time.shape) / (TAIL + squares / scatter)
        scatter = _variance(t_weight * squares, _SCATTER, _SCATTER_WEIGHT, rng)
        step_squares = np.square(np.diff(knots) - slope)
        roughness = _variance(step_squares, _ROUGHNESS * step, _ROUGHNESS_WEIGHT, rng)
    return knots


def _variance(squares: Floats, guess: float, weight: int, rng: np.random.Generator) -> Floats:
    """Per draw, a variance from its scaled inverse chi-square posterior."""
    total = weight * guess**2 + squares.sum(axis=1, keepdims=True)
    return total / rng.chisquare(weight + squares.shape[1], total.shape)


def _draw_line(
    left: NDArray[np.intp],
    share: Floats,
    time: Floats,
    weight: Floats,
    roughness: Floats,
    shape: tuple[int, int],
    step: float,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """The knots and their common slope, jointly: least squares on randomly perturbed terms."""
    n_draws, n_knots = shape
    normal = rng.standard_normal
    noise = normal((n_draws, n_knots - 1)), normal(time.shape), normal(n_draws)
    knots, slope, work = np.zeros(shape), np.zeros((n_draws, 1)), np.empty((3, n_knots))
    _solve_lines(left, share, time, weight, roughness, step, *noise, work, knots, slope)
    return knots, slope


@lean_kernel
def _solve_lines(
    left: NDArray[np.intp],
    share: Floats,
    time: Floats,
    weight: Floats,
    roughness: Floats,
    step: float,
    step_noise: Floats,
    date_noise: Floats,
    slope_noise: Floats,
    work: Floats,
    knots: Floats,
    slope: Floats,
) -> None:
    """Fill `knots`, which must be 0, and `slope`. The three noises are standard normal.

    Given the slope, a draw's normal equations are tridiagonal. They are solved for a slope of 0,
    and for the knots' change per unit of slope, which leaves one equation for the slope.
    """
    diagonal, beside, per_slope, last = work[0], work[1], work[2], knots.shape[1] - 1
    for draw in range(len(knots)):
        flat, precision = knots[draw], 1 / roughness[draw, 0]
        # The slope's prior is normal, with `step` for both its mean and its deviation.
        evidence = (1 + slope_noise[draw]) / step
        diagonal[0], per_slope[0] = 0, -precision
        for k in range(last):
            pull = math.sqrt(precision) * step_noise[draw, k]
            flat[k], flat[k + 1], evidence = flat[k] - pull, pull, evidence - pull
            diagonal[k], diagonal[k + 1] = diagonal[k] + precision, precision
            beside[k], per_slope[k + 1] = -precision, precision * (k + 1 == last)
        for date in range(time.shape[1]):
            k, on, own = left[draw, date] - draw * (last + 1), share[draw, date], weight[draw, date]
            seen = own * time[draw, date] + math.sqrt(own) * date_noise[draw, date]
            flat[k] += seen * (1 - on)
            flat[k + 1] += seen * on
            diagonal[k] += own * (1 - on) * (1 - on)
            diagonal[k + 1] += own * on * on
            beside[k] += own * on * (1 - on)
        _solve_tridiagonal(diagonal, beside, flat, per_slope)
        evidence += precision * (flat[last] - flat[0])
        unexplained = last - (per_slope[last] - per_slope[0])
        slope[draw, 0] = evidence / (1 / (step * step) + precision * unexplained)
        for k in range(last + 1):
            flat[k] += slope[draw, 0] * per_slope[k]


@inline
def _solve_tridiagonal(diagonal: Floats, beside: Floats, one: Floats, other: Floats) -> None:
    """Thomas's algorithm, in place, for a positive definite matrix and two right-hand sides."""
    last = len(diagonal) - 1
    for k in range(last):
        factor = beside[k] / diagonal[k]
        diagonal[k + 1] -= factor * beside[k]
        one[k + 1] -= factor * one[k]
        other[k + 1] -= factor * other[k]
    one[last], other[last] = one[last] / diagonal[last], other[last] / diagonal[last]
    for k in range(last - 1, -1, -1):
        one[k] = (one[k] - beside[k] * one[k + 1]) / diagonal[k]
        other[k] = (other[k] - beside[k] * other[k + 1]) / diagonal[k]


def _rising(knots: Floats) -> Floats:
    """The nearest line to each that never falls. Lifting each above the last makes it one call."""
    lift = (np.ptp(knots) + 1) * np.arange(len(knots))[:, None]
    return isotonic_regression((knots + lift).ravel()).x.reshape(knots.shape) - lift
