"""How large the clumps of each taxon and site are, which decides what a count is worth.

Given the clumps, L could hardly move. So these Metropolis steps sum the clumps out, and change
commonness or effort along with L so that the expected counts stay about the same.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.timeline.kernels.arithmetic import accepts, int64, jump, normal_ratio
from past_seriation.models.timeline.kernels.clumps import log_odds_of_count
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.sites import expected_at
from past_seriation.models.timeline.kernels.state import (
    CLUMPING,
    COMMONNESS_RATE,
    COMMONNESS_SHAPE,
    EFFORT_SHAPE,
    SITE_CLUMPING_SD,
    TAXON_CLUMPING_SD,
    CurveWorkspace,
    TimelineState,
)


@inline
def _rate_ratio(log_clumping: float, step: float) -> float:
    """What λ is multiplied by to keep the mean count, λ (e^L − 1) / L, when log L takes a step."""
    old, new = math.exp(log_clumping), math.exp(log_clumping + step)
    return new / old * math.expm1(min(old, 30.0)) / math.expm1(min(new, 30.0))


@inline
def _gain(finds: Finds, work: CurveWorkspace, find: int, ratio: float, growth: float) -> float:
    rate, clumping = work.rate[find], work.clumping[find]
    least, most = int64(finds.least[find]), int64(finds.most[find])
    new = log_odds_of_count(rate * ratio, clumping * growth, least, most)
    return new - log_odds_of_count(rate, clumping, least, most)


@inner
def move_taxon_clumping(
    finds: Finds, state: TimelineState, work: CurveWorkspace, rng: np.random.Generator
) -> None:
    """One step for each taxon. It reads the workspace's `exposure`."""
    shape, rate = math.exp(state.shared[COMMONNESS_SHAPE]), math.exp(state.shared[COMMONNESS_RATE])
    for taxon in range(len(state.centre)):
        own = finds.by_taxon[finds.taxon_start[taxon] : finds.taxon_start[taxon + 1]]
        step = jump(rng) / math.sqrt(TAXON_CLUMPING_SD**-2 + len(own))
        ratio, growth = _rate_ratio(state.taxon_clumping[taxon], step), math.exp(step)
        exposed = rate
        for cell in range(work.curve.shape[1]):
            exposed += work.exposure[taxon, cell] * work.curve[taxon, cell]
        old = state.taxon_clumping[taxon] - state.shared[CLUMPING]
        gain = normal_ratio(old, step, TAXON_CLUMPING_SD)
        gain += shape * math.log(ratio) - (ratio - 1) * state.commonness[taxon] * exposed
        for find in own:
            gain += _gain(finds, work, find, ratio, growth)
        if accepts(rng, gain):
            state.taxon_clumping[taxon] += step
            state.commonness[taxon] *= ratio
            for find in own:
                work.rate[find] *= ratio
                work.clumping[find] *= growth


@inner
def move_site_clumping(
    finds: Finds, state: TimelineState, work: CurveWorkspace, rng: np.random.Generator
) -> None:
    """One step for each site, with the taxa weighted. It reads the workspace's `expected`."""
    shape = math.exp(state.shared[EFFORT_SHAPE])
    for site in range(len(state.place)):
        first, stop, old = finds.start[site], finds.start[site + 1], state.site_clumping[site]
        step = jump(rng) / math.sqrt(SITE_CLUMPING_SD**-2 + stop - first)
        ratio, growth = _rate_ratio(state.shared[CLUMPING] + old, step), math.exp(step)
        exposed = shape + expected_at(finds, state, work, site)
        gain = normal_ratio(old, step, SITE_CLUMPING_SD)
        gain += shape * math.log(ratio) - (ratio - 1) * state.effort[site] * exposed
        for find in range(first, stop):
            gain += state.weight[finds.taxon[find]] * _gain(finds, work, find, ratio, growth)
        if accepts(rng, gain):
            state.site_clumping[site] += step
            state.effort[site] *= ratio
            for find in range(first, stop):
                work.rate[find] *= ratio
                work.clumping[find] *= growth
