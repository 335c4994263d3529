"""Taking each site out and putting it back anywhere, by its conditional distribution. O(N) a site.

With the site out, the gaps on its two sides are one. A taxon gives gap g the factor r if g is inside
its range, and 1 + r if g is one of its limits, as the site may then fall on either side. Empty
ranges take no part, and a range that holds only this site travels with it.

Each limit is tied to the site that follows it. So a move touches only the limits at the two gaps
concerned, and the positions between them.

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
    lane,
    largest,
    load,
    padded,
    store,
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
    Index,
    Integers,
    RangeState,
    RangeTable,
    aligned,
)
from past_seriation.models.ranges.kernels.tether import Tether, add_pull, follow_order

_END, _NEVER = -1, -1e30


class SiteWorkspace(NamedTuple):
    """The order and the ranges as the moves keep them. Site N stands after the youngest.

    Limit 2m is taxon m's origination, and limit 2m + 1 its extinction.
    """

    order: Integers
    rank: Integers
    #: Per limit, the site that follows it. Both limits of an empty range have site N.
    follower: Integers
    #: Linked lists of the limits that each site follows.
    first_limit: Integers
    next_limit: Integers
    #: The limits beside the site that is out; then those that travel with it.
    loose: Integers
    #: At t + 1, the sum of the factors of the taxa alive at position t; 0 beyond both ends.
    living: Floats
    #: Per gap, how many ranges begin or end there.
    limits: Floats
    #: The listed cells' share of the log weight, as differences; then each gap's weight.
    steps: Floats
    weight: Floats


def site_workspace(table: RangeTable) -> SiteWorkspace:
    n_sites, n_taxa = table.found.shape
    order, rank, first_limit = np.zeros((3, n_sites + 1), np.int32)
    follower, next_limit, loose = np.zeros((3, 2 * n_taxa), np.int32)
    living, limits, steps, weight = (aligned((padded(n_sites + 2),), np.float32) for _ in range(4))
    return SiteWorkspace(
        order, rank, follower, first_limit, next_limit, loose, living, limits, steps, weight
    )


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
    _tie_limits(ratios, state, gaps)
    if pull:
        follow_order(tether, state.order)
    mean_factor = ratios.taxon_factor.sum() / n_taxa
    site_factor, at_limit = math.nan, 0.0
    for turn in range(len(sites)):
        site = np.uint32(sites[turn])
        if ratios.site_factor[site] != site_factor:
            site_factor = ratios.site_factor[site]
            at_limit = abs(site_factor * mean_factor) / 2
            at_limit += math.log1p(math.exp(-2 * at_limit))
        old = np.intp(gaps.rank[site]).item()
        first, last = allowed_positions(table.constraints, gaps.rank[:n_sites], site)
        n_carried = _take_out(gaps, old)
        _add_listed_cells(table, ratios, gaps, site, at_limit)
        if pull:
            add_pull(tether, site, n_sites, pull, gaps.steps)
        gap = _draw_gap(gaps, n_sites, site_factor, at_limit, first, last + 1, rng)
        if table.error_model != ErrorModel.SHARED and gap != old + 1:
            odds = _weight_correction(table, ratios, gaps, site, gap, at_limit)
            odds /= _weight_correction(table, ratios, gaps, site, old + 1, at_limit)
            if odds < 1 and rng.random() >= odds:
                gap = old + 1
        _put_in(ratios, gaps, tether, site, gap, n_carried, rng)
    for position in range(n_sites):
        state.order[position], state.rank[position] = gaps.order[position], gaps.rank[position]
    for taxon in range(n_taxa):
        start, stop = _range_of(gaps, np.uint32(taxon))
        if start < stop:
            state.origination[taxon], state.extinction[taxon] = start, stop


@inline
def _range_of(gaps: SiteWorkspace, taxon: Index) -> tuple[Index, Index]:
    """The gaps at which a taxon begins and ends."""
    start, stop = gaps.follower[np.uint32(2 * taxon)], gaps.follower[np.uint32(2 * taxon + 1)]
    return np.uint32(gaps.rank[np.uint32(start)]), np.uint32(gaps.rank[np.uint32(stop)])


@inline
def _tie(gaps: SiteWorkspace, limit: Index, site: Index) -> None:
    gaps.follower[limit], gaps.next_limit[limit] = site, gaps.first_limit[site]
    gaps.first_limit[site] = limit


@inline
def _tie_limits(ratios: Ratios, state: RangeState, gaps: SiteWorkspace) -> None:
    """Fill the workspace from the state."""
    n_sites = len(state.order)
    for at in range(0, len(gaps.living), WIDTH):
        store(gaps.living, at, 0)
        store(gaps.limits, at, 0)
    for position in range(n_sites + 1):
        site = state.order[position] if position < n_sites else n_sites
        gaps.order[position], gaps.rank[site], gaps.first_limit[site] = site, position, _END
    for limit in range(len(gaps.follower)):
        taxon, gaps.follower[limit] = limit >> 1, n_sites
        if state.origination[taxon] < state.extinction[taxon]:
            gap = state.extinction[taxon] if limit & 1 else state.origination[taxon]
            _tie(gaps, np.uint32(limit), np.uint32(gaps.order[gap]))
            gaps.limits[gap] += 1
            gaps.living[gap + 1] += ratios.taxon_factor[taxon] * (1 - 2 * (limit & 1))
    for position in range(n_sites):
        gaps.living[position + 1] += gaps.living[position]
    gaps.living[n_sites + 1] = 0


@inline
def _take_out(gaps: SiteWorkspace, position: int) -> int:
    """Merge the gap before this position into the one after. Returns how many limits are carried.

    Nothing is shifted yet: the first gap stays, with no weight.
    """
    follower, n_loose, n_carried = np.uint32(gaps.order[position + 1]), 0, 0
    for side in range(2):
        site = np.uint32(gaps.order[np.uint32(position + side)])
        limit, gaps.first_limit[site] = gaps.first_limit[site], _END
        while limit != _END:
            gaps.loose[np.uint32(n_loose)], gaps.follower[np.uint32(limit)] = limit, follower
            limit, n_loose = gaps.next_limit[np.uint32(limit)], n_loose + 1
    for k in range(n_loose):
        limit = gaps.loose[k]
        if gaps.follower[np.uint32(limit ^ 1)] == follower:
            gaps.loose[n_carried], n_carried = limit, n_carried + 1
        else:
            _tie(gaps, np.uint32(limit), follower)
    gaps.limits[position], gaps.limits[position + 1] = _NEVER, n_loose - n_carried
    gaps.living[position + 1] = gaps.living[position]
    return n_carried


@inline
def _add_listed_cells(
    table: RangeTable,
    ratios: Ratios,
    gaps: SiteWorkspace,
    site: Index,
    at_limit: float,
) -> None:
    """Add to `gaps.steps` the corrections for the site's presences and missing cells.

    The totals treat every cell as an absence. Each listed cell's true log factor replaces that,
    both inside its taxon's range and at the two limits.
    """
    for kind in range(2):
        for cell in range(table.cell_start[kind, site], table.cell_start[kind, site + 1]):
            taxon = np.uint32(table.cell_taxon[cell])
            start, stop = _range_of(gaps, taxon)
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
    listed, highest = np.float32(0), floats(_NEVER)
    for at in range(0, n_sites + 1, WIDTH):
        steps = running_sum(load(gaps.steps, at))
        store(gaps.steps, at, 0)
        living = load(gaps.living, at) + load(gaps.living, at + 1)
        weight = steps + listed + load(gaps.limits, at) * at_limit - living * (site_factor / 2)
        listed += lane(steps, WIDTH - 1)
        index = counting() + at
        weight = where((index >= first) & (index <= last), weight, _NEVER)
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
    table: RangeTable, ratios: Ratios, gaps: SiteWorkspace, site: Index, gap: int, at_limit: float
) -> float:
    """The gap's true weight over the one that it was drawn with.

    That is Π (1 + r) / (√r · exp(at_limit)) over the site's absent taxa with a limit at the gap.
    """
    correction, limit = 1.0, gaps.first_limit[gaps.order[gap]]
    assumed = math.exp(at_limit) if limit != _END else 1.0
    while limit != _END:
        taxon = np.uint32(limit >> 1)
        if table.found[site, taxon] == ABSENT:
            ratio = ratio_at(ratios, site, taxon)
            correction *= (1 + ratio) / (math.sqrt(ratio) * assumed)
        limit = gaps.next_limit[np.uint32(limit)]
    return correction


@inline
def _put_in(
    ratios: Ratios,
    gaps: SiteWorkspace,
    tether: Tether,
    site: Index,
    gap: int,
    n_carried: int,
    rng: np.random.Generator,
) -> None:
    """Insert the site at this gap, share out the limits there, and shift the sites in between.

    A taxon with a limit at the gap is alive at the site with probability r / (1 + r).
    """
    follower, living, before, after = np.uint32(gaps.order[gap]), gaps.living[gap], 0, 0
    limit, gaps.first_limit[follower] = gaps.first_limit[follower], _END
    while limit != _END:
        own, taxon, ends = np.uint32(limit), np.uint32(limit >> 1), limit & 1
        limit, ratio = gaps.next_limit[own], ratio_at(ratios, site, taxon)
        alive = np.intp(rng.random() * (1 + ratio) < ratio)
        follows = np.intp(alive == ends)
        _tie(gaps, own, follower if follows else site)
        living += np.float32(alive - ends) * ratios.taxon_factor[taxon]
        before, after = before + 1 - follows, after + follows
    for k in range(n_carried):
        own = np.uint32(gaps.loose[k])
        _tie(gaps, own, follower if own & 1 else site)
        living += np.float32(own & 1) * ratios.taxon_factor[own >> 1]
    old = gaps.rank[site]
    new, step = (gap - 1, 1) if gap > old else (gap, -1)
    for position in range(old, new, step):
        at, source = np.uint32(position), np.uint32(position + step)
        moved = gaps.order[at] = gaps.order[source]
        gaps.rank[np.uint32(moved)], gaps.limits[at] = position, gaps.limits[source]
        gaps.living[at + np.uint32(1)] = gaps.living[source + np.uint32(1)]
        tether.along[at + np.uint32(1)] = tether.along[source + np.uint32(1)]
    gaps.order[new], gaps.rank[site], gaps.living[new + 1] = site, new, living
    gaps.limits[new], gaps.limits[new + 1] = before + n_carried // 2, after + n_carried // 2
    tether.along[new + 1] = tether.anchor[site]
