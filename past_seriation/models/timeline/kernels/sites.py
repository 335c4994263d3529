"""The sites given the taxa, each drawn exactly.

With its effort summed out, a site's log weight in cell t of province k is
Σ w · z · log(factor[k] · f(t)) − (shape + Σ w · z) · log(shape + Σ w · p · factor[k] · f(t)),
where w is a taxon's weight. The first two sums are over its finds, and the last over all taxa
but its missing ones.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.order import PrecedenceLists, is_constrained
from past_seriation.compiled.scalar_math import exp32, log32
from past_seriation.models.timeline.kernels.arithmetic import Doubles, F, int64, largest
from past_seriation.models.timeline.kernels.dates import DateTables
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.line import (
    LineWorkspace,
    mean_likelihood,
    place_within_cell,
    time_at,
)
from past_seriation.models.timeline.kernels.state import EFFORT_SHAPE, CurveWorkspace, TimelineState
from past_seriation.models.timeline.kernels.taxa import TINY


@inner
def sum_curves(state: TimelineState, work: CurveWorkspace, weight: Doubles) -> None:
    """Fill the workspace's `expected` and `log_expected`."""
    shape = math.exp(state.shared[EFFORT_SHAPE])
    for province in range(len(work.expected)):
        expected = work.expected[province]
        for cell in range(len(expected)):
            expected[cell] = 0
        for taxon in range(len(state.centre)):
            level = weight[taxon] * state.commonness[taxon] * state.factor[taxon, province]
            curve = work.curve[taxon]
            for cell in range(len(expected)):
                expected[cell] += level * curve[cell]
        for cell in range(len(expected)):
            work.log_expected[province, cell] = math.log(shape + expected[cell])


@inline
def even_out_weights(state: TimelineState, work: CurveWorkspace) -> None:
    """Fill `even_weight` with the one power that leaves a place as unsure as the pooled draws do.

    Weights with a coefficient of variation v multiply the variance of a place by 1 + v². The
    line's scatter must be only what that leaves unexplained. Under the random weights themselves
    it would take in their noise, which pooling then adds a second time.
    """
    total = squares = 0.0
    for weight in state.weight:
        total, squares = total + weight, squares + weight * weight
    mean, mean_square = total / len(state.weight), squares / len(state.weight)
    for taxon in range(len(state.weight)):
        work.even_weight[taxon] = mean**3 / mean_square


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
    weight: Doubles,
    site: int,
    first: int,
    stop: int,
) -> float:
    """Put the site's relative chances for these cells in `work.chance`; return shape + Σ w · z."""
    n_provinces, n_cells = work.chance.shape
    prior = shape = math.exp(state.shared[EFFORT_SHAPE])
    at_finds, own = work.spare[0], work.spare[1]
    for cell in range(n_cells):
        at_finds[cell] = 0
    for find in range(finds.start[site], finds.start[site + 1]):
        taxon = finds.taxon[find]
        clumps, log_curve = F(weight[taxon] * state.clumps[find]), work.log_curve[taxon]
        shape += float(clumps)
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
    return shape


@inner
def chances_of_dated(
    finds: Finds,
    constraints: PrecedenceLists,
    dates: DateTables,
    state: TimelineState,
    work: CurveWorkspace,
    line: LineWorkspace,
    weight: Doubles,
) -> None:
    """Fill the line's `chance` and `is_held`. It leaves the curves summed with these weights."""
    sum_curves(state, work, weight)
    n_provinces, n_cells = work.chance.shape
    for date in range(len(dates.site)):
        site, chance = int64(dates.site[date]), line.chance[date]
        line.is_held[date] = is_constrained(constraints, site)
        _chances(finds, state, work, weight, site, int64(0), n_cells)
        total = F(0)
        for cell in range(n_cells):
            chance[cell] = 0
        for province in range(n_provinces):
            for cell in range(n_cells):
                chance[cell] += work.chance[province, cell]
                total += work.chance[province, cell]
        for cell in range(n_cells):
            chance[cell] /= total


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
def _date_mass(
    dates: DateTables, date: int, state: TimelineState, low: float, high: float, n_cells: int
) -> float:
    """The integral of a date's likelihood over the places from `low` to `high`, within a cell."""
    early, late = time_at(state.knots, low, n_cells), time_at(state.knots, high, n_cells)
    return (high - low) * mean_likelihood(dates, date, int64(state.scatter[0]), early, late)


@inner
def draw_sites(
    finds: Finds,
    constraints: PrecedenceLists,
    dates: DateTables,
    state: TimelineState,
    work: CurveWorkspace,
    line: LineWorkspace,
    rng: np.random.Generator,
    held: bool,
) -> None:
    """Draw each site's place and province, unless they are `held`, and then its effort."""
    n_provinces, n_cells = work.chance.shape
    prior = math.exp(state.shared[EFFORT_SHAPE])
    for site in range(len(state.place)):
        low, high = _limits(constraints, state, site, n_cells)
        if held:
            low = high = state.place[site]
        first, stop, date = int(low), int(high) + 1, int64(dates.date[site])
        shape = _chances(finds, state, work, state.weight, site, first, stop)
        if low < high:
            total = F(0)
            for province in range(n_provinces):
                chance = work.chance[province]
                if date < 0:
                    chance[first] *= min(high, first + 1) - low
                    chance[stop - 1] *= high - (stop - 1) if stop - 1 > first else 1.0
                else:
                    along = line.along[0, dates.kind[date]]
                    for cell in range(np.uint64(first + 1), np.uint64(stop - 1)):
                        chance[cell] *= along[cell]
                    for cell in range(first, stop, max(1, stop - 1 - first)):
                        start, end = max(low, cell), min(high, cell + 1)
                        chance[cell] *= _date_mass(dates, date, state, start, end, n_cells)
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
            if date < 0:
                place = start + rng.random() * (end - start)
            else:
                place = place_within_cell(dates, date, state, start, end, n_cells, rng)
            if low < place < high:
                state.place[site], state.province[site] = place, province
        rate = prior + expected_at(finds, state, work, site)
        state.effort[site] = max(TINY, rng.standard_gamma(shape) / rate)
