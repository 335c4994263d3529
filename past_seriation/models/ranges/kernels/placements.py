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
    RangeTable,
    aligned,
)


@by_reference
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
    ratios: Ratios,
    block: Integers,
    turned: Integers,
    rest: Integers,
    first: int,
    last: int,
    work: PlacementWorkspace,
) -> None:
    """Weigh the gaps first … last of `rest` as places for `block`. All list sites in order.

    `turned` is the block the other way round, or empty if that is its plain reverse.
    `log_weight[2 × (gap − first) + (1 if turned)]` gets, up to a constant, Σ over taxa of log(Z +
    I + F·G·(P − 1) + F·L + G·R).
    """
    within, n_choices = rest[first:last], 2 * (last - first + 1)
    for k in range(n_choices):
        store(work.score, WIDTH * k, 0)
    baseline = integers(0)
    for k in range(len(ratios.marks)):
        taxa = taxon_block(ratios, k)
        product, left, right, inside = _block_weights(taxa, block)
        turned_left, turned_right, turned_inside = right, left, inside
        if len(turned):
            _, turned_left, turned_right, turned_inside = _block_weights(taxa, turned)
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
        # The same sum either way round, so that the way back leaves out the same taxa.
        own = (left + right + inside) + (turned_left + turned_right + turned_inside)
        scale = everything * (product + own)
        finite = scale < 1e300
        baseline += where(finite, rough_log(scale), 0)
        for gap in range(len(within), -1, -1):
            spanning = ending * beginning
            shared = max(everything - spanning, everything * 1e-14) + spanning * product
            forward = rough_log(shared + inside + ending * left + beginning * right)
            backward = rough_log(
                shared + turned_inside + ending * turned_left + beginning * turned_right
            )
            at = 2 * WIDTH * gap
            store(work.score, at, load(work.score, at) + where(finite, forward, 0))
            at += WIDTH
            store(work.score, at, load(work.score, at) + where(finite, backward, 0))
            if gap == 0:
                break
            ending = load(work.ending, WIDTH * (gap - 1))
            beginning = _next_weight(beginning, taxa, within[np.uint32(gap - 1)])
    _total_scores(n_choices, baseline, work)


@inner
def weigh_end_moves(ratios: Ratios, order: Integers, most: int, work: PlacementWorkspace) -> None:
    """Weigh moving the first k sites of `order`, reversed, to its far end; k ≤ `most` < N / 2.

    `log_weight[k]` gets, up to a constant, Σ over taxa of the log of the weight of their ranges:
    the empty ones, those within either part, and those that span the new joint.
    """
    for k in range(most + 1):
        store(work.score, WIDTH * k, 0)
    baseline, joint = integers(0), WIDTH * (most + 1)
    for block in range(len(ratios.marks)):
        taxa = taxon_block(ratios, block)
        beginning, product, to_end = doubles(1), doubles(1), doubles(0)
        within = doubles(len(order) + 1)
        for t in range(len(order) - 1, -1, -1):
            r = doubles(ratios_at_site(taxa, order[np.uint32(t)]))
            within += beginning * r
            beginning, product = beginning * r + 1, max(product * r, 1e-150)
            to_end += product
            if t <= most:
                store(work.ending, WIDTH * t, within)
                store(work.ending, joint + WIDTH * t, to_end)
        finite, ending, moved = within < 1e150, doubles(0), doubles(0)
        baseline += where(finite, rough_log(within), 0)
        for k in range(most + 1):
            at = WIDTH * k
            weight = load(work.ending, at) + moved + load(work.ending, joint + at) * ending
            store(work.score, at, load(work.score, at) + where(finite, rough_log(weight), 0))
            ending = (ending + 1) * doubles(ratios_at_site(taxa, order[k]))
            moved += ending
    _total_scores(most + 1, baseline, work)


@inline
def _total_scores(count: int, baseline: Lanes, work: PlacementWorkspace) -> None:
    for k in range(count):
        work.log_weight[k] = total(floats(load(work.score, WIDTH * k) - baseline)) * (LOG_2 / 256)
