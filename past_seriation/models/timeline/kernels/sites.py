"""The sites given the taxa, each drawn exactly.

With its effort summed out, a site's log weight in cell t of province k is
Σ w · z · log(factor[k] · f(t)) − (shape + Σ w · z) · log(shape + Σ w · p · factor[k] · f(t)),
where w is a taxon's weight. The first two sums are over its finds, and the last over all taxa
but its missing ones.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.order import PrecedenceLists
from past_seriation.compiled.scalar_math import exp32, log32
from past_seriation.models.timeline.kernels.arithmetic import F, largest
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.state import EFFORT_SHAPE, CurveWorkspace, TimelineState
from past_seriation.models.timeline.kernels.taxa import TINY


@inner
def sum_curves(state: TimelineState, work: CurveWorkspace) -> None:
    """Fill the workspace's `expected` and `log_expected`."""
    shape = math.exp(state.shared[EFFORT_SHAPE])
    for province in range(len(work.expected)):
        expected = work.expected[province]
        for cell in range(len(expected)):
            expected[cell] = 0
        for taxon in range(len(state.centre)):
            level = state.weight[taxon] * state.commonness[taxon] * state.factor[taxon, province]
            curve = work.curve[taxon]
            for cell in range(len(expected)):
                expected[cell] += level * curve[cell]
        for cell in range(len(expected)):
            work.log_expected[province, cell] = math.log(shape + expected[cell])


@inline
def expected_at(finds: Finds, state: TimelineState, work: CurveWorkspace, site: int) -> float:
    """The weighted clumps expected at a site per unit of effort, its missing cells left out."""
    province, cell = state.province[site], int(state.place[site])
    expected = work.expected[province, cell]
    for gap in range(finds.missing_start[site], finds.missing_start[site + 1]):
        taxon = finds.missing_taxon[gap]
        level = state.weight[taxon] * state.commonness[taxon] * state.factor[taxon, province]
        expected -= level * work.curve[taxon, cell]
    return max(0.0, expected)


@inner
def _chances(
    finds: Finds,
    state: TimelineState,
    work: CurveWorkspace,
    site: int,
    shape: float,
    first: int,
    stop: int,
) -> None:
    """Put the site's relative chances for these cells in `work.chance`. `shape` has Σ w · z."""
    n_provinces, n_cells = work.chance.shape
    prior, weight = math.exp(state.shared[EFFORT_SHAPE]), state.weight
    at_finds, own = work.spare[0], work.spare[1]
    for cell in range(n_cells):
        at_finds[cell] = 0
    for find in range(finds.start[site], finds.start[site + 1]):
        taxon = finds.taxon[find]
        clumps, log_curve = F(weight[taxon] * state.clumps[find]), work.log_curve[taxon]
        for cell in range(n_cells):
            at_finds[cell] += clumps * log_curve[cell]
    best = F(-np.inf)
    for province in range(n_provinces):
        chance, log_expected, bonus = work.chance[province], work.log_expected[province], 0.0
        if finds.province[site] >= 0 and finds.province[site] != province:
            continue
        if finds.province[site] < 0:
            for find in range(finds.start[site], finds.start[site + 1]):
                taxon = finds.taxon[find]
                bonus += weight[taxon] * state.clumps[find] * work.log_factor[taxon, province]
        if finds.missing_start[site] < finds.missing_start[site + 1]:
            for cell in range(n_cells):
                own[cell] = work.expected[province, cell]
            for gap in range(finds.missing_start[site], finds.missing_start[site + 1]):
                taxon = finds.missing_taxon[gap]
                level = weight[taxon] * state.commonness[taxon]
                unseen, curve = F(level * state.factor[taxon, province]), work.curve[taxon]
                for cell in range(n_cells):
                    own[cell] -= unseen * curve[cell]
            for cell in range(n_cells):
                own[cell] = log32(F(prior) + (own[cell] if own[cell] > 0 else F(0)))
            log_expected = own
        for cell in range(n_cells):
            chance[cell] = at_finds[cell] + F(bonus) - F(shape) * log_expected[cell]
        best = max(best, largest(chance[first:stop]))
    for province in range(n_provinces):
        chance = work.chance[province]
        if finds.province[site] < 0 or finds.province[site] == province:
            for cell in range(n_cells):
                chance[cell] = exp32(chance[cell] - best)
        else:
            for cell in range(n_cells):
                chance[cell] = 0


@inline
def _limits(
    constraints: PrecedenceLists, state: TimelineState, site: int, n_cells: int
) -> tuple[float, float]:
    low, high = 0.0, n_cells - 1e-9
    for k in range(constraints.older_start[site], constraints.older_start[site + 1]):
        low = max(low, state.place[constraints.older[k]])
    for k in range(constraints.younger_start[site], constraints.younger_start[site + 1]):
        high = min(high, state.place[constraints.younger[k]])
    return low, high


@inner
def _draw_place(
    state: TimelineState,
    work: CurveWorkspace,
    site: int,
    low: float,
    high: float,
    rng: np.random.Generator,
) -> None:
    """Draw a province, and a place from `low` to `high`, by the workspace's `chance`."""
    n_provinces, first, stop, total = len(work.chance), int(low), int(high) + 1, F(0)
    for province in range(n_provinces):
        chance = work.chance[province]
        chance[first] *= min(high, first + 1) - low
        chance[stop - 1] *= high - (stop - 1) if stop - 1 > first else 1.0
        for cell in range(np.uint64(first), np.uint64(stop)):
            total += chance[cell]
    left = F(rng.random() * (1 - 1e-6)) * total
    province, cell = 0, first
    while True:
        left -= work.chance[province, cell]
        if left < 0 or (cell == stop - 1 and province == n_provinces - 1):
            break
        province, cell = (province, cell + 1) if cell < stop - 1 else (province + 1, first)
    start, end = max(low, cell), min(high, cell + 1)
    place = start + rng.random() * (end - start)
    if low < place < high:
        state.place[site], state.province[site] = place, province


@inner
def draw_sites(
    finds: Finds,
    constraints: PrecedenceLists,
    state: TimelineState,
    work: CurveWorkspace,
    rng: np.random.Generator,
    held: bool,
) -> None:
    """Draw each site's place and province, unless they are `held`, and then its effort."""
    prior = math.exp(state.shared[EFFORT_SHAPE])
    for site in range(len(state.place)):
        shape = prior
        for find in range(finds.start[site], finds.start[site + 1]):
            shape += state.weight[finds.taxon[find]] * state.clumps[find]
        low, high = _limits(constraints, state, site, work.chance.shape[1])
        if low < high and not held:
            _chances(finds, state, work, site, shape, int(low), int(high) + 1)
            _draw_place(state, work, site, low, high, rng)
        rate = prior + expected_at(finds, state, work, site)
        state.effort[site] = max(TINY, rng.standard_gamma(shape) / rate)
