"""Moving and turning whole stretches of the order, which single sites cannot do one by one.

A stretch that holds together is bounded by gaps where many ranges begin or end, or that few ranges
span, so cuts are drawn in favour of such gaps. The ranges are summed out to score the move and then
drawn afresh. The Metropolis–Hastings test allows for the chance of the same cuts on the way back.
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
    store,
    total,
    where,
)
from past_seriation.compiled.order import reverse, reverse_within_constraints
from past_seriation.models.ranges.limits import Endings, draw_ranges
from past_seriation.models.ranges.placements import (
    Placements,
    room_for_placements,
    weigh_placements,
)
from past_seriation.models.ranges.ratios import Ratios
from past_seriation.models.ranges.state import (
    Floats,
    Integers,
    State,
    Table,
    aligned,
    rank_from_order,
)

# A gap's appeal as a cut grows with its limits, and as fewer taxa than usual live across it.
# The cap keeps the two ends in check.
_BASE_APPEAL, _MOST_APPEAL, _WEAK_LINK = 0.3, 8.0, 1.2
# The second cut's chance falls as 1 / (distance + this), so that all scales get tried.
_NEAR = 4.0
# On a long table far places are seldom taken and outgrow the cache, so most offers stay near.
_WINDOW, _FAR_CHANCE = 1000, 0.25


class Blocks(NamedTuple):
    placements: Placements
    #: How many gaps a window has.
    window: int
    #: Per gap: its appeal as a cut. Then the chances of a choice among gaps or placements.
    appeal: Floats
    chance: Floats
    #: The order without the block, and the state to go back to.
    rest: Integers
    order: Integers
    origination: Integers
    extinction: Integers


def room_for_blocks(table: Table) -> Blocks:
    n_sites, n_taxa = table.found.shape
    return Blocks(
        room_for_placements(table),
        _WINDOW,
        *(aligned((2 * n_sites + 2 * WIDTH,), np.float32) for _ in range(2)),
        *(aligned((count,), np.int32) for count in (n_sites, n_sites, n_taxa, n_taxa)),
    )


@inner
def move_block(
    table: Table,
    ratios: Ratios,
    state: State,
    log_weight: float,
    room: Blocks,
    endings: Endings,
    rng: np.random.Generator,
) -> float:
    """Takes and returns the order's log weight, as `draw_ranges` gives it."""
    n_sites = len(state.order)
    _rate_cuts(state, room)
    one = _choose(room.appeal, n_sites + 1, rng)
    _second_cut_chances(room, n_sites, one)
    other = _choose(room.chance, n_sites + 1, rng)
    start, length = min(one, other), abs(one - other)
    if length < 2:
        return log_weight
    log_odds = -_log_chance_of_cuts(room, n_sites, start, start + length)
    first, last, may_turn = _freedom(table, state, start, start + length)
    _copy(room.order, state.order)
    new_start = start
    if not may_turn and rng.random() < 0.3:
        reverse_within_constraints(table.rules, state.order, start, start + length)
    else:
        if n_sites > room.window and rng.random() > _FAR_CHANCE:
            # The window lies at random about the block, so it is as likely on the way back.
            edge = start - int(rng.random() * room.window)
            first, last = max(first, edge), min(last, edge + room.window - 1)
        choice = _choose_placement(ratios, room, start, length, first, last, may_turn, rng)
        if choice == 2 * start:
            return log_weight
        offered = room.placements.log_weight
        log_odds += offered[2 * (start - first)] - offered[choice - 2 * first]
        new_start = choice // 2
        _copy(state.order[:new_start], room.rest)
        _copy(state.order[new_start : new_start + length], room.order[start:])
        _copy(state.order[new_start + length :], room.rest[new_start:])
        if choice % 2:
            reverse(state.order, new_start, new_start + length)
    proposed = _redraw(table, ratios, state, room, endings, rng)
    _rate_cuts(state, room)
    log_odds += _log_chance_of_cuts(room, n_sites, new_start, new_start + length)
    return proposed if _kept(proposed - log_weight + log_odds, state, room, rng) else log_weight


@inner
def turn_round(
    table: Table,
    ratios: Ratios,
    state: State,
    log_weight: float,
    room: Blocks,
    endings: Endings,
    rng: np.random.Generator,
) -> float:
    """Offer to reverse all but the constrained sites, since weak constraints allow both ways."""
    _copy(room.order, state.order)
    reverse_within_constraints(table.rules, state.order, 0, len(state.order))
    proposed = _redraw(table, ratios, state, room, endings, rng)
    return proposed if _kept(proposed - log_weight, state, room, rng) else log_weight


@inline
def _copy(target: Integers, source: Integers) -> None:
    for k in range(min(len(target), len(source))):
        target[k] = source[k]


@inline
def _redraw(
    table: Table,
    ratios: Ratios,
    state: State,
    room: Blocks,
    endings: Endings,
    rng: np.random.Generator,
) -> float:
    _copy(room.origination, state.origination)
    _copy(room.extinction, state.extinction)
    return draw_ranges(table, ratios, state, endings, rng)


@inline
def _kept(log_odds: float, state: State, room: Blocks, rng: np.random.Generator) -> bool:
    if log_odds > -rng.standard_exponential():
        rank_from_order(state)
        return True
    _copy(state.order, room.order)
    _copy(state.origination, room.origination)
    _copy(state.extinction, room.extinction)
    return False


@inner
def _rate_cuts(state: State, room: Blocks) -> None:
    n_gaps, limits, opened = len(state.order) + 1, room.appeal, room.chance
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
        weakness = _WEAK_LINK * max(typical / (spanning + 1) - 1, 0)
        root = min(load(limits, at) + weakness, _MOST_APPEAL) + _BASE_APPEAL
        store(room.appeal, at, where(counting() + at < n_gaps, root * root, 0))


@inner
def _second_cut_chances(room: Blocks, n_sites: int, one: int) -> float:
    """Fills `chance`, and returns its sum."""
    chances = floats(0)
    for at in range(0, n_sites + 1, WIDTH):
        distance = floats(max(counting() + (at - one), (one - at) - counting()))
        chance = where(distance < 2, 0, load(room.appeal, at) / (distance + _NEAR))
        store(room.chance, at, chance)
        chances += chance
    return total(chances)


@inner
def _log_chance_of_cuts(room: Blocks, n_sites: int, start: int, stop: int) -> float:
    """Either may be drawn first. The factor for their distance is left out, as it cancels."""
    both = room.appeal[start] * room.appeal[stop] / room.appeal[: n_sites + 1].sum()
    either = 1 / _second_cut_chances(room, n_sites, start)
    return math.log(both * (either + 1 / _second_cut_chances(room, n_sites, stop)))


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
def _freedom(table: Table, state: State, start: int, stop: int) -> tuple[int, int, bool]:
    """The first and last gap of the rest that the block may go to, and whether it may turn."""
    rules, length = table.rules, stop - start
    first, last, may_turn = 0, len(state.order) - length, True
    for site in state.order[start:stop]:
        for older in rules.older[rules.older_start[site] : rules.older_start[site + 1]]:
            if state.rank[older] < start:
                first = max(first, state.rank[older] + 1)
            else:
                may_turn = False
        for younger in rules.younger[rules.younger_start[site] : rules.younger_start[site + 1]]:
            if state.rank[younger] >= stop:
                last = min(last, state.rank[younger] - length)
    return first, last, may_turn


@inline
def _choose_placement(
    ratios: Ratios,
    room: Blocks,
    start: int,
    length: int,
    first: int,
    last: int,
    may_turn: bool,
    rng: np.random.Generator,
) -> int:
    """2 × gap + turned."""
    n_rest = len(room.order) - length
    _copy(room.rest[:start], room.order)
    _copy(room.rest[start:], room.order[start + length :])
    block = room.order[start : start + length]
    weigh_placements(ratios, block, room.rest[:n_rest], first, last, room.placements)
    log_weight, count = room.placements.log_weight, 2 * (last - first + 1)
    highest = floats(-1e30)
    for at in range(0, count, WIDTH):
        allowed = (counting() + at < count) & ((counting() & 1) <= may_turn)
        store(room.chance, at, where(allowed, load(log_weight, at), -1e30))
        highest = max(highest, load(room.chance, at))
    peak = largest(highest)
    for at in range(0, count, WIDTH):
        below_peak = load(room.chance, at) - peak
        store(room.chance, at, where(below_peak > -1e29, exp(below_peak), 0))
    return 2 * first + _choose(room.chance, count, rng)
