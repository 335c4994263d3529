"""Moving and reversing whole stretches of the order, which single sites cannot do one by one.

A stretch that holds together is bounded by gaps where many ranges begin or end, or that few ranges
span, so cuts are drawn in favour of such gaps. The ranges are summed out to score the move and then
drawn afresh. The Metropolis–Hastings test allows for the chance of the same cuts on the way back.
A block with constraints inside it turns round all but its constrained sites.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import exp, running_sum
from past_seriation.compiled.lanes import (
    WIDTH,
    copy,
    counting,
    floats,
    lane,
    largest,
    load,
    store,
    total,
    where,
)
from past_seriation.compiled.order import is_constrained, reverse, reverse_within_constraints
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.limits import LimitWorkspace, draw_ranges
from past_seriation.models.ranges.kernels.placements import (
    PlacementWorkspace,
    placement_workspace,
    weigh_end_moves,
    weigh_placements,
)
from past_seriation.models.ranges.kernels.ratios import Ratios
from past_seriation.models.ranges.kernels.state import (
    Floats,
    Integers,
    RangeState,
    RangeTable,
    aligned,
    rank_from_order,
)

# The constants of `_weigh_cuts`. Without the cap, the two ends would get most of the cuts.
_CUT_BASE, _CUT_CAP, _FEW_TAXA_BONUS = 0.3, 8.0, 1.2
# The second cut's chance falls as 1 / (distance + this), so that all scales get tried.
_NEAR = 4.0
# On a long table most proposals stay within a window. Distant places are seldom accepted, and
# weighing them all overflows the processor's cache.
_WINDOW, _FAR_CHANCE = 1000, 0.25
# For a plain 0, numba would compile a second copy of the function that it is passed to.
_FIRST = cast(int, np.intp(0))


@by_reference
class BlockWorkspace(NamedTuple):
    placements: PlacementWorkspace
    #: How many gaps a window has.
    window: int
    #: Per gap, its proposal weight as a cut.
    cut_weight: Floats
    #: The unnormalised chances of a choice among gaps or placements.
    chance: Floats
    #: The block the other way round, the order without it, and the state to go back to.
    turned: Integers
    rest: Integers
    order: Integers
    origination: Integers
    extinction: Integers


def block_workspace(table: RangeTable) -> BlockWorkspace:
    n_sites, n_taxa = table.found.shape
    return BlockWorkspace(
        placement_workspace(table),
        _WINDOW,
        *(aligned((2 * n_sites + 2 * WIDTH,), np.float32) for _ in range(2)),
        *(aligned((count,), np.int32) for count in (n_sites, n_sites, n_sites, n_taxa, n_taxa)),
    )


@inner
def move_block(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    log_weight: float,
    work: BlockWorkspace,
    endings: LimitWorkspace,
    rng: np.random.Generator,
) -> float:
    """One Metropolis–Hastings move of a block of sites to a new place, either way round.

    The acceptance ratio is W(new order) / W(old order) × q(back) / q(forth). W is the tempered
    likelihood with the ranges summed out, and q the chance of the two cuts and the placement. It
    takes and returns log W, as `draw_ranges` gives it. `state` is updated in place.
    """
    n_sites = len(state.order)
    _weigh_cuts(state, work)
    one = _choose(work.cut_weight, n_sites + 1, rng)
    _second_cut_chances(work, n_sites, one)
    other = _choose(work.chance, n_sites + 1, rng)
    start, length = min(one, other), abs(one - other)
    if length < 2:
        return log_weight
    log_odds = -_log_chance_of_cuts(work, n_sites, start, start + length)
    first, last, may_reverse = _allowed_placements(table, state, start, start + length)
    _copy(work.order, state.order)
    block, turned = work.order[start : start + length], work.turned[:length]
    _copy(turned, block)
    if may_reverse:
        reverse(turned, _FIRST, length)
    else:
        reverse_within_constraints(table.constraints, turned, _FIRST, length)
    if n_sites > work.window and rng.random() > _FAR_CHANCE:
        # The window lies at random about the block, so it is as likely on the way back.
        edge = start - int(rng.random() * work.window)
        first, last = max(first, edge), min(last, edge + work.window - 1)
    _copy(work.rest[:start], work.order)
    _copy(work.rest[start:], work.order[start + length :])
    rest, offered = work.rest[: n_sites - length], work.placements.log_weight
    unusual = turned[: 0 if may_reverse else length]
    weigh_placements(ratios, block, unusual, rest, first, last, work.placements)
    choice = _choose_placement(work, 2 * (last - first + 1), rng)
    if choice == 2 * (start - first):
        return log_weight
    log_odds += offered[2 * (start - first)] - offered[choice]
    new_start = first + choice // 2
    _copy(state.order[:new_start], rest)
    _copy(state.order[new_start:], turned if choice % 2 else block)
    _copy(state.order[new_start + length :], rest[new_start:])
    proposed = _redraw(table, ratios, state, work, endings, rng)
    _weigh_cuts(state, work)
    log_odds += _log_chance_of_cuts(work, n_sites, new_start, new_start + length)
    return (
        proposed
        if _accept_or_restore(proposed - log_weight + log_odds, state, work, rng)
        else log_weight
    )


@inner
def move_end(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    log_weight: float,
    work: BlockWorkspace,
    endings: LimitWorkspace,
    rng: np.random.Generator,
) -> float:
    """Propose to take some sites from one end of the order to the other, the outermost staying so.

    A group that has little in common with the rest fits at either end, and has no sharp edge for
    `move_block` to find. So every length is weighed. It takes and returns log W.
    """
    n_sites, from_young_end = len(state.order), rng.random() < 0.5
    _copy(work.order, state.order)
    _copy(work.rest, state.order)
    if from_young_end:
        reverse(work.rest, _FIRST, n_sites)
    count, log_odds = 0, -log_weight
    for is_way_back in range(2):
        most = _FIRST
        while most < (n_sites - 1) // 2 and not is_constrained(table.constraints, work.rest[most]):
            most += 1
        weigh_end_moves(ratios, work.rest, most, work.placements)
        choice = _choose_placement(work, most + 1, rng)
        count = count if is_way_back else choice
        if count == 0:
            return log_weight
        chance = work.chance[count] / work.chance[: most + 1].sum()
        log_odds += math.log(chance) * (2 * is_way_back - 1)
        if not is_way_back:
            # This is the new order, as seen from the other end.
            reverse(work.rest, count, n_sites)
    _copy(state.order, work.rest)
    if not from_young_end:
        reverse(state.order, _FIRST, n_sites)
    proposed = _redraw(table, ratios, state, work, endings, rng)
    return proposed if _accept_or_restore(proposed + log_odds, state, work, rng) else log_weight


@inner
def reverse_order(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    log_weight: float,
    work: BlockWorkspace,
    endings: LimitWorkspace,
    rng: np.random.Generator,
) -> float:
    """Propose to reverse all but the constrained sites, since weak constraints allow both ways.

    The proposal is its own inverse, so the acceptance ratio is W(new order) / W(old order). It
    takes and returns log W, like `move_block`.
    """
    _copy(work.order, state.order)
    reverse_within_constraints(table.constraints, state.order, _FIRST, len(state.order))
    proposed = _redraw(table, ratios, state, work, endings, rng)
    return proposed if _accept_or_restore(proposed - log_weight, state, work, rng) else log_weight


@inline
def _copy(target: Integers, source: Integers) -> None:
    """Copy as many leading values as both arrays hold."""
    copy(target, source, min(len(target), len(source)))


@inline
def _redraw(
    table: RangeTable,
    ratios: Ratios,
    state: RangeState,
    work: BlockWorkspace,
    endings: LimitWorkspace,
    rng: np.random.Generator,
) -> float:
    """Keep the ranges in `work`, draw new ones for the proposed order, and return its log W."""
    _copy(work.origination, state.origination)
    _copy(work.extinction, state.extinction)
    return draw_ranges(table, ratios, state, endings, rng)


@inline
def _accept_or_restore(
    log_odds: float, state: RangeState, work: BlockWorkspace, rng: np.random.Generator
) -> bool:
    """Accept with probability min(1, exp(log_odds)), or else restore the state kept in `work`."""
    if log_odds > -rng.standard_exponential():
        rank_from_order(state)
        return True
    _copy(state.order, work.order)
    _copy(state.origination, work.origination)
    _copy(state.extinction, work.extinction)
    return False


@inner
def _weigh_cuts(state: RangeState, work: BlockWorkspace) -> None:
    """Fill `cut_weight` with each gap's proposal weight, (base + min(limits + bonus, cap))².

    `limits` counts the ranges that begin or end at the gap. The bonus grows as fewer taxa than
    usual live across it. `chance` is overwritten.
    """
    n_gaps, limits, opened = len(state.order) + 1, work.cut_weight, work.chance
    for at in range(0, n_gaps + 1, WIDTH):
        store(limits, at, 0)
        store(opened, at, 0)
    typical = 0.0
    for taxon in range(len(state.origination)):
        start, stop = state.origination[taxon], state.extinction[taxon]
        if start < stop:
            limits[start] += 1
            limits[stop] += 1
            opened[start + 1] += 1
            opened[stop] -= 1
            typical += (stop - start) / n_gaps
    earlier = np.float32(0)
    for at in range(0, n_gaps, WIDTH):
        spanning = running_sum(load(opened, at)) + earlier
        earlier = lane(spanning, WIDTH - 1)
        bonus = _FEW_TAXA_BONUS * max(typical / (spanning + 1) - 1, 0)
        root = min(load(limits, at) + bonus, _CUT_CAP) + _CUT_BASE
        store(work.cut_weight, at, where(counting() + at < n_gaps, root * root, 0))


@inner
def _second_cut_chances(work: BlockWorkspace, n_sites: int, one: int) -> float:
    """Fill `chance` with cut weight / (distance from gap `one` + 4), and return its sum.

    Gaps less than 2 away get 0, as a block has at least two sites.
    """
    chances = floats(0)
    for at in range(0, n_sites + 1, WIDTH):
        distance = floats(max(counting() + (at - one), (one - at) - counting()))
        chance = where(distance < 2, 0, load(work.cut_weight, at) / (distance + _NEAR))
        store(work.chance, at, chance)
        chances += chance
    return total(chances)


@inner
def _log_chance_of_cuts(work: BlockWorkspace, n_sites: int, start: int, stop: int) -> float:
    """The log chance of proposing these two cuts, of which either may be drawn first.

    The factor for their distance is left out, as it cancels.
    """
    both = work.cut_weight[start] * work.cut_weight[stop] / work.cut_weight[: n_sites + 1].sum()
    either = 1 / _second_cut_chances(work, n_sites, start)
    return math.log(both * (either + 1 / _second_cut_chances(work, n_sites, stop)))


@inner
def _choose(chance: Floats, count: int, rng: np.random.Generator) -> int:
    """An index below `count`, in proportion to its chance; 0 if all chances are 0."""
    remaining, choice = rng.random() * chance[:count].sum(), 0
    for k in range(count):
        if chance[k] > 0:
            choice = k
            remaining -= chance[k]
            if remaining < 0:
                break
    return choice


@inline
def _allowed_placements(
    table: RangeTable, state: RangeState, start: int, stop: int
) -> tuple[int, int, bool]:
    """The first and last gap of the rest that the block may go to, and whether it may reverse."""
    constraints, length = table.constraints, stop - start
    first, last, may_reverse = 0, len(state.order) - length, True
    for site in state.order[start:stop]:
        for older in constraints.older[
            constraints.older_start[site] : constraints.older_start[site + 1]
        ]:
            if state.rank[older] < start:
                first = max(first, state.rank[older] + 1)
            else:
                may_reverse = False
        for younger in constraints.younger[
            constraints.younger_start[site] : constraints.younger_start[site + 1]
        ]:
            if state.rank[younger] >= stop:
                last = min(last, state.rank[younger] - length)
    return first, last, may_reverse


@inner
def _choose_placement(work: BlockWorkspace, count: int, rng: np.random.Generator) -> int:
    """Draw one of the first `count` placements by the weights of `weigh_placements`."""
    log_weight = work.placements.log_weight
    highest = floats(-1e30)
    for at in range(0, count, WIDTH):
        store(work.chance, at, where(counting() + at < count, load(log_weight, at), -1e30))
        highest = max(highest, load(work.chance, at))
    peak = largest(highest)
    for at in range(0, count, WIDTH):
        below_peak = load(work.chance, at) - peak
        store(work.chance, at, where(below_peak > -1e29, exp(below_peak), 0))
    return _choose(work.chance, count, rng)
