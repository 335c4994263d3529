"""The order nearest on average to the draws, and its expected loss (Halekoh & Vach, 3.4 and 3.5).

The paper permutes four neighbours at a time. Once each draw has a direction the loss is a sum over
sites, so the best order is an assignment of sites to positions, which can be solved exactly.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from past_seriation.posterior.order.footrule import footrule, is_directed, thinned, turned_towards
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: Longer orders are solved in overlapping stretches of this many positions.
_STRETCH = 600
_MOST_ROUNDS = 4
#: Draws × sites beyond which the draws are thinned.
_MOST_CELLS = 4e6


@dataclass(frozen=True, eq=False, kw_only=True)
class BayesOrder:
    #: Per site, its position from 0. It meets every constraint.
    rank: NDArray[np.intp]
    #: The mean footrule distance from it to the draws, in places per site.
    expected_loss: float
    #: The same for the order of mean ranks, which is never smaller.
    mean_rank_loss: float

    @property
    def order(self) -> NDArray[np.intp]:
        """Site indices, oldest first."""
        return np.argsort(self.rank)


@derived
def bayes_order(ordering: Ordering) -> BayesOrder:
    draws = pooled(ordering.draws.rank)
    draws = draws[:: int(np.ceil(draws.size / _MOST_CELLS))]
    directed = is_directed(ordering)

    def loss(rank: NDArray[np.integer]) -> float:
        return float(footrule(draws, rank, directed=directed).mean())

    by_mean = np.argsort(site_order(ordering))
    spread = thinned(ordering)
    best = min(by_mean, spread.rank[spread.distance.sum(axis=1).argmin()], key=loss)
    for _ in range(_MOST_ROUNDS):
        better = _assigned(draws if directed else turned_towards(draws, best), best)
        if loss(better) >= loss(best):
            break
        best = better
    best = _obeying(best.astype(np.intp), ordering.items.precedes)
    return BayesOrder(rank=best, expected_loss=loss(best), mean_rank_loss=loss(by_mean))


def _assigned(draws: NDArray[np.integer], start: NDArray[np.integer]) -> NDArray[np.intp]:
    """The ranks with the least directed loss, stretch by stretch along the starting order."""
    order = np.argsort(start)
    for first in range(0, max(1, len(order) - _STRETCH // 2), _STRETCH // 2):
        sites = order[first : first + _STRETCH]
        _, position = linear_sum_assignment(_position_costs(draws[:, sites] - first))
        sites[position] = sites.copy()
    return np.argsort(order)


def _position_costs(draws: NDArray[np.integer]) -> NDArray[np.int64]:
    """Site × position: the summed distance to the site's draws, less a constant per site."""
    n_draws, size = draws.shape
    cells = np.clip(draws, 0, size - 1) + size * np.arange(size)
    at_or_below = np.bincount(cells.ravel(), minlength=size * size).reshape(size, size).cumsum(1)
    # One place later is a step away from the draws at or below, and towards the rest.
    slope = 2 * at_or_below - n_draws
    return slope.cumsum(axis=1) - slope


def _obeying(rank: NDArray[np.intp], precedes: NDArray[np.int32]) -> NDArray[np.intp]:
    """Swap the pairs that break a constraint. As every draw meets it, the loss cannot rise."""
    while len(broken := precedes[rank[precedes[:, 0]] > rank[precedes[:, 1]]]):
        for older, younger in broken:
            if rank[older] > rank[younger]:
                rank[older], rank[younger] = rank[younger], rank[older]
    return rank
