"""Finding the lines of a table that are sums or counts of others."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

_SAMPLED_SITES = 300
#: Only the largest lines are tried, which bounds the work on a wide table.
_MOST_TRIED = 200
#: How far a sum of rounded percentages may be off, as a share of its mean.
_ROUNDING = 0.01
#: The sum must hold this many bits more than it takes to choose its parts, so that it is no chance.
_SURE_BITS = 14
#: The first and the last line are few to choose from, and need fewer.
_SURE_BITS_AT_END = 5


def totals_among(lines: NDArray[np.uint32], values: NDArray[np.float64]) -> list[int]:
    """Which of the first and last lines hold the sum of all the others, or their presences."""
    amounts = np.where(values > 0, values, 0.0)
    sums, presences = np.zeros(len(lines[0])), np.zeros(len(lines[0]))
    with np.errstate(over="ignore", invalid="ignore"):
        for line in lines:
            own = amounts[line]
            sums += own
            presences += own > 0
        totals = []
        for end in (0, len(lines) - 1):
            own = amounts[lines[end]]
            telling = np.count_nonzero(own > 1) >= 3
            adds_up = np.allclose(own, sums - own, _ROUNDING) or np.array_equal(
                own, presences - (own > 0)
            )
            if telling and adds_up:
                totals.append(end)
    return totals


def lines_of_shares(lines: NDArray[np.uint32], values: NDArray[np.float64]) -> int:
    """The most lines, from the first, that add up to 100 or 1 at each site with finds; else 0."""
    amounts = np.where(values > 0, np.minimum(values, 1e15), 0.0)[lines[:, :_SAMPLED_SITES]]
    running = amounts[:, amounts.any(axis=0)].cumsum(axis=0)
    is_whole = [np.isclose(running, whole, rtol=0.03).all(axis=1) for whole in (1, 100)]
    return int(np.flatnonzero(np.append(True, is_whole[0] | is_whole[1]))[-1])


def lines_in_total(
    lines: NDArray[np.uint32], total: NDArray[np.uint32], values: NDArray[np.float64]
) -> int:
    """How many lines, from the first, add up to the total at most sites. 0 if no number does."""
    amounts = np.where(values > 0, np.minimum(values, 1e15), 0.0)
    sums = amounts[total[:_SAMPLED_SITES]]
    running = amounts[lines[:, :_SAMPLED_SITES]].cumsum(axis=0)
    agreeing = (np.isclose(running, sums) & (sums > 0)).sum(axis=1)
    best = np.lexsort((abs(running - sums).sum(axis=1), -agreeing))[0]
    return int(best) + 1 if agreeing[best] >= max(3, 0.75 * len(sums)) else 0


def subtotals(
    lines: NDArray[np.uint32], values: NDArray[np.float64], no_parts: Collection[int] = ()
) -> dict[int, list[int]]:
    """Each line that is the sum of some others, with those others.

    `no_parts` are lines that may be sums, but are no part of any.
    """
    stride = -(-lines.shape[1] // _SAMPLED_SITES)
    amounts = np.where(values > 0, np.minimum(values, 1e15), 0.0)[lines[:, ::stride]]
    may_be_part = np.ones(len(lines), np.bool_)
    may_be_part[list(no_parts)] = False
    found = {}
    # Small sums go first, so that a grand total is not confused by the subtotals in it.
    for at in np.argsort(amounts.sum(axis=1), kind="stable")[-_MOST_TRIED:].tolist():
        total = amounts[at]
        # A sum of counts is exact. One of percentages is not, even where it comes to 100.
        is_exact = (total % 0.5 == 0).all() and total.min() != total.max()
        slack = 0.0 if is_exact else _ROUNDING * total.mean()
        candidates = np.flatnonzero(may_be_part & (amounts <= total + slack).all(axis=1))
        candidates = candidates[candidates != at]
        if parts := _parts(total, amounts[candidates], slack, at in (0, len(lines) - 1)):
            found[at] = candidates[parts].tolist()
            may_be_part[at] = False
    return found


def _parts(
    total: NDArray[np.float64], candidates: NDArray[np.float64], slack: float, is_end: bool
) -> list[int]:
    """The candidates that add up to the total: a run of them, or else any that the sites fix."""
    if len(candidates) < 2 or (candidates.sum(axis=0) < total - slack).any() or not total.any():
        return []
    # Percentages of a small sample come in steps as large as the least of them.
    least = np.where(candidates > 0, candidates, np.inf).min(axis=0)
    each = np.log2(1 + total / (np.maximum(slack, least) if slack else 1.0))
    # A value that comes again and again says little that is new.
    _, which, times = np.unique(total, return_inverse=True, return_counts=True)
    bits = (each * np.minimum(1, 3 / times[which])).sum()
    if bits < (_SURE_BITS_AT_END if is_end else _SURE_BITS) + 2 * np.log2(len(candidates)):
        return []

    def adds_up(parts: NDArray[np.intp]) -> bool:
        is_sum = np.count_nonzero(np.count_nonzero(candidates[parts], axis=0) > 1) >= 3 - 2 * is_end
        return bool(is_sum and (abs(candidates[parts].sum(axis=0) - total) <= slack + 1e-9).all())

    running = np.concatenate([np.zeros((1, len(total))), candidates.cumsum(axis=0)])
    sizes = running.sum(axis=1)
    nearest = np.rint(np.interp(sizes + total.sum(), sizes, np.arange(len(sizes)))).astype(np.intp)
    for start in np.flatnonzero(
        (abs(running[nearest] - running - total) <= slack + 1e-9).all(axis=1)
    ):
        if adds_up(run := np.arange(start, nearest[start])):
            return run.tolist()
    used = np.flatnonzero(candidates.any(axis=1))
    if len(used) + 3 > len(total):
        return []
    weights = np.linalg.lstsq(candidates[used].T, total)[0]
    return used[weights > 0.5].tolist() if adds_up(used[weights > 0.5]) else []
