"""The probability that one site is older than another, and distances between such matrices."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import lean_kernel

_MOST_SITES_COMPARED = 1000


@lean_kernel
def _count_older(
    by_site: NDArray[np.int32],
    low: NDArray[np.int32],
    high: NDArray[np.int32],
    older: NDArray[np.float32],
) -> None:
    n_sites, n_draws = by_site.shape
    scale = 1 / n_draws
    for i in range(n_sites):
        for j in range(i):
            count = 0
            if high[i] < low[j]:
                count = n_draws
            elif low[i] < high[j]:
                for draw in range(n_draws):
                    count += by_site[i, draw] < by_site[j, draw]
            older[i, j] = count * scale
            older[j, i] = (n_draws - count) * scale


def pair_order_of(rank: NDArray[np.integer]) -> NDArray[np.float32]:
    """P(row is older than column) from draw × site ranks; 0 on the diagonal (equation 13)."""
    by_site = np.ascontiguousarray(rank.T, np.int32)
    older = np.zeros((len(by_site), len(by_site)), np.float32)
    _count_older(by_site, by_site.min(axis=1), by_site.max(axis=1), older)
    return older


def hellinger(first: NDArray[np.floating], second: NDArray[np.floating]) -> float:
    """The mean squared Hellinger distance between two pair-order matrices (equation 14)."""
    return _mean_square(np.sqrt(first) - np.sqrt(second))


def hellinger_between_chains(rank: NDArray[np.integer]) -> NDArray[np.float64]:
    """Chain × chain, from chain × draw × site ranks."""
    # The distance is a mean over pairs of sites, so a spread of the sites estimates it well.
    sites = np.argsort(rank[0, 0])[:: -(-rank.shape[2] // _MOST_SITES_COMPARED)]
    roots = [np.sqrt(pair_order_of(chain[:, sites])) for chain in rank]
    distances = np.zeros((len(rank), len(rank)))
    for first, second in combinations(range(len(rank)), 2):
        distances[first, second] = _mean_square(roots[first] - roots[second])
    return distances + distances.T


def _mean_square(difference: NDArray[np.floating]) -> float:
    n_sites = len(difference)
    return float(np.square(difference).sum(dtype=np.float64) / (n_sites * (n_sites - 1)))
