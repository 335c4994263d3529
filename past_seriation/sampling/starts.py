"""Starting orders for chains. No two chains get the same one."""

import heapq

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.protocol import Problem


def within_constraints(key: NDArray[np.number], precedes: NDArray[np.int32]) -> NDArray[np.int32]:
    """The sites, oldest first, as nearly by rising key as the constraints allow."""
    order = np.argsort(key, kind="stable").astype(np.int32)
    if len(precedes) == 0:
        return order
    # Only constrained sites trade places, so the rest stay where the key puts them.
    waiting = np.bincount(precedes[:, 1], minlength=len(key))
    by_older = precedes[np.argsort(precedes[:, 0], kind="stable")]
    start = np.searchsorted(by_older[:, 0], np.arange(len(key) + 1))
    constrained = np.isin(np.arange(len(key)), precedes)
    ready = [(key[site], site) for site in np.flatnonzero(constrained & (waiting == 0))]
    heapq.heapify(ready)
    for place in np.flatnonzero(constrained[order]):
        _, site = heapq.heappop(ready)
        order[place] = site
        younger = by_older[start[site] : start[site + 1], 1]
        waiting[younger] -= 1
        for freed in younger[waiting[younger] == 0]:
            heapq.heappush(ready, (key[freed], freed))
    return order


def random_order(problem: Problem, rng: np.random.Generator) -> NDArray[np.int32]:
    return within_constraints(rng.random(len(problem.found)), problem.precedes)


def along_constraints(key: NDArray[np.number], precedes: NDArray[np.int32]) -> NDArray:
    """The key or its negative, whichever rises more from older to younger sites."""
    rank = np.argsort(np.argsort(key))
    rise = (rank[precedes[:, 1]] - rank[precedes[:, 0]]).sum()
    return key if rise >= 0 else -key
