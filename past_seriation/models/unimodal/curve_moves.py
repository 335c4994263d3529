"""Metropolis-Hastings moves of the curves, given the sites."""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.scalar_math import log32
from past_seriation.models.unimodal.likelihood import taxon_log_likelihood
from past_seriation.models.unimodal.state import (
    CurvePrior,
    CurveState,
    CurveTable,
    UnimodalCurve,
    curve_of,
    draw_ramp,
    extend_ramps,
    ramp_index,
    ramp_length,
    set_curve,
)

#: What a move changes. INDEPENDENT proposes new limits and a new height whatever the old ones were.
#: SIDE proposes one ramp with its floor.
FIRST, LAST, PEAK, HEIGHT, SHIFT, INDEPENDENT, SIDE = KINDS = range(7)


@inline
def _is_possible(prior: CurvePrior, curve: UnimodalCurve) -> bool:
    """Whether the prior allows the curve: −N ≤ a ≤ b ≤ c < 2N, and a height below 1."""
    first, peak, last, height = curve
    return -prior.n_sites <= first <= peak <= last < 2 * prior.n_sites and height < 1


@inline
def _peak_chance(prior: CurvePrior, curve: UnimodalCurve) -> float:
    """v(b | a, c): equation 2, or the triangle that follows it."""
    span = curve.last - curve.first + 1
    if prior.triangular:
        return (min(curve.peak - curve.first, curve.last - curve.peak) + 1) / ((span + 1) ** 2 // 4)
    return 1 / span


@inline
def _log_prior_ratio(prior: CurvePrior, old: UnimodalCurve, new: UnimodalCurve) -> float:
    """Equations 1 and 3: log_decay · Δ(c − a) + peak_power · Δ log(height)."""
    ratio = prior.log_decay * (new.last - new.first - old.last + old.first)
    if prior.peak_power:
        ratio += prior.peak_power * math.log(new.height / old.height)
    return ratio


@inline
def random_factor(most: float, rng: np.random.Generator) -> float:
    """Between 1 / most and most, and as likely as its inverse; it is its own Hastings ratio.

    Small changes are the commonest, so that one size serves rare and common types alike.
    """
    side = 2 * rng.random() - 1
    size = 1 + (most - 1) * side * side
    return size if side > 0 else 1 / size


@inline
def threshold(ratio: float, rng: np.random.Generator) -> float:
    """log(u / ratio): a move with this Hastings ratio is accepted if its log odds are higher.

    Drawn ahead of the likelihood, it is worked out alongside it.
    """
    return float(log32(np.float32(rng.random() / ratio)))


@inline
def _scaled(length: int, by: float, rng: np.random.Generator) -> int:
    """Scale an integer length by way of a random real number in [length + 1, length + 2)."""
    return int((length + 1 + rng.random()) * by) - 1


@inline
def _step(most: int, rng: np.random.Generator) -> int:
    """A symmetric random step of ±1 … ±most, in which small ones are the commonest."""
    side = 2 * rng.random() - 1
    size = 1 + int(most * side * side)
    return size if side > 0 else -size


@inline
def _length_chance(length: int) -> float:
    """In proportion to the chance that the independent proposal gives a side this length."""
    # The series of log((length + 2) / (length + 1)) / 2.
    x = 1 / (2 * length + 3)
    square = x * x
    return x * (1 + square * (1 / 3 + square * (1 / 5 + square * (1 / 7 + square / 9))))


@inline
def _proposal(
    prior: CurvePrior, old: UnimodalCurve, kind: int, rng: np.random.Generator
) -> tuple[UnimodalCurve, float]:
    """A new curve, and its Hastings ratio q(old | new) / q(new | old)."""
    first, peak, last, height = old
    span = last - first + 1
    ratio = 1.0
    if kind == FIRST:
        ratio = random_factor(6.0, rng)
        first = peak - _scaled(peak - first, ratio, rng)
    elif kind == LAST:
        ratio = random_factor(6.0, rng)
        last = peak + _scaled(last - peak, ratio, rng)
    elif kind == PEAK:
        peak += _step(1 + span, rng)
    elif kind == HEIGHT:
        ratio = random_factor(4.0, rng)
        height *= ratio
    elif kind == SHIFT:
        step = _step(1 + 2 * span // 3, rng)
        first, peak, last = first + step, peak + step, last + step
    else:
        # Anywhere at all, with sides of log-uniform length, whatever the old curve was.
        n_places = 3.0 * prior.n_sites
        peak = int(n_places * rng.random()) - prior.n_sites
        log_longest = math.log(n_places + 1)
        first = peak + 1 - int(math.exp(log_longest * rng.random()))
        last = peak - 1 + int(math.exp(log_longest * rng.random()))
        height = 1 - rng.random()
        ratio = _length_chance(old.peak - old.first) * _length_chance(old.last - old.peak)
        ratio /= _length_chance(peak - first) * _length_chance(last - peak)
    return UnimodalCurve(first, peak, last, height), ratio


@inner
def move_curves(
    state: CurveState,
    table: CurveTable,
    prior: CurvePrior,
    power: float,
    kind: int,
    rng: np.random.Generator,
) -> None:
    """For every taxon, a Metropolis–Hastings move of its limits or height that keeps its ramps.

    The acceptance ratio is Hastings ratio × prior ratio × likelihood ratio ^ power.
    `table.taxon_log_likelihood` is kept up to date.
    """
    for taxon in range(len(state.height)):
        old = curve_of(state, taxon)
        new, ratio = _proposal(prior, old, kind, rng)
        if not _is_possible(prior, new):
            continue
        extend_ramps(state, taxon, new, rng)
        least = threshold(ratio * _peak_chance(prior, new) / _peak_chance(prior, old), rng)
        least -= _log_prior_ratio(prior, old, new)
        fit = taxon_log_likelihood(state, table, taxon, new)
        if power * (fit - table.taxon_log_likelihood[taxon]) > least:
            set_curve(state, taxon, new)
            table.taxon_log_likelihood[taxon] = fit


@inner
def redraw_sides(
    state: CurveState, table: CurveTable, power: float, rng: np.random.Generator
) -> None:
    """For every taxon, propose one side afresh from the prior (the first step of Appendix B).

    The acceptance ratio is the likelihood ratio ^ power. `table.taxon_log_likelihood` is kept up to
    date.
    """
    for taxon in range(len(state.height)):
        curve, ramp = curve_of(state, taxon), state.ramps[taxon]
        side = int(2 * rng.random())
        length = ramp_length(curve, side)
        # The likelihood does not see the rest of the ramp, so to forget it is a Gibbs step.
        state.drawn[taxon, side] = length
        for step in range(length):
            table.saved_ramp[step] = ramp[ramp_index(len(ramp), side, step)]
        floor = state.floor[taxon, side]
        draw_ramp(ramp, side, 0, length, rng)
        state.floor[taxon, side] = 1 - rng.random()
        fit = taxon_log_likelihood(state, table, taxon, curve)
        if power * (table.taxon_log_likelihood[taxon] - fit) < rng.standard_exponential():
            table.taxon_log_likelihood[taxon] = fit
        else:
            state.floor[taxon, side] = floor
            for step in range(length):
                ramp[ramp_index(len(ramp), side, step)] = table.saved_ramp[step]
