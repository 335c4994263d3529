"""Taking each site out and putting it back anywhere, by its conditional distribution. O(N + M).

With the site out, limits name the gaps 0 … N − 1. A taxon gives gap g the factor r if g is inside
its range, and 1 + r if g is one of its limits, as the site may then fall on either side. Empty
ranges take no part, and a range that holds only this site travels with it.

Nearly all cells are absences, whose log r is −site factor × taxon factor. So running totals per
gap give their share for any site, and only the listed cells are added one by one. At a limit the
totals treat each taxon as an average one. That is exact for shared rates; otherwise a
Metropolis–Hastings test corrects it.
"""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import exp, running_sum
from past_seriation.compiled.lanes import (
    WIDTH,
    counting,
    floats,
    integers,
    lane,
    largest,
    load,
    padded,
    store,
    total,
    trailing_zeros,
    true_lanes,
    where,
)
from past_seriation.compiled.order import allowed_positions
from past_seriation.data.occurrences import ABSENT
from past_seriation.models.ranges.kernels.ratios import Ratios, ratio_at
from past_seriation.models.ranges.kernels.state import (
    ErrorModel,
    Floats,
    Integers,
    RangeState,
    RangeTable,
    aligned,
)
from past_seriation.models.ranges.kernels.tether import Tether, add_pull, distance_from_anchor


class SiteWorkspace(NamedTuple):
    """Totals along the order, kept up to date as sites are taken out and put back."""

    #: At t + 1, the sum of the factors of the taxa alive at position t; 0 beyond both ends.
    living: Floats
    #: Per gap, how many ranges begin or end there.
    limits: Floats
    #: The listed cells' share of the log weight, as differences; then each gap's weight.
    steps: Floats
    weight: Floats
    #: The taxa whose range is just the site that is out.
    carried: Integers


def site_workspace(table: RangeTable) -> SiteWorkspace:
    n_sites, n_taxa = table.found.shape
    living, limits, steps, weight = (aligned((padded(n_sites + 2),), np.float32) for _ in range(4))
    return SiteWorkspace(living, limits, steps, weight, carried=np.zeros(n_taxa, np.int32))


@inner
def move_sites(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    sites: Integers,
    gaps: SiteWorkspace,
    tether: Tether,
    pull: float,
    rng: np.random.Generator,
) -> None:
    """Redraw the position of each of `sites` in turn, together with the limits next to it.

    P(gap g) ∝ Π r over the ranges that span g × Π (1 + r) over those with a limit at g, among the
    gaps that the constraints allow. `at_limit` is log((1 + r) / √r) for an absence of the average
    taxon. `pull` is the tether's strength. `state` is updated in place.
    """
    n_sites, n_taxa = table.found.shape
    _count_limits(ratios, state, gaps)
    if pull:
        distance_from_anchor(tether, state.order)
    mean_factor = ratios.taxon_factor.sum() / n_taxa
    site_factor, at_limit = math.nan, 0.0
    for turn in range(len(sites)):
        site = np.intp(sites[turn]).item()
        if ratios.site_factor[site] != site_factor:
            site_factor = ratios.site_factor[site]
            at_limit = abs(site_factor * mean_factor) / 2
            at_limit += math.log1p(math.exp(-2 * at_limit))
        old = np.intp(state.rank[site]).item()
        first, last = allowed_positions(table.constraints, state.rank[:n_sites], site)
        n_carried = _take_out(state, gaps, old)
        _add_listed_cells(table, ratios, state, gaps, site, at_limit)
        if pull:
            _close_up(tether.along, n_sites, old)
            add_pull(tether, site, n_sites, pull, gaps.steps)
        new = _draw_gap(gaps, n_sites, site_factor, at_limit, first, last, rng)
        if table.error_model != ErrorModel.SHARED and new != old:
            odds = _weight_correction(table, ratios, state, site, new, at_limit)
            if rng.random() * _weight_correction(table, ratios, state, site, old, at_limit) >= odds:
                new = old
        _put_in(ratios, state, gaps, site, new, n_carried, rng)
        if pull:
            _open_up(tether.along, n_sites, new, tether.anchor[site])
    for site in range(n_sites):
        state.order[state.rank[site]] = site


@inline
def _count_limits(ratios: Ratios, state: RangeState, gaps: SiteWorkspace) -> None:
    """Fill `gaps.limits` and `gaps.living` from the ranges."""
    for at in range(0, len(gaps.living), WIDTH):
        store(gaps.living, at, 0)
        store(gaps.limits, at, 0)
    for taxon in range(len(state.origination)):
        start, stop = state.origination[taxon], state.extinction[taxon]
        if start < stop:
            gaps.limits[start] += 1
            gaps.limits[stop] += 1
            gaps.living[start + 1] += ratios.taxon_factor[taxon]
            gaps.living[stop + 1] -= ratios.taxon_factor[taxon]
    for position in range(len(state.order)):
        gaps.living[position + 1] += gaps.living[position]
    gaps.living[len(state.order) + 1] = 0


@inline
def _take_out(state: RangeState, gaps: SiteWorkspace, position: int) -> int:
    """Close up the limits and totals over this position. Returns how many taxa are carried."""
    n_carried = 0
    for at in range(0, len(state.origination), WIDTH):
        start, stop = load(state.origination, at), load(state.extinction, at)
        lives = start < stop
        alone = true_lanes((start == position) & (stop == position + 1))
        store(state.origination, at, start - integers(lives & (start > position)))
        store(state.extinction, at, stop - integers(lives & (stop > position)))
        while alone:
            gaps.carried[n_carried] = at + trailing_zeros(alone)
            n_carried += 1
            alone &= alone - 1
    merged = gaps.limits[position] + gaps.limits[position + 1] - 2 * n_carried
    for at in range(position & -WIDTH, len(state.order) + 2, WIDTH):
        index = counting() + at
        limits = where(index > position, load(gaps.limits, at + 1), load(gaps.limits, at))
        store(gaps.limits, at, where(index == position, merged, limits))
    _close_up(gaps.living, len(state.order), position)
    return n_carried


@inline
def _close_up(values: Floats, n_sites: int, position: int) -> None:
    """Drop this position's value from an array that holds position t at t + 1."""
    for at in range(position & -WIDTH, n_sites + 2, WIDTH):
        store(values, at, where(counting() + at > position, load(values, at + 1), load(values, at)))


@inline
def _open_up(values: Floats, n_sites: int, position: int, value: float) -> None:
    """The reverse of `_close_up`, with this value at the position."""
    for at in range(n_sites & -WIDTH, position - WIDTH, -WIDTH):
        index = counting() + at
        moved = where(index > position, load(values, at - 1), load(values, at))
        store(values, at, where(index == position + 1, value, moved))


@inline
def _add_listed_cells(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    gaps: SiteWorkspace,
    site: int,
    at_limit: float,
) -> None:
    """Add to `gaps.steps` the corrections for the site's presences and missing cells.

    The totals treat every cell as an absence. Each listed cell's true log factor replaces that,
    both inside its taxon's range and at the two limits.
    """
    for kind in range(2):
        for cell in range(table.cell_start[kind, site], table.cell_start[kind, site + 1]):
            taxon = np.uint32(table.cell_taxon[cell])
            start, stop = np.uint32(state.origination[taxon]), np.uint32(state.extinction[taxon])
            if start < stop:
                assumed = ratios.site_factor[site] * ratios.taxon_factor[taxon]
                inside = ratios.cell_log[cell] + assumed
                edge = (
                    ratios.cell_log_either[cell] - np.float32(at_limit) + assumed * np.float32(0.5)
                )
                gaps.steps[start] += edge
                gaps.steps[start + np.uint32(1)] += inside - edge
                gaps.steps[stop] += edge - inside
                gaps.steps[stop + np.uint32(1)] -= edge


@inline
def _draw_gap(
    gaps: SiteWorkspace,
    n_sites: int,
    site_factor: float,
    at_limit: float,
    first: int,
    last: int,
    rng: np.random.Generator,
) -> int:
    """Draw a gap from first to last by its weight, and clear `gaps.steps`.

    log weight[g] = Σ steps[0 … g] + limits[g] · at_limit
                    − site_factor · (living[g] + living[g + 1]) / 2
    """
    listed, highest = np.float32(0), floats(-1e30)
    for at in range(0, n_sites + 1, WIDTH):
        steps = running_sum(load(gaps.steps, at))
        store(gaps.steps, at, 0)
        living = load(gaps.living, at) + load(gaps.living, at + 1)
        weight = steps + listed + load(gaps.limits, at) * at_limit - living * (site_factor / 2)
        listed += lane(steps, WIDTH - 1)
        index = counting() + at
        weight = where((index >= first) & (index <= last), weight, -1e30)
        store(gaps.weight, at, weight)
        highest = max(highest, weight)
    # Each lane sums its own column of gaps; a lane is chosen first, then a gap within it.
    peak, begin, columns = largest(highest), first & -WIDTH, floats(0)
    for at in range(begin, last + 1, WIDTH):
        below_peak = load(gaps.weight, at) - peak
        matters = below_peak > -25
        if true_lanes(matters):
            columns += where(matters, exp(below_peak), 0)
        store(gaps.weight, at, columns)
    across = running_sum(columns)
    reached = (across >= (1 - rng.random()) * lane(across, WIDTH - 1)) & (columns > 0)
    # Rounding can leave the target just past the last lane that has any weight.
    column = trailing_zeros(true_lanes(reached) or true_lanes(columns == largest(columns)))
    target = np.float32((1 - rng.random()) * lane(columns, column))
    gap = begin + column
    for at in range(begin + column, last + 1, WIDTH):
        gap += WIDTH * (gaps.weight[np.uint32(at)] < target)
    return gap


@inline
def _weight_correction(
    table: RangeTable, ratios: Ratios, state: RangeState, site: int, gap: int, at_limit: float
) -> float:
    """The gap's true weight over the one that it was drawn with.

    That is Π (1 + r) / (√r · exp(at_limit)) over the site's absent taxa with a limit at the gap.
    """
    correction, assumed = 1.0, math.exp(at_limit)
    for at in range(0, len(state.origination), WIDTH):
        start, stop = load(state.origination, at), load(state.extinction, at)
        touching = true_lanes((start < stop) & ((start == gap) | (stop == gap)))
        while touching:
            taxon = at + trailing_zeros(touching)
            touching &= touching - 1
            if table.found[site, taxon] == ABSENT:
                ratio = ratio_at(ratios, site, taxon)
                correction *= (1 + ratio) / (math.sqrt(ratio) * assumed)
    return correction


@inline
def _put_in(
    ratios: Ratios,
    state: RangeState,
    gaps: SiteWorkspace,
    site: int,
    gap: int,
    n_carried: int,
    rng: np.random.Generator,
) -> None:
    """Insert the site at this gap, and update the ranks, ranges and totals.

    A taxon with a limit at the gap is alive at the site with probability r / (1 + r).
    """
    spanning, living = floats(0), 0.0
    before = after = n_carried
    for at in range(0, len(state.origination), WIDTH):
        start, stop = load(state.origination, at), load(state.extinction, at)
        lives = start < stop
        spanning += where((start < gap) & (stop > gap), load(ratios.taxon_factor, at), 0)
        touching = true_lanes(lives & ((start == gap) | (stop == gap)))
        late = 0
        while touching:
            k = trailing_zeros(touching)
            touching &= touching - 1
            ratio = ratio_at(ratios, site, at + k)
            alive = rng.random() * (1 + ratio) < ratio
            follows = alive != (state.origination[at + k] == gap)
            living += alive * ratios.taxon_factor[at + k]
            late |= follows << k
            before, after = before + 1 - follows, after + follows
        # A limit at the gap that falls after the site moves up with those above it.
        level = gap - ((integers(late) >> counting()) & 1)
        store(state.origination, at, start + integers(lives & (start > level)))
        store(state.extinction, at, stop + integers(lives & (stop > level)))
    for taxon in gaps.carried[:n_carried]:
        state.origination[taxon], state.extinction[taxon] = gap, gap + 1
        living += ratios.taxon_factor[taxon]
    _open_gap(gaps, len(state.order), gap, before, after, living + total(spanning))
    old = state.rank[site]
    for at in range(0, len(state.rank), WIDTH):
        rank = load(state.rank, at)
        rank -= integers(rank > old)
        store(state.rank, at, where(counting() + at == site, gap, rank + integers(rank >= gap)))


@inline
def _open_gap(
    gaps: SiteWorkspace, n_sites: int, gap: int, before: int, after: int, living: float
) -> None:
    """Split this gap of the totals in two, around the inserted site.

    `before` and `after` count the limits on its two sides, and `living` sums the factors of the
    taxa that are alive at it.
    """
    for at in range(n_sites & -WIDTH, gap - WIDTH, -WIDTH):
        index = counting() + at
        limits = where(index > gap, load(gaps.limits, at - 1), load(gaps.limits, at))
        store(gaps.limits, at, where(index == gap, before, where(index == gap + 1, after, limits)))
    _open_up(gaps.living, n_sites, gap, living)
