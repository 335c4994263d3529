"""Where each site stands in the order. Positions count from 0; reports add 1."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: The probability inside every reported interval.
INTERVAL = 0.9


def interval(values: NDArray[np.number]) -> NDArray[np.float64]:
    """Low and high ends (2 × …) of the central interval along axis 0; both are drawn values."""
    tail = (1 - INTERVAL) / 2
    return np.stack(
        [
            np.quantile(values, tail, axis=0, method="lower"),
            np.quantile(values, 1 - tail, axis=0, method="higher"),
        ]
    ).astype(np.float64)


def mean_within(values: NDArray[np.number]) -> NDArray[np.float64]:
    """The interval's low end, the mean and the high end (3 × …) along axis 0."""
    low, high = interval(values)
    return np.stack([low, values.mean(axis=0, dtype=np.float64), high])


@derived
def mean_rank(ordering: Ordering) -> NDArray[np.float64]:
    return ordering.draws.rank.mean(axis=(0, 1))


@derived
def site_order(ordering: Ordering) -> NDArray[np.intp]:
    """Site indices by mean rank, oldest first. It meets every constraint, as each draw does."""
    if ordering.estimate is not None:
        return np.argsort(ordering.estimate)
    return np.lexsort((ordering.draws.rank[0, 0], mean_rank(ordering)))


@derived
def rank_interval(ordering: Ordering) -> NDArray[np.float64]:
    return interval(pooled(ordering.draws.rank))


@derived
def pair_order(ordering: Ordering) -> NDArray[np.float32]:
    """P(row is older than column), indexed like the data."""
    return _pair_order_of(pooled(ordering.draws.rank))


def chain_pair_order(ordering: Ordering, chain: int) -> NDArray[np.float32]:
    return _pair_order_of(ordering.draws.rank[chain])


def _pair_order_of(rank: NDArray[np.integer]) -> NDArray[np.float32]:
    # The methods' records import this module, and must load without numba.
    from past_seriation.posterior.order.pairs import pair_order_of

    return pair_order_of(rank)


def between(ordering: Ordering, first: int, middle: int, last: int) -> float:
    """The probability that a site lies between two others, whichever way time runs."""
    rank = pooled(ordering.draws.rank)
    before, after = rank[:, first] < rank[:, middle], rank[:, middle] < rank[:, last]
    distinct = middle not in (first, last)
    return float(np.mean(before == after)) if distinct else 0.0
