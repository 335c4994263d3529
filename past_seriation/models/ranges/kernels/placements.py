"""Weighing every place for a block of sites, both ways round, with the ranges summed out. O(N·M).

Take the block out. At a gap of the rest, let F be the weight of a taxon's ranges that end there,
G of those that begin there, and Z of all. Inside the block let P be the product of all ratios, L
and R the weights of the ranges that touch only its left or right end, and I of the others. With
the block in that gap the taxon's weight is Z + I + F·G·(P − 1) + F·L + G·R; reversing the block
swaps L and R.

The weights only make a proposal, which is then tested exactly. So they may use a rough logarithm,
and leave out a taxon that overflows.
"""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import LOG_2
from past_seriation.compiled.lanes import (
    WIDTH,
    Lanes,
    doubles,
    floats,
    integers,
    load,
    rough_log,
    store,
    total,
    where,
)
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
    RangeTable,
    aligned,
)


class PlacementWorkspace(NamedTuple):
    #: Gap × 16: F for one block of taxa.
    ending: Doubles
    #: (Gap × 2 directions) × 16: sums of rough logarithms, over every sixteenth taxon.
    score: Integers
    #: Gap × 2 directions: the sum over all taxa, up to a constant.
    log_weight: Floats


def placement_workspace(table: RangeTable) -> PlacementWorkspace:
    n_gaps = len(table.found) + 1
    return PlacementWorkspace(
        ending=aligned((n_gaps, WIDTH), np.float64),
        score=aligned((2 * n_gaps, WIDTH), np.int32),
        log_weight=aligned((2 * n_gaps + WIDTH,), np.float32),
    )


@inline
def _block_weights(taxa: TaxonBlock, block: Integers) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """P, L, R and I of the sites in `block`, for 16 taxa."""
    product, left, right, inside = doubles(1), doubles(0), doubles(0), doubles(0)
    for k in range(len(block)):
        r = doubles(ratios_at_site(taxa, block[k]))
        left += product
        inside += right
        product = max(product * r, 1e-150)
        right = right * r + 1
    return product, left, right, inside


@inline
def _next_weight(weight: Lanes, taxa: TaxonBlock, site: int) -> Lanes:
    """weight · r + 1, which is F one site later, or G one site earlier."""
    return weight * doubles(ratios_at_site(taxa, site)) + 1


@inner
def weigh_placements(
    ratios: Ratios, block: Integers, rest: Integers, first: int, last: int, work: PlacementWorkspace
) -> None:
    """Weigh the gaps first … last of `rest` as places for `block`. Both list sites in order.

    `log_weight[2 × (gap − first) + (1 if reversed)]` gets, up to a constant, Σ over taxa of log(Z +
    I + F·G·(P − 1) + F·L + G·R).
    """
    within, n_choices = rest[first:last], 2 * (last - first + 1)
    for k in range(n_choices):
        store(work.score, WIDTH * k, 0)
    baseline = integers(0)
    for k in range(len(ratios.marks)):
        taxa = taxon_block(ratios, k)
        product, left, right, inside = _block_weights(taxa, block)
        ending, beginning, everything = doubles(1), doubles(1), doubles(1)
        for t in range(first):
            fetch_next_block(taxa, t)
            ending = _next_weight(ending, taxa, rest[np.uint32(t)])
            everything += ending
        for t in range(len(within)):
            fetch_next_block(taxa, first + t)
            store(work.ending, WIDTH * t, ending)
            ending = _next_weight(ending, taxa, within[t])
            everything += ending
        for t in range(len(rest), len(taxa.dense)):
            fetch_next_block(taxa, t)
        for t in range(len(rest) - 1, last - 1, -1):
            fetch_next_block(taxa, t)
            everything += beginning
            beginning = _next_weight(beginning, taxa, rest[np.uint32(t)])
        everything += ending * (beginning - 1)
        scale = everything * (product + left + right + inside)
        finite, apart = scale < 1e300, everything + inside
        baseline += where(finite, rough_log(scale), 0)
        for gap in range(len(within), -1, -1):
            spanning = ending * beginning
            shared = max(apart - spanning, apart * 1e-14) + spanning * product
            forward = rough_log(shared + ending * left + beginning * right)
            backward = rough_log(shared + ending * right + beginning * left)
            at = 2 * WIDTH * gap
            store(work.score, at, load(work.score, at) + where(finite, forward, 0))
            at += WIDTH
            store(work.score, at, load(work.score, at) + where(finite, backward, 0))
            if gap == 0:
                break
            ending = load(work.ending, WIDTH * (gap - 1))
            beginning = _next_weight(beginning, taxa, within[np.uint32(gap - 1)])
    for k in range(n_choices):
        work.log_weight[k] = total(floats(load(work.score, WIDTH * k) - baseline)) * (LOG_2 / 256)
