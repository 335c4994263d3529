"""Ranks with ties, as `scipy.stats.rankdata` gives them. That takes half a second to import."""

import numpy as np
from numpy.typing import NDArray

#: Integers are counted, not sorted, if their range is at most this many times their number.
_WIDEST_COUNTED = 4


def doubled_ranks(values: NDArray[np.number]) -> NDArray[np.int32]:
    """Twice the ranks from 0 along the last axis, which is whole even where ties share a mean."""
    if values.dtype.kind == "i" and values.size:
        least, most = int(values.min()), int(values.max())
        if most - least < _WIDEST_COUNTED * values.shape[-1]:
            return _by_counting(values.astype(np.intp) - least, most - least + 1)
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


def _by_counting(values: NDArray[np.intp], n_kinds: int) -> NDArray[np.int32]:
    n_rows = values.size // values.shape[-1]
    bins = values + n_kinds * np.arange(n_rows).reshape(*values.shape[:-1], 1)
    counts = np.bincount(bins.ravel(), minlength=n_rows * n_kinds).reshape(n_rows, n_kinds)
    return (2 * counts.cumsum(axis=1) - counts - 1).astype(np.int32).take(bins)


def mid_ranks(values: NDArray[np.number]) -> NDArray[np.float64]:
    """From 1 along the last axis. Tied values share the mean of their ranks."""
    return doubled_ranks(values) / 2 + 1
