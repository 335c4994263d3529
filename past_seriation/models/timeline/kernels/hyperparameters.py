"""The unknowns of the priors: how much efforts, commonnesses, widths and provinces vary."""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.timeline.kernels.arithmetic import Doubles, accepts, jump
from past_seriation.models.timeline.kernels.state import (
    CLUMPING,
    COMMONNESS_RATE,
    COMMONNESS_SHAPE,
    EFFORT_SHAPE,
    FACTOR_SHAPE,
    SITE_CLUMPING_SD,
    STRAYS,
    STRAYS_SD,
    TAXON_CLUMPING_SD,
    WIDTH,
    WIDTH_SPREAD,
    CurveWorkspace,
    TimelineState,
    within_prior,
)

_STEPS = 4


@inline
def _set_within_prior(shared: Doubles, which: int, value: float) -> bool:
    """Take a draw from the unbounded conditional if it lies within the prior's bounds."""
    inside = within_prior(which, value)
    if inside:
        shared[which] = value
    return inside


@inner
def _move_shape(
    shared: Doubles, which: int, count: int, total: float, logs: float, rng: np.random.Generator
) -> None:
    """Metropolis steps on the shape of a Gamma with a fixed mean.

    `total` and `logs` are the sums of the values and of their logarithms, in units of that mean.
    """
    for _ in range(_STEPS):
        old = shared[which]
        new = old + 1.5 * jump(rng) / math.sqrt(count)
        was, now = math.exp(old), math.exp(new)
        gain = count * (now * new - math.lgamma(now) - was * old + math.lgamma(was))
        if accepts(rng, gain + (now - was) * (logs - total)):
            if which != COMMONNESS_SHAPE:
                _set_within_prior(shared, which, new)
            elif within_prior(which, new):
                rate = shared[COMMONNESS_RATE] + new - old
                shared[which] = new if _set_within_prior(shared, COMMONNESS_RATE, rate) else old


@inner
def _sums(values: Doubles) -> tuple[float, float]:
    total = logs = 0.0
    for value in values:
        total += value
        logs += math.log(value)
    return total, logs


@inner
def _draw_mean(values: Doubles, sd: float, rng: np.random.Generator) -> float:
    """The mean of a normal under a flat prior, given these values from it."""
    total = 0.0
    for value in values:
        total += value
    return total / len(values) + sd / math.sqrt(len(values)) * rng.standard_normal()


@inner
def move_priors(state: TimelineState, work: CurveWorkspace, rng: np.random.Generator) -> None:
    """Update every unknown of the priors, and the scale that effort and commonness trade."""
    shared, n_sites, n_taxa = state.shared, len(state.effort), len(state.centre)
    total, logs = _sums(state.effort)
    _move_shape(shared, EFFORT_SHAPE, n_sites, total, logs, rng)

    # Only the product g · p meets the data, so the split between them is drawn from the priors.
    shape = math.exp(shared[EFFORT_SHAPE])
    scale = rng.standard_gamma(n_sites * shape) / (shape * total)
    if _set_within_prior(shared, COMMONNESS_RATE, shared[COMMONNESS_RATE] + math.log(scale)):
        for site in range(n_sites):
            state.effort[site] *= scale
        for taxon in range(n_taxa):
            state.commonness[taxon] /= scale

    total, logs = _sums(state.commonness)
    rate = rng.standard_gamma(n_taxa * math.exp(shared[COMMONNESS_SHAPE])) / total
    _set_within_prior(shared, COMMONNESS_RATE, math.log(rate))
    log_mean = shared[COMMONNESS_SHAPE] - shared[COMMONNESS_RATE]
    total, logs = total * math.exp(-log_mean), logs - n_taxa * log_mean
    _move_shape(shared, COMMONNESS_SHAPE, n_taxa, total, logs, rng)

    if state.factor.shape[1] > 1:
        total = logs = 0.0
        for taxon in range(n_taxa):
            for province in range(state.factor.shape[1]):
                total += state.factor[taxon, province]
                logs += work.log_factor[taxon, province]
        _move_shape(shared, FACTOR_SHAPE, state.factor.size, total, logs, rng)

    _set_within_prior(shared, STRAYS, _draw_mean(state.log_strays, STRAYS_SD, rng))
    _set_within_prior(shared, CLUMPING, _draw_mean(state.taxon_clumping, TAXON_CLUMPING_SD, rng))
    # Likewise only the sum of a site's and a taxon's log L meets the data.
    shift = _draw_mean(state.site_clumping, SITE_CLUMPING_SD, rng)
    if _set_within_prior(shared, CLUMPING, shared[CLUMPING] + shift):
        for site in range(n_sites):
            state.site_clumping[site] -= shift
        for taxon in range(n_taxa):
            state.taxon_clumping[taxon] += shift

    _set_within_prior(
        shared, WIDTH, _draw_mean(state.log_width, math.exp(shared[WIDTH_SPREAD]), rng)
    )
    squares = 0.0
    for log_width in state.log_width:
        squares += (log_width - shared[WIDTH]) ** 2
    _set_within_prior(
        shared, WIDTH_SPREAD, 0.5 * math.log(squares / (2 * rng.standard_gamma(n_taxa / 2)))
    )
