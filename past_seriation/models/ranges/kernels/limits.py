"""All ranges at once, given the order: summed over, or drawn exactly. O(N) a taxon, 16 at a time.

This is forward filtering and backward sampling. With r[t] the likelihood ratio at position t,
F[0] = 1 and F[t + 1] = F[t] · r[t] + 1 is the weight of all ranges that end at t + 1. F overflows
any float on a long dense range, so each value is kept as a factor and a power of two. The factor is
scaled back to about 1 after every stride of positions, which is too short for it to overflow.
"""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import LOG_2, log, power_of_two, split
from past_seriation.compiled.lanes import (
    WIDTH,
    Lanes,
    counting,
    doubles,
    floats,
    integers,
    load,
    padded,
    store,
    total,
    where,
)
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.ratios import (
    Ratios,
    TaxonBlock,
    fetch_next_block,
    ratios_at_site,
    taxon_block,
)
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    Floats,
    Integers,
    RangeState,
    RangeTable,
    aligned,
)

#: F may grow or shrink by e to this power before it is scaled again.
_MOST_LOG_CHANGE = 44.0


@by_reference
class LimitWorkspace(NamedTuple):
    """Working arrays for one block of 16 taxa. The first three are N × 16."""

    #: Per position t: 1 − 1 / F[t + 1], and F[0] + … + F[t] over a power of two.
    goes_on: Floats
    cumulative: Floats
    #: At each stride's first position: that power of two.
    exponent: Integers
    #: One random number for each taxon.
    uniform: Floats
    #: Per taxon, its share of the latest log W.
    log_weight: Doubles


def limit_workspace(table: RangeTable) -> LimitWorkspace:
    shape = (len(table.found), WIDTH)
    return LimitWorkspace(
        goes_on=aligned(shape, np.float32),
        cumulative=aligned(shape, np.float32),
        exponent=aligned(shape, np.int32),
        uniform=aligned((WIDTH,), np.float32),
        log_weight=aligned((padded(table.found.shape[1]),), np.float64),
    )


@inline
def _filter_forward(
    taxa: TaxonBlock, order: Integers, stride: int, work: LimitWorkspace
) -> tuple[Lanes, Lanes]:
    """Fill `work` for one block of taxa, and return the sum of F as a number and a power of two."""
    factor, exponent, running, highest = floats(1), integers(0), floats(1), integers(0)
    for first in range(0, len(order), stride):
        one, scale, peak = power_of_two(0 - exponent), power_of_two(exponent - highest), factor
        store(work.exponent, WIDTH * first, highest)
        for t in range(first, min(first + stride, len(order))):
            fetch_next_block(taxa, t)
            factor = factor * ratios_at_site(taxa, order[np.uint32(t)]) + one
            # The floor is lost in rounding, but keeps the quotient from turning subnormal.
            store(work.goes_on, WIDTH * t, 1 - max(one, factor * 1e-9) / factor)
            store(work.cumulative, WIDTH * t, running)
            running, peak = running + factor * scale, max(peak, factor)
        risen = max(exponent + split(peak)[1] - highest, 0)
        running, highest = running * power_of_two(0 - risen), highest + risen
        factor, grown = split(factor)
        exponent += grown
    return running, highest


@inline
def uniform_lanes(work: Floats, rng: np.random.Generator) -> Lanes:
    """A vector of 16 uniform numbers, drawn by way of the array `work`."""
    for k in range(WIDTH):
        work[k] = rng.random()
    return load(work, 0)


@inner
def draw_ranges(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    work: LimitWorkspace,
    rng: np.random.Generator,
) -> float:
    """Draw each extinction in proportion to F, then walk down and stop with probability 1 / F.

    The ranges go into `state`. Returns the order's log weight, log W = Σ over taxa of log Σ F[t].
    That is its tempered log-likelihood with all ranges summed out, up to a term that is the same
    for every order.
    """
    n_sites, n_taxa = table.found.shape
    log_weight, stride = doubles(0), max(1, int(_MOST_LOG_CHANGE / ratios.steepest[0]))
    for block in range(len(ratios.dense)):
        weight, exponent = _filter_forward(taxon_block(ratios, block), state.order, stride, work)
        own = doubles(log(weight)) + doubles(exponent) * LOG_2
        store(work.log_weight, WIDTH * block, own)
        log_weight += own
        target = weight * uniform_lanes(work.uniform, rng)
        threshold = uniform_lanes(work.uniform, rng)
        origination, extinction, unstopped = integers(0), integers(n_sites), floats(1)
        for first in range((n_sites - 1) // stride * stride, -1, -stride):
            scaled = target * power_of_two(min(exponent - load(work.exponent, WIDTH * first), 127))
            for t in range(min(first + stride, n_sites) - 1, first - 1, -1):
                ends_earlier = load(work.cumulative, WIDTH * t) >= scaled
                extinction -= integers(ends_earlier)
                unstopped *= where(ends_earlier, 1, load(work.goes_on, WIDTH * t))
                # The floor keeps a long product from turning subnormal, which is slow.
                unstopped = max(unstopped, 1e-20)
                origination += integers(unstopped <= threshold)
        real = counting() + WIDTH * block < n_taxa
        store(state.origination, WIDTH * block, where(real, min(origination, extinction), 0))
        store(state.extinction, WIDTH * block, where(real, extinction, 0))
    return total(log_weight)
