"""The clumps behind each find, and the likelihood of the table.

A cell holds z ~ Poisson(λ) clumps. Each clump has a logarithmic number of specimens with parameter
π, so the count is negative binomial with size λ / L, where L = −log(1 − π) is the clumping.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.timeline.kernels.arithmetic import int64
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.state import CurveWorkspace, TimelineState

#: Below this chance of a new clump, skipping ahead is quicker than a draw for each specimen.
_SKIP_BELOW = 0.08
_LARGEST_RATE = 500.0
#: Up to this count, a product is quicker than the Gamma function.
_MULTIPLY_UP_TO = 20


@inline
def rate_at(state: TimelineState, work: CurveWorkspace, site: int, taxon: int) -> float:
    """λ, the expected number of clumps in a cell of the table."""
    level = state.commonness[taxon] * state.factor[taxon, state.province[site]]
    return state.effort[site] * level * work.curve[taxon, int(state.place[site])]


@inline
def _positive_poisson(rng: np.random.Generator, rate: float) -> int:
    rate = min(rate, _LARGEST_RATE)
    left, term, clumps = rng.random() * (math.exp(rate) - 1), rate, 1
    while left > term > 0:
        left -= term
        clumps += 1
        term *= rate / clumps
    return clumps


@inline
def _clumps_of_count(rng: np.random.Generator, size: float, count: int) -> int:
    """Specimen i, from 0, begins a new clump with probability size / (size + i)."""
    clumps, seen = 1, 1
    singly = int(min(count, size / _SKIP_BELOW + 4))
    while seen < singly:
        clumps += rng.random() * (size + seen) < size
        seen += 1
    while seen < count:
        # The chance only falls, so candidates come at the present chance and are then thinned.
        skip = rng.standard_exponential() / math.log1p(size / seen)
        if skip >= count - seen:
            break
        candidate = seen + int(skip)
        clumps += rng.random() * (size + candidate) < size + seen
        seen = candidate + 1
    return clumps


@inline
def _class_mass(size: float, pi: float, least: int, most: int) -> float:
    """P(least ≤ count ≤ most) / P(count = least)."""
    term = total = 1.0
    for count in range(least, most):
        term *= pi * (count + size) / (count + 1)
        total += term
    return total


@inner
def log_odds_of_count(rate: float, clumping: float, least: int, most: int) -> float:
    """log P(least ≤ count ≤ most) − log P(0), given λ and L."""
    size, pi = rate / clumping, 1 - math.exp(-clumping)
    odds = _class_mass(size, pi, least, most)
    if least > _MULTIPLY_UP_TO:
        ways = math.lgamma(least + size) - math.lgamma(size) - math.lgamma(least + 1.0)
        return ways + least * math.log(pi) + math.log(odds)
    below = 1.0
    for count in range(least):
        odds *= pi * (count + size)
        below *= count + 1
    return math.log(odds / below)


@inner
def rates_of_finds(finds: Finds, state: TimelineState, work: CurveWorkspace) -> None:
    """Fill the workspace's `rate`."""
    for find in range(len(finds.site)):
        work.rate[find] = rate_at(state, work, finds.site[find], finds.taxon[find])


@inner
def clumping_of_finds(finds: Finds, state: TimelineState, work: CurveWorkspace) -> None:
    """Fill the workspace's `clumping`, which moves then keep up to date."""
    for find in range(len(finds.site)):
        own = state.site_clumping[finds.site[find]] + state.taxon_clumping[finds.taxon[find]]
        work.clumping[find] = math.exp(own)


@inner
def draw_clumps(
    finds: Finds, state: TimelineState, work: CurveWorkspace, rng: np.random.Generator
) -> None:
    """Draw each find's z given λ, after its count if only the class of that is known."""
    for find in range(len(finds.site)):
        if not finds.counted:
            state.clumps[find] = _positive_poisson(rng, work.rate[find])
        elif finds.most[find] > 1:
            size = work.rate[find] / work.clumping[find]
            count, most = int64(finds.least[find]), int64(finds.most[find])
            if count < most:
                pi = 1 - math.exp(-work.clumping[find])
                left, term = rng.random() * _class_mass(size, pi, count, most), 1.0
                while left > term and count < most:
                    left -= term
                    term *= pi * (count + size) / (count + 1)
                    count += 1
            state.clumps[find] = _clumps_of_count(rng, size, count)


@inner
def log_likelihood(finds: Finds, state: TimelineState, work: CurveWorkspace) -> float:
    """log P(table | state), with the clumps summed out. Each taxon's part is left in `work.fit`.

    It reads the workspace's `exposure`.
    """
    for taxon in range(len(state.centre)):
        exposed = 0.0
        for cell in range(work.curve.shape[1]):
            exposed += work.exposure[taxon, cell] * work.curve[taxon, cell]
        work.fit[taxon] = -state.commonness[taxon] * exposed
    # So far every cell has counted as an absence, whose log probability is −λ.
    for find in range(len(finds.site)):
        rate = rate_at(state, work, finds.site[find], finds.taxon[find])
        if finds.counted:
            least, most = int64(finds.least[find]), int64(finds.most[find])
            odds = log_odds_of_count(rate, work.clumping[find], least, most)
        else:
            odds = rate + math.log(-math.expm1(-rate))
        work.fit[finds.taxon[find]] += odds
    total = 0.0
    for fit in work.fit:
        total += fit
    return total
