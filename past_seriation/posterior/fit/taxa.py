"""When each taxon lived, and which cells of the table the model doubts."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import kernel
from past_seriation.data.occurrences import ABSENT, PRESENT
from past_seriation.posterior.order.ranks import mean_rank, mean_within
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: Cells × draws beyond which `alive` uses an even spread of the draws; about a second's work.
_MOST_WORK = 8e9
#: A find lies in its taxon's range if it does so in this share of the draws, wherever its site is.
_SURELY_ALIVE = 0.9


@kernel
def _share_alive(
    rank: NDArray[np.int32], origination: NDArray[np.int32], extinction: NDArray[np.int32]
) -> NDArray[np.float32]:
    n_draws = rank.shape[1]
    share = np.empty((len(rank), len(origination)), np.float32)
    for site in range(len(rank)):
        low, high = rank[site].min(), rank[site].max()
        for taxon in range(len(origination)):
            count = 0
            if origination[taxon, 0] <= high and low < extinction[taxon, 0]:
                for draw in range(n_draws):
                    at = rank[site, draw]
                    count += (origination[taxon, draw + 1] <= at) & (
                        at < extinction[taxon, draw + 1]
                    )
            share[site, taxon] = count / n_draws
    return share


@derived
def alive(ordering: Ordering) -> NDArray[np.float32]:
    """Site × taxon: the probability that the taxon was alive, or the type in use, at the site."""
    draws = ordering.draws
    work = draws.rank.size * draws.ranges.origination.shape[2]
    step = int(np.ceil(work / _MOST_WORK))
    rank, first, last = (
        pooled(values)[::step].T
        for values in (draws.rank, draws.ranges.origination, draws.ranges.extinction)
    )
    # Each taxon's outermost limit leads its row, so that the kernel can skip far-off sites.
    first = np.column_stack([first.min(axis=1), first])
    last = np.column_stack([last.max(axis=1), last])
    return _share_alive(*(np.ascontiguousarray(part, np.int32) for part in (rank, first, last)))


@derived
def limits(ordering: Ordering) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The ranks from 1 of the first and of the last site in a range: (low, mean, high) × taxon."""
    draws, n_sites = ordering.draws, len(ordering.items)
    first, last = (
        pooled(ranks).clip(1, n_sites)
        for ranks in (draws.ranges.origination + 1, draws.ranges.extinction)
    )
    return mean_within(first), mean_within(last)


@derived
def undetermined(ordering: Ordering) -> NDArray[np.bool_]:
    """Per taxon: whether it has finds, but its estimated range holds none of them.

    Its draws then put it around one find or another, and their mean lies where it never was.
    """
    site, taxon = np.nonzero(ordering.data.found == PRESENT)
    first, last = (limit[1] for limit in limits(ordering))
    rank, n_taxa = mean_rank(ordering)[site] + 1, len(first)
    holds = (first[taxon] - 0.5 <= rank) & (rank <= last[taxon] + 0.5)
    holds |= alive(ordering)[site, taxon] > _SURELY_ALIVE
    return (np.bincount(taxon, minlength=n_taxa) > 0) & (np.bincount(taxon, holds, n_taxa) == 0)


def has_range(ordering: Ordering) -> NDArray[np.bool_]:
    return np.asarray((ordering.data.found == PRESENT).any(axis=0)) & ~undetermined(ordering)


def false_one(ordering: Ordering) -> NDArray[np.float32]:
    """Site × taxon: the probability that a presence lies outside the range; NaN in other cells."""
    return np.where(ordering.data.found == PRESENT, 1 - alive(ordering), np.float32("nan"))


def false_zero(ordering: Ordering) -> NDArray[np.float32]:
    """Site × taxon: the probability that an absent taxon was alive; NaN in other cells."""
    return np.where(ordering.data.found == ABSENT, alive(ordering), np.float32("nan"))


@derived
def taxon_order(ordering: Ordering) -> NDArray[np.intp]:
    """Taxon indices, oldest first: by a model's own `centre`, else by mean origination.

    Taxa that were never found come last, since the data do not place them.
    """
    draws = ordering.draws
    key = draws.ranges.positions.get("centre", draws.ranges.origination).mean(axis=(0, 1))
    never_found = ~(ordering.data.found == PRESENT).any(axis=0)
    return np.lexsort((draws.ranges.extinction.mean(axis=(0, 1)), key, never_found))
