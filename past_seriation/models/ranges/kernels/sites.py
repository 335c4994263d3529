"""Taking each site out and putting it back anywhere, by its conditional distribution. O(N) a site.

With the site out, the gaps on its two sides are one. A taxon gives gap g the factor r if g is
inside its range, and 1 + r if g is one of its limits, as the site may then fall on either side.
Empty ranges take no part, and a range that holds only this site travels with it.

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
from past_seriation.compiled.lanes import WIDTH, store
from past_seriation.compiled.order import allowed_positions, is_constrained
from past_seriation.compiled.references import by_reference
from past_seriation.data.occurrences import ABSENT
from past_seriation.models.ranges.kernels.gaps import NEVER, Gaps, draw_gap, gaps_for
from past_seriation.models.ranges.kernels.ratios import Ratios, ratio_at
from past_seriation.models.ranges.kernels.state import (
    ErrorModel,
    Index,
    Integers,
    RangeState,
    RangeTable,
)
from past_seriation.models.ranges.kernels.tether import Tether, add_pull

_END = -1


@by_reference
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
    gaps: Gaps


def site_workspace(table: RangeTable) -> SiteWorkspace:
    n_sites, n_taxa = table.found.shape
    order, rank, first_limit = np.zeros((3, n_sites + 1), np.int32)
    follower, next_limit, loose = np.zeros((3, 2 * n_taxa), np.int32)
    return SiteWorkspace(order, rank, follower, first_limit, next_limit, loose, gaps_for(n_sites))


@inner
def move_sites(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    sites: Integers,
    work: SiteWorkspace,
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
    _tie_limits(ratios, state, work, tether)
    mean_factor = ratios.taxon_factor.sum() / n_taxa
    site_factor, at_limit = math.nan, 0.0
    for turn in range(len(sites)):
        site = np.uint32(sites[turn])
        if ratios.site_factor[site] != site_factor:
            site_factor = ratios.site_factor[site]
            at_limit = abs(site_factor * mean_factor) / 2
            at_limit += math.log1p(math.exp(-2 * at_limit))
        old = np.intp(work.rank[site]).item()
        first, last = allowed_positions(table.constraints, work.rank[:n_sites], sites[turn])
        n_carried = _take_out(work, old)
        _add_listed_cells(table, ratios, work, site, at_limit)
        if pull:
            add_pull(tether, site, pull, work.gaps.steps)
        is_bounded = is_constrained(table.constraints, sites[turn])
        gap = draw_gap(work.gaps, site_factor, at_limit, first, last + 1, is_bounded, rng)
        if table.error_model != ErrorModel.SHARED and gap != old + 1:
            odds = _weight_correction(table, ratios, work, site, gap, at_limit)
            odds /= _weight_correction(table, ratios, work, site, old + 1, at_limit)
            if odds < 1 and rng.random() >= odds:
                gap = old + 1
        _put_in(ratios, work, tether, site, gap, n_carried, rng)
    for position in range(n_sites):
        state.order[position], state.rank[position] = work.order[position], work.rank[position]
    for taxon in range(n_taxa):
        start, stop = _range_of(work, np.uint32(taxon))
        if start < stop:
            state.origination[taxon], state.extinction[taxon] = start, stop


@inline
def _range_of(work: SiteWorkspace, taxon: Index) -> tuple[Index, Index]:
    """The gaps at which a taxon begins and ends."""
    start, stop = work.follower[np.uint32(2 * taxon)], work.follower[np.uint32(2 * taxon + 1)]
    return np.uint32(work.rank[np.uint32(start)]), np.uint32(work.rank[np.uint32(stop)])


@inline
def _tie(work: SiteWorkspace, limit: Index, site: Index) -> None:
    work.follower[limit], work.next_limit[limit] = site, work.first_limit[site]
    work.first_limit[site] = limit


@inline
def _tie_limits(ratios: Ratios, state: RangeState, work: SiteWorkspace, tether: Tether) -> None:
    """Fill the workspace and `tether.along` from the state."""
    n_sites, gaps, slot = len(state.order), work.gaps, work.gaps.slot
    for at in range(0, len(slot), WIDTH):
        store(gaps.living, at, 0)
        store(gaps.limits, at, NEVER)
    for position in range(n_sites + 1):
        site = np.uint32(state.order[position] if position < n_sites else n_sites)
        work.order[position], work.rank[site], work.first_limit[site] = site, position, _END
        gaps.limits[slot[position]], tether.along[slot[position + 1]] = 0, tether.anchor[site]
    for taxon in range(len(work.follower) // 2):
        start, stop = np.uint32(state.origination[taxon]), np.uint32(state.extinction[taxon])
        work.follower[2 * taxon] = work.follower[2 * taxon + 1] = n_sites
        if start < stop:
            _tie(work, np.uint32(2 * taxon), np.uint32(work.order[start]))
            _tie(work, np.uint32(2 * taxon + 1), np.uint32(work.order[stop]))
            gaps.limits[slot[start]] += np.float32(1)
            gaps.limits[slot[stop]] += np.float32(1)
            gaps.living[slot[start + np.uint32(1)]] += ratios.taxon_factor[taxon]
            gaps.living[slot[stop + np.uint32(1)]] -= ratios.taxon_factor[taxon]
    living = np.float32(0)
    for position in range(n_sites):
        living = gaps.living[slot[position + 1]] = living + gaps.living[slot[position + 1]]
    gaps.living[slot[n_sites + 1]] = 0


@inline
def _take_out(work: SiteWorkspace, position: int) -> int:
    """Merge the gap before this position into the one after. Returns how many limits are carried.

    Nothing is shifted yet: the first gap stays, with no weight.
    """
    follower, n_loose, n_carried = np.uint32(work.order[position + 1]), 0, 0
    for side in range(2):
        site = np.uint32(work.order[np.uint32(position + side)])
        limit, work.first_limit[site] = work.first_limit[site], _END
        while limit != _END:
            work.loose[np.uint32(n_loose)], work.follower[np.uint32(limit)] = limit, follower
            limit, n_loose = work.next_limit[np.uint32(limit)], n_loose + 1
    for k in range(n_loose):
        limit = work.loose[k]
        if work.follower[np.uint32(limit ^ 1)] == follower:
            work.loose[n_carried], n_carried = limit, n_carried + 1
        else:
            _tie(work, np.uint32(limit), follower)
    gaps, before, after = work.gaps, work.gaps.slot[position], work.gaps.slot[position + 1]
    gaps.limits[before], gaps.limits[after] = NEVER, n_loose - n_carried
    gaps.living[after] = gaps.living[before]
    return n_carried


@inline
def _add_listed_cells(
    table: RangeTable,
    ratios: Ratios,
    work: SiteWorkspace,
    site: Index,
    at_limit: float,
) -> None:
    """Add to the gaps' `steps` the corrections for the site's presences and missing cells.

    The totals treat every cell as an absence. Each listed cell's true log factor replaces that,
    both inside its taxon's range and at the two limits.
    """
    steps, slot, site_factor = work.gaps.steps, work.gaps.slot, ratios.site_factor[site]
    for kind in range(2):
        for at in range(table.cell_start[kind, site], table.cell_start[kind, site + 1]):
            cell = np.uint32(at)
            taxon = np.uint32(table.cell_taxon[cell])
            start, stop = _range_of(work, taxon)
            if start < stop:
                assumed = site_factor * ratios.taxon_factor[taxon]
                inside = ratios.cell_log[cell] + assumed
                edge = (
                    ratios.cell_log_either[cell] - np.float32(at_limit) + assumed * np.float32(0.5)
                )
                # Both cells are read before either is written, so that neither read waits.
                here, after = slot[start], slot[start + np.uint32(1)]
                steps[here], steps[after] = steps[here] + edge, steps[after] + (inside - edge)
                here, after = slot[stop], slot[stop + np.uint32(1)]
                steps[here], steps[after] = steps[here] + (edge - inside), steps[after] - edge


@inline
def _weight_correction(
    table: RangeTable, ratios: Ratios, work: SiteWorkspace, site: Index, gap: int, at_limit: float
) -> float:
    """The gap's true weight over the one that it was drawn with.

    That is Π (1 + r) / (√r · exp(at_limit)) over the site's absent taxa with a limit at the gap.
    """
    correction, limit = 1.0, work.first_limit[work.order[gap]]
    assumed = math.exp(at_limit) if limit != _END else 1.0
    while limit != _END:
        taxon = np.uint32(limit >> 1)
        if table.found[site, taxon] == ABSENT:
            ratio = ratio_at(ratios, site, taxon)
            correction *= (1 + ratio) / (math.sqrt(ratio) * assumed)
        limit = work.next_limit[np.uint32(limit)]
    return correction


@inline
def _put_in(
    ratios: Ratios,
    work: SiteWorkspace,
    tether: Tether,
    site: Index,
    gap: int,
    n_carried: int,
    rng: np.random.Generator,
) -> None:
    """Insert the site at this gap, share out the limits there, and shift the sites in between.

    A taxon with a limit at the gap is alive at the site with probability r / (1 + r).
    """
    gaps, slot = work.gaps, work.gaps.slot
    follower, living, before, after = np.uint32(work.order[gap]), gaps.living[slot[gap]], 0, 0
    limit, work.first_limit[follower] = work.first_limit[follower], _END
    while limit != _END:
        own, taxon, ends = np.uint32(limit), np.uint32(limit >> 1), limit & 1
        limit, ratio = work.next_limit[own], ratio_at(ratios, site, taxon)
        alive = int(rng.random() * (1 + ratio) < ratio)
        follows = int(alive == ends)
        _tie(work, own, follower if follows else site)
        living += np.float32(alive - ends) * ratios.taxon_factor[taxon]
        before, after = before + 1 - follows, after + follows
    for k in range(n_carried):
        own = np.uint32(work.loose[k])
        _tie(work, own, follower if own & 1 else site)
        living += np.float32(own & 1) * ratios.taxon_factor[own >> 1]
    old = work.rank[site]
    new, step = (gap - 1, 1) if gap > old else (gap, -1)
    for position in range(old, new, step):
        at, source = np.uint32(position), np.uint32(position + step)
        moved = work.order[at] = work.order[source]
        work.rank[np.uint32(moved)], gaps.limits[slot[at]] = position, gaps.limits[slot[source]]
        at, source = slot[at + np.uint32(1)], slot[source + np.uint32(1)]
        gaps.living[at], tether.along[at] = gaps.living[source], tether.along[source]
    work.order[new], work.rank[site], gaps.limits[slot[new]] = site, new, before + n_carried // 2
    at = slot[new + 1]
    gaps.limits[at], gaps.living[at] = after + n_carried // 2, living
    tether.along[at] = tether.anchor[site]
