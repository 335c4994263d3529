"""Bringing drawn places or ages into line with the order that is known."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.posterior.ages.curve import Floats


def in_known_order(
    time: Floats,
    is_dated: NDArray[np.bool_],
    precedes: NDArray[np.int32],
    rank: NDArray[np.integer],
) -> Floats:
    """Draw × site times that never fall from an older site to a younger one.

    The undated sites are first brought between the dated ones around them, so dated sites move
    only if they contradict each other. `rank` is any order that keeps the constraints.
    """
    if not len(precedes):
        return time
    directions = (precedes, rank, 1), (precedes[:, ::-1], -rank, -1)

    def envelopes(counts: NDArray[np.bool_] | bool) -> list[Floats]:
        return [
            sign * _running_maximum(np.where(counts, sign * time, -np.inf), pairs, place)
            for pairs, place, sign in directions
        ]

    earliest, latest = envelopes(is_dated)
    time = np.where(is_dated, time, np.minimum(np.maximum(time, earliest), latest))
    # The mean of the two envelopes is the rising sequence whose largest change is least.
    return np.mean(envelopes(True), axis=0)


def _running_maximum(values: Floats, pairs: NDArray[np.int32], rank: NDArray[np.integer]) -> Floats:
    """Per draw and site, the largest value among it and all the sites that come before it."""
    by_site = values.T.copy()
    pairs = pairs[np.argsort(rank[pairs[:, 1]], kind="stable")]
    for own in np.split(pairs, np.flatnonzero(np.diff(pairs[:, 1])) + 1):
        by_site[own[0, 1]] = np.maximum(by_site[own[0, 1]], by_site[own[:, 0]].max(axis=0))
    return by_site.T
