"""An order from votes on pairs, in which each cycle gives way at its weakest pair."""

import heapq

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import lean_kernel


def accepted(pairs: NDArray[np.intp], count: int) -> NDArray[np.bool_]:
    """Item × item: whether the row precedes the column, directly or through others.

    The (earlier, later) pairs come strongest first. Each is accepted unless stronger ones
    contradict it.
    """
    precedes = np.eye(count, dtype=np.bool_)
    _accept(np.ascontiguousarray(pairs, np.int32), precedes)
    np.fill_diagonal(precedes, False)
    return precedes


@lean_kernel
def _accept(pairs: NDArray[np.int32], reaches: NDArray[np.bool_]) -> None:
    """Keep `reaches` the reflexive, transitive closure of the pairs that close no cycle."""
    for at in range(len(pairs)):
        earlier, later = pairs[at, 0], pairs[at, 1]
        if reaches[later, earlier] or reaches[earlier, later]:
            continue
        for item in range(len(reaches)):
            if reaches[item, earlier] and not reaches[item, later]:
                for other in range(len(reaches)):
                    reaches[item, other] |= reaches[later, other]


def in_order(precedes: NDArray[np.bool_], wish: NDArray[np.float64]) -> NDArray[np.intp]:
    """The items in an order that keeps `precedes`, taking the least `wish` where it is free."""
    waiting = precedes.sum(axis=0)
    ready = sorted((wish[item], item) for item in np.flatnonzero(waiting == 0).tolist())
    order = []
    while ready:
        order.append(item := heapq.heappop(ready)[1])
        waiting -= precedes[item]
        for freed in np.flatnonzero(precedes[item] & (waiting == 0)).tolist():
            heapq.heappush(ready, (wish[freed], freed))
    return np.array(order, np.intp)
