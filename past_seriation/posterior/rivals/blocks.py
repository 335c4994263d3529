"""How competing orders differ: as a few blocks that move or reverse, and the pair that decides."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr

from past_seriation.posterior.order.footrule import thinned, turned_towards
from past_seriation.posterior.ordering import Ordering
from past_seriation.posterior.rivals.modes import Modes

_MOST_BLOCKS, _SHORTEST = 6, 3
#: Longer orders are cut at this many places at most.
_MOST_CUTS = 300
#: The blocks are the fewest that leave this share of what more blocks could still explain.
_LEFT_OVER = 0.15
#: Blocks describe a rival if they explain this share of its squared shifts.
_EXPLAINED = 0.4
#: A block runs backwards if its ranks correlate less than this with those in the first order.
_BACKWARDS = -0.4
#: The sites that move most are tried against so many others, for the deciding pair.
_MOVERS, _OTHERS = 40, 150


class Arrangement(NamedTuple):
    """The blocks in one rival order."""

    #: Per block: its place among the blocks, whether it runs backwards, and whether it is one of
    #: the fewest sites that must move to give this sequence.
    place: NDArray[np.intp]
    is_reversed: NDArray[np.bool_]
    has_moved: NDArray[np.bool_]
    #: False if the order differs in scattered sites, which blocks do not describe.
    is_apt: bool


@dataclass(frozen=True, eq=False)
class Blocks:
    #: Item indices, as stretches of the first order.
    members: tuple[NDArray[np.intp], ...]
    #: For each main order but the first.
    arrangements: tuple[Arrangement, ...]


class DecidingPair(NamedTuple):
    first: int
    second: int
    #: Per main order, the share of its draws in which `first` comes before `second`.
    shares: NDArray[np.float64]


def main_ranks(found: Modes) -> NDArray[np.intp]:
    """Main order × item. Each is the order of its draws' mean ranks, which chance moves little."""
    return np.array([np.argsort(np.lexsort((one.rank, one.mean_rank))) for one in found.main])


def blocks(found: Modes) -> Blocks:
    ranks = main_ranks(found)
    order = np.argsort(ranks[0])
    rivals = ranks[1:, order].astype(np.float64)
    cuts = _cuts(rivals)
    stretches = np.split(np.arange(len(order)), cuts)
    arrangements = tuple(_arranged(rival, stretches) for rival in rivals)
    return Blocks(tuple(order[stretch] for stretch in stretches), arrangements)


def _misfit(rivals: NDArray[np.float64], edges: NDArray[np.intp]) -> NDArray[np.float64]:
    """Edge × edge: the squared shifts left if that stretch moves, or reverses, as one."""
    position, size = np.arange(rivals.shape[1]), (edges - edges[:, None]).clip(min=1)

    def scatter(values: NDArray[np.float64]) -> NDArray[np.float64]:
        sums, squares = (np.append(0, one.cumsum())[edges] for one in (values, values**2))
        return squares - squares[:, None] - (sums - sums[:, None]) ** 2 / size

    return (
        sum(np.minimum(scatter(one - position), scatter(one + position)) for one in rivals)
        + 0.0 * size
    )


def _cuts(rivals: NDArray[np.float64]) -> list[int]:
    """Where to cut the first order, by dynamic programming over the number of blocks."""
    n_items = rivals.shape[1]
    edges = np.unique(np.linspace(0, n_items, _MOST_CUTS + 1).astype(np.intp))
    shortest = min(_SHORTEST, n_items // _MOST_BLOCKS + 1)
    cost = np.where(edges - edges[:, None] >= shortest, _misfit(rivals, edges), np.inf)
    best, came_from = [cost[0]], []
    for _ in range(_MOST_BLOCKS - 1):
        came_from.append((best[-1][:, None] + cost).argmin(axis=0))
        best.append((best[-1][:, None] + cost).min(axis=0))
    left = np.array([one[-1] for one in best])
    n_cuts = int(np.argmax(left <= left.min() + _LEFT_OVER * (left[0] - left.min())))
    at, cuts = len(edges) - 1, []
    for earlier in came_from[:n_cuts][::-1]:
        at = earlier[at]
        cuts.append(int(edges[at]))
    return cuts[::-1]


def _arranged(rival: NDArray[np.float64], stretches: list[NDArray[np.intp]]) -> Arrangement:
    place = np.argsort(np.argsort([np.median(rival[one]) for one in stretches]))
    is_reversed = np.array(
        [len(one) > 1 and np.corrcoef(one, rival[one])[0, 1] < _BACKWARDS for one in stretches]
    )
    # The blocks that stay are the rising sequence that holds the most sites.
    staying: list[list[int]] = []
    for block in range(len(place)):
        before = (kept for kept in staying if place[kept[-1]] < place[block])
        staying.append([*max(before, key=lambda kept: _size(kept, stretches), default=[]), block])
    has_moved = ~np.isin(
        np.arange(len(place)), max(staying, key=lambda kept: _size(kept, stretches))
    )
    rebuilt = np.concatenate(
        [stretches[block][:: -1 if is_reversed[block] else 1] for block in np.argsort(place)]
    )
    left, shifted = (
        np.square(rival - rank).sum() for rank in (np.argsort(rebuilt), np.arange(len(rival)))
    )
    return Arrangement(place, is_reversed, has_moved, bool(left <= (1 - _EXPLAINED) * shifted))


def _size(kept: list[int], stretches: list[NDArray[np.intp]]) -> int:
    return sum(len(stretches[block]) for block in kept)


def deciding_pair(ordering: Ordering, found: Modes) -> DecidingPair:
    """The pair whose order has the most mutual information with the choice of a main order."""
    spread, ranks, n_main = thinned(ordering), main_ranks(found), len(found.main)
    member, drawn = found.membership.ravel(), spread.rank
    # A draw is turned like its own mode, which is turned like the first.
    by_mode = [drawn[member == at] for at in range(n_main)]
    if not spread.directed:
        by_mode = [turned_towards(some, rank) for some, rank in zip(by_mode, ranks, strict=True)]
    by_shift = np.argsort(-np.ptp(ranks, axis=0), kind="stable")
    movers = by_shift[:_MOVERS]
    others = np.union1d(movers, np.argsort(ranks[0])[:: len(by_shift) // _OTHERS + 1])
    before = np.array(
        [[(some[:, [one]] < some[:, others]).mean(axis=0) for one in movers] for some in by_mode]
    )
    weight = np.array([len(some) for some in by_mode]) / sum(map(len, by_mode))
    information = _entropy(np.tensordot(weight, before, 1)) - np.tensordot(
        weight, _entropy(before), 1
    )
    mover, other = np.unravel_index(information.argmax(), information.shape)
    pair, shares = (int(movers[mover]), int(others[other])), before[:, mover, other]
    return (
        DecidingPair(*pair, shares)
        if shares[0] >= 0.5
        else DecidingPair(pair[1], pair[0], 1 - shares)
    )


def _entropy(chance: NDArray[np.float64]) -> NDArray[np.float64]:
    return entr(chance) + entr(1 - chance)
