"""Order constraints as kernels read them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.references import by_reference


@by_reference
class PrecedenceLists(NamedTuple):
    """Site i must follow `older[older_start[i]:older_start[i + 1]]`; likewise `younger`."""

    older_start: NDArray[np.int32]
    older: NDArray[np.int32]
    younger_start: NDArray[np.int32]
    younger: NDArray[np.int32]


def precedence(precedes: NDArray[np.int32], n_sites: int) -> PrecedenceLists:
    """Each site's older and younger sites, from a k × 2 array of (older, younger) pairs."""

    def grouped(keys: NDArray[np.int32], values: NDArray[np.int32]) -> list[NDArray[np.int32]]:
        start = np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=n_sites))])
        return [start.astype(np.int32), values[np.argsort(keys, kind="stable")].astype(np.int32)]

    older, younger = precedes.reshape(-1, 2).T
    return PrecedenceLists(*grouped(younger, older), *grouped(older, younger))


@inline
def is_constrained(constraints: PrecedenceLists, site: int) -> bool:
    """Whether any constraint names this site."""
    return (
        constraints.older_start[site] < constraints.older_start[site + 1]
        or constraints.younger_start[site] < constraints.younger_start[site + 1]
    )


@inline
def allowed_positions(
    constraints: PrecedenceLists, rank: NDArray[np.int32], site: int
) -> tuple[int, int]:
    """The first and last position that the site may move to, the others keeping their order.

    `rank` holds each site's position.
    """
    first, last = 0, len(rank) - 1
    for k in range(constraints.older_start[site], constraints.older_start[site + 1]):
        first = max(first, rank[constraints.older[k]] + 1)
    for k in range(constraints.younger_start[site], constraints.younger_start[site + 1]):
        last = min(last, rank[constraints.younger[k]] - 1)
    return first, last


@inner
def reverse(order: NDArray[np.int32], start: int, stop: int) -> None:
    """Reverse order[start:stop]."""
    for k in range((stop - start) // 2):
        order[start + k], order[stop - 1 - k] = order[stop - 1 - k], order[start + k]


@inner
def reverse_within_constraints(
    constraints: PrecedenceLists, order: NDArray[np.int32], start: int, stop: int
) -> None:
    """Reverse order[start:stop], but keep the constrained sites in their order among themselves.

    This is its own inverse and never breaks a constraint.
    """
    reverse(order, start, stop)
    low, high = start, stop - 1
    while low < high:
        if not is_constrained(constraints, order[low]):
            low += 1
        elif not is_constrained(constraints, order[high]):
            high -= 1
        else:
            order[low], order[high] = order[high], order[low]
            low += 1
            high -= 1
