"""Ranks with ties, as `scipy.stats.rankdata` gives them. That takes half a second to import."""

import numpy as np
from numpy.typing import NDArray


def doubled_ranks(values: NDArray[np.number]) -> NDArray[np.int32]:
    """Twice the ranks from 0 along the last axis, which is whole even where ties share a mean."""
    rising = np.argsort(values, axis=-1)
    ordered = np.take_along_axis(values, rising, axis=-1)
    rises = np.ones(values.size + 1, bool)
    rises[:-1].reshape(values.shape)[..., 1:] = ordered[..., 1:] != ordered[..., :-1]
    edges = np.flatnonzero(rises)
    lengths = np.diff(edges)
    shared = np.repeat(2 * (edges[:-1] % values.shape[-1]) + lengths - 1, lengths)
    ranks = np.empty(values.shape, np.int32)
    np.put_along_axis(ranks, rising, shared.reshape(values.shape), axis=-1)
    return ranks


def mid_ranks(values: NDArray[np.number]) -> NDArray[np.float64]:
    """From 1 along the last axis. Tied values share the mean of their ranks."""
    return doubled_ranks(values) / 2 + 1
