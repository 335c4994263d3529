"""The four moves of the order in Puolamäki, Fortelius & Mannila (2006), "Sampling rules".

As printed, moving a site or reversing with one open end can send two limits to the same gap, and
no move then leads back. Metropolis–Hastings needs a way back, so after burn-in those proposals are
refused. In burn-in, which needs no balance, they stand as printed: it is much slower without them.
"""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lanes import (
    WIDTH,
    Lanes,
    floats,
    load,
    store,
    total,
    true_lanes,
    where,
)
from past_seriation.compiled.order import allowed_positions, is_constrained, reverse
from past_seriation.data.occurrences import ABSENT, PRESENT
from past_seriation.models.ranges.kernels.state import Floats, Integers, RangeState, RangeTable


class PaperCells(NamedTuple):
    #: Block of 16 taxa × site × 16, like `RangeTable.found`.
    found: Integers
    #: Per taxon, the log likelihood ratio of alive to dead.
    presence: Floats
    absence: Floats


class PaperProposal(NamedTuple):
    """A proposed state. Of `order`, only the stretch that changes is filled in."""

    order: Integers
    origination: Integers
    extinction: Integers
    #: Whether a move may send two limits to the same gap.
    may_merge: bool


@inline
def log_ratio(cells: PaperCells, block: int, site: int) -> Lanes:
    """log(P(cell | alive) / P(cell | dead)) for 16 taxa at one site; 0 for a missing cell."""
    found = load(cells.found[block], WIDTH * site)
    absent = where(found == ABSENT, load(cells.absence, WIDTH * block), 0)
    return where(found == PRESENT, load(cells.presence, WIDTH * block), absent)


@inner
def move_one_site(
    table: RangeTable,
    cells: PaperCells,
    state: RangeState,
    proposal: PaperProposal,
    rng: np.random.Generator,
) -> None:
    """MOVEONESITE: propose to move a random site to a random position.

    The sites and limits in between shift by one. The proposal is symmetric.
    """
    n_sites = len(state.order)
    old, new = int(rng.random() * n_sites), int(rng.random() * n_sites)
    first, last = allowed_positions(table.constraints, state.rank[:n_sites], state.order[old])
    if new == old or not first <= new <= last:
        return
    start, stop, step = min(old, new), max(old, new) + 1, 1 if new < old else -1
    merging = -1 if proposal.may_merge else old + 1 if new < old else old
    low, high = (start, stop - 1) if new < old else (start + 1, stop)
    for at in range(0, len(state.origination), WIDTH):
        a, b = load(state.origination, at), load(state.extinction, at)
        if true_lanes((a == merging) | (b == merging)) & _real_lanes(table, at):
            return
        store(proposal.origination, at, where((a >= low) & (a <= high), a + step, a))
        store(proposal.extinction, at, where((b >= low) & (b <= high), b + step, b))
    for position in range(start, stop):
        proposal.order[position] = state.order[old if position == new else position - step]
    _metropolis_test(table, cells, state, proposal, start, stop, rng)


@inner
def reverse_sites(
    table: RangeTable,
    cells: PaperCells,
    state: RangeState,
    proposal: PaperProposal,
    start: int,
    stop: int,
    spare_hard_sites: bool,
    rng: np.random.Generator,
) -> None:
    """REVERSE1, or REVERSE2 if the hard sites are to stay where they are.

    It proposes to reverse the positions start … stop − 1, and to mirror each limit g among them to
    start + stop − g. A coin decides for each end whether the limits there are mirrored too.
    """
    if not _reversed_order(table, state, proposal, start, stop, spare_hard_sites):
        return
    low, high = start + (rng.random() < 0.5), stop - (rng.random() < 0.5)
    is_free = proposal.may_merge or low + high == start + stop
    merging = -1 if is_free else start if low > start else stop
    for at in range(0, len(state.origination), WIDTH):
        a, b = load(state.origination, at), load(state.extinction, at)
        if true_lanes((a == merging) | (b == merging)) & _real_lanes(table, at):
            return
        a = where((a >= low) & (a <= high), start + stop - a, a)
        b = where((b >= low) & (b <= high), start + stop - b, b)
        store(proposal.origination, at, min(a, b))
        store(proposal.extinction, at, max(a, b))
    _metropolis_test(table, cells, state, proposal, start, stop, rng)


@inline
def _real_lanes(table: RangeTable, at: int) -> int:
    """A bit for each lane of this block that is a taxon and not padding."""
    return (1 << min(WIDTH, table.found.shape[1] - at)) - 1


@inline
def _reversed_order(
    table: RangeTable,
    state: RangeState,
    proposal: PaperProposal,
    start: int,
    stop: int,
    spare_hard_sites: bool,
) -> bool:
    """Put the reversed stretch in `proposal.order`, and say whether the constraints allow it."""
    constraints, order = table.constraints, proposal.order
    for position in range(start, stop):
        site = order[position] = state.order[position]
        for older in constraints.older[
            constraints.older_start[site] : constraints.older_start[site + 1]
        ]:
            if not spare_hard_sites and state.rank[older] >= start:
                return False
    if not spare_hard_sites:
        reverse(order, start, stop)
        return True
    low, high = start, stop - 1
    while low < high:
        if is_constrained(constraints, order[low]):
            low += 1
        elif is_constrained(constraints, order[high]):
            high -= 1
        else:
            order[low], order[high] = order[high], order[low]
            low, high = low + 1, high - 1
    return True


@inner
def _metropolis_test(
    table: RangeTable,
    cells: PaperCells,
    state: RangeState,
    proposal: PaperProposal,
    start: int,
    stop: int,
    rng: np.random.Generator,
) -> None:
    """Copy the proposal into `state` with probability min(1, its likelihood ratio).

    The log of that ratio is the change in Σ `log_ratio` over the living cells. Nothing outside the
    positions start … stop − 1 has changed.
    """
    log_odds = floats(0)
    for block in range(len(cells.found)):
        at = WIDTH * block
        a, b = load(state.origination, at), load(state.extinction, at)
        new_a, new_b = load(proposal.origination, at), load(proposal.extinction, at)
        for t in range(start, stop):
            after = where((new_a <= t) & (new_b > t), log_ratio(cells, block, proposal.order[t]), 0)
            log_odds += after - where(
                (a <= t) & (b > t), log_ratio(cells, block, state.order[t]), 0
            )
    if total(log_odds) > -rng.standard_exponential():
        for t in range(start, stop):
            state.order[t] = proposal.order[t]
            state.rank[state.order[t]] = t
        for taxon in range(table.found.shape[1]):
            state.origination[taxon] = proposal.origination[taxon]
            state.extinction[taxon] = proposal.extinction[taxon]
