"""Each site's likely positions: box plots and highest-density sets (Halekoh & Vach, 3.5)."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from past_seriation.posterior.order.ranks import INTERVAL, rank_interval
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: Runs of positions from 0, ascending, each as (first, last) with both ends included.
RankSet = tuple[tuple[int, int], ...]


@derived
def rank_boxes(ordering: Ordering) -> NDArray[np.float64]:
    """5 × site: the interval's low end, the three quartiles, and the interval's high end."""
    low, high = rank_interval(ordering)
    rank = pooled(ordering.draws.rank)
    return np.vstack([low, np.quantile(rank, (0.25, 0.5, 0.75), axis=0, method="nearest"), high])


@derived
def rank_sets(ordering: Ordering) -> tuple[RankSet, ...]:
    """Per site, its likeliest positions, which together hold `INTERVAL` of the draws."""
    by_site = np.ascontiguousarray(pooled(ordering.draws.rank).T)
    return tuple(_highest_density(positions) for positions in by_site)


def _highest_density(positions: NDArray[np.integer]) -> RankSet:
    offset = int(positions.min())
    counts = np.bincount(positions - offset)
    # Raw counts would leave gaps by chance. This is Silverman's rule, with the set's size for the
    # spread: the standard deviation of a site with two far-apart places would blur both.
    width = len(_likeliest(counts, counts)) / 3 * len(positions) ** -0.2
    chosen = np.sort(_likeliest(gaussian_filter1d(counts.astype(float), width), counts))
    runs = np.split(chosen, np.flatnonzero(np.diff(chosen) > 1) + 1)
    visited = (run[counts[run] > 0] + offset for run in runs)
    return tuple((int(run[0]), int(run[-1])) for run in visited if len(run))


def _likeliest(density: NDArray[np.number], counts: NDArray[np.intp]) -> NDArray[np.intp]:
    """The fewest positions, taken by falling density, that hold enough of the counts."""
    by_density = np.argsort(-density, kind="stable")
    held = counts[by_density].cumsum()
    return by_density[: np.searchsorted(held, INTERVAL * held[-1]) + 1]
