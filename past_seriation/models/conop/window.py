"""A stretch of the order as a problem of its own.

What a toll costs depends only on which nodes come before it. So reordering the nodes within a
stretch changes no cost outside it, and stretches can be improved one by one.
"""

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.conop.problem import NO_NODE, Terms


def window_of(
    terms: Terms, rules: NDArray[np.int32], rank: NDArray[np.intp], start: int, end: int
) -> tuple[NDArray[np.intp], Terms, NDArray[np.int32]]:
    """The nodes ranked from `start` up to `end`, with their terms and rules renumbered."""
    inside = (start <= rank) & (rank < end)
    # Where a node is outside, this is the new number of the next one inside.
    number = np.r_[0, np.cumsum(inside)].astype(np.int32)
    sign, has_stop = terms.sign[terms.term], terms.stop != NO_NODE
    stops_inside = has_stop & inside[terms.stop]
    stops_sooner = has_stop & np.where(sign > 0, rank[terms.stop] < start, rank[terms.stop] >= end)
    down = sign > 0
    toll, toll_end = (number[node + down] - down for node in (terms.toll, terms.toll_end))

    def count(entries: NDArray[np.bool_]) -> NDArray[np.intp]:
        return np.bincount(terms.term[entries], minlength=len(terms.sign))

    kept = stops_inside | (toll != toll_end)
    live = (count(stops_sooner) == 0) & (count(stops_inside) > 0) & (count(kept) > 1)
    kept &= live[terms.term]
    own = Terms(
        chain_start=np.unique(number[terms.chain_start]),
        gap=terms.gap[inside],
        term_start=np.r_[0, np.cumsum(count(kept)[live])].astype(np.int32),
        sign=terms.sign[live],
        term=(np.cumsum(live, dtype=np.int32) - 1)[terms.term[kept]],
        stop=np.where(stops_inside, number[terms.stop], NO_NODE)[kept],
        toll=toll[kept],
        toll_end=toll_end[kept],
        weight=terms.weight[kept],
    )
    return np.flatnonzero(inside), own, number[rules[inside[rules[:, :2]].all(axis=1), :2]]
