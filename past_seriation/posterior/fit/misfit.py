"""Which sites and taxa the order suits worst, by a measure that serves every method alike.

Finds of one taxon should lie close together in time. Misfit is their mean distance in the order,
over the mean distance between sites picked at random: near 0 is tight, and 1 is no better than
chance. A taxon that follows habitat or region stands out.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import ABSENT, PRESENT
from past_seriation.posterior.order.ranks import mean_rank, site_order
from past_seriation.posterior.ordering import Ordering, derived


@dataclass(frozen=True, eq=False, kw_only=True)
class Misfit:
    #: Indexed like the data. NaN for a taxon found under twice, and a site with no other kind.
    sites: NDArray[np.float64]
    taxa: NDArray[np.float64]


@derived
def misfit(ordering: Ordering) -> Misfit:
    order = site_order(ordering)
    by_taxon = np.ascontiguousarray((ordering.data.found[order] == PRESENT).T)
    chance = (len(order) + 1) / 3
    taxa = np.full(len(by_taxon), np.nan)
    total, shared = np.zeros(len(order)), np.zeros(len(order))
    for taxon, present in enumerate(by_taxon):
        if len(finds := np.flatnonzero(present)) > 1:
            distance = _mean_distance_to_others(finds) / chance
            taxa[taxon] = distance.mean()
            total[order[finds]] += distance
            shared[order[finds]] += 1
    sites = total / np.where(shared > 0, shared, np.nan)
    return Misfit(sites=sites, taxa=taxa)


def gaps_in(found: NDArray[np.int8]) -> int:
    """The absences that lie between a taxon's first and last find, with the sites in this order."""
    begun, unended = (np.logical_or.accumulate(one == PRESENT) for one in (found, found[::-1]))
    return int(np.count_nonzero(begun & unended[::-1] & (found == ABSENT)))


def _mean_distance_to_others(ascending: NDArray[np.intp]) -> NDArray[np.float64]:
    count, running = len(ascending), ascending.cumsum()
    up_to = np.arange(1, count + 1)
    return (ascending * (2 * up_to - count) + running[-1] - 2 * running) / (count - 1)


def group_share(ordering: Ordering) -> float | None:
    """The adjusted R² of mean rank on group; None without groups."""
    groups = np.array(ordering.items.groups)
    rank = mean_rank(ordering)[groups != ""]
    names, member = np.unique(groups[groups != ""], return_inverse=True)
    if not 1 < len(names) < len(rank) or not np.ptp(rank):
        return None
    means = np.bincount(member, rank) / np.bincount(member)
    within = np.square(rank - means[member]).sum() / (len(rank) - len(names))
    return float(max(0, 1 - within / rank.var(ddof=1)))
