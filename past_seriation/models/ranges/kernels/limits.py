"""All ranges at once, given the order: summed over, or drawn exactly. O(N) a taxon, 16 at a time.

This is forward filtering and backward sampling. With r[t] the likelihood ratio at position t,
F[0] = 1 and F[t + 1] = F[t] · r[t] + 1 is the weight of all ranges that end at t + 1. F overflows
any float on a long dense range, so each value is kept as a factor near 1 and a power of two.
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


@by_reference
class LimitWorkspace(NamedTuple):
    """Working arrays for one block of 16 taxa. The first three are (N + 1) × 16."""

    #: F = factor · 2^exponent.
    factor: Floats
    exponent: Integers
    #: The sum of F so far, relative to the largest power of two in it.
    cumulative: Floats
    #: One random number for each taxon.
    uniform: Floats
    #: Per taxon, its share of the latest log W.
    log_weight: Doubles


def limit_workspace(table: RangeTable) -> LimitWorkspace:
    shape = (len(table.found) + 1, WIDTH)
    return LimitWorkspace(
        factor=aligned(shape, np.float32),
        exponent=aligned(shape, np.int32),
        cumulative=aligned(shape, np.float32),
        uniform=aligned((WIDTH,), np.float32),
        log_weight=aligned((padded(table.found.shape[1]),), np.float64),
    )


@inline
def _filter_forward(taxa: TaxonBlock, order: Integers, work: LimitWorkspace) -> tuple[Lanes, Lanes]:
    """Fill in F for one block of taxa, and return its sum as a number and a power of two."""
    factor, exponent, highest = floats(1), integers(0), integers(0)
    store(work.factor, 0, factor)
    store(work.exponent, 0, exponent)
    for t in range(len(order)):
        fetch_next_block(taxa, t)
        factor, grown = split(factor * ratios_at_site(taxa, order[t]) + power_of_two(0 - exponent))
        exponent += grown
        highest = max(highest, exponent)
        store(work.factor, WIDTH * (t + 1), factor)
        store(work.exponent, WIDTH * (t + 1), exponent)
    running = floats(0)
    for at in range(0, WIDTH * (len(order) + 1), WIDTH):
        running += load(work.factor, at) * power_of_two(load(work.exponent, at) - highest)
        store(work.cumulative, at, running)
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
    log_weight = doubles(0)
    for block in range(len(ratios.dense)):
        weight, exponent = _filter_forward(taxon_block(ratios, block), state.order, work)
        own = doubles(log(weight)) + doubles(exponent) * LOG_2
        store(work.log_weight, WIDTH * block, own)
        log_weight += own
        target = weight * uniform_lanes(work.uniform, rng)
        threshold = uniform_lanes(work.uniform, rng)
        origination, extinction, unstopped = integers(0), integers(n_sites), floats(1)
        for t in range(n_sites, 0, -1):
            at = WIDTH * t
            ends_earlier = load(work.cumulative, at - WIDTH) >= target
            extinction -= integers(ends_earlier)
            stop = power_of_two(0 - load(work.exponent, at)) / load(work.factor, at)
            # The floor keeps a long product from turning subnormal, which is slow.
            unstopped = max(unstopped * where(ends_earlier, 1, 1 - stop), 1e-20)
            origination += integers(unstopped <= threshold)
        real = counting() + WIDTH * block < n_taxa
        store(state.origination, WIDTH * block, where(real, min(origination, extinction), 0))
        store(state.extinction, WIDTH * block, where(real, extinction, 0))
    return total(log_weight)
