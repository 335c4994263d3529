"""Rival orders that burn-in met and no chain went on to visit. The draws cannot show these."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import listed
from past_seriation.posterior.order.direction import Direction, lead_over_mirror
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: A site is displaced if it lies outside this central share of its draws, by more than a margin.
_COVERED = 0.99
#: The margin, if more than two places, and the count of displaced sites that makes another order,
#: as shares of the sites.
_MARGIN, _FEWEST = 0.01, 0.03
#: A site counts once for each margin by which it is displaced, up to this. So a few sites that
#: move far make another order, as many that move a little do.
_MOST_MARGINS = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Unvisited:
    #: Each site's median position in the rival order, directed like the draws.
    rank: NDArray[np.floating]
    #: The sites that it puts where the draws do not, the farthest first.
    displaced: NDArray[np.intp]


def extent_of(draws: NDArray[np.integer]) -> NDArray[np.float64]:
    """The low end, the median and the high end (3 × site) of these draw × site ranks."""
    return np.quantile(draws, [(1 - _COVERED) / 2, 0.5, (1 + _COVERED) / 2], axis=0)


def displaced_sites(
    rank: NDArray[np.floating], extent: NDArray[np.float64], is_directed: bool
) -> tuple[NDArray[np.floating], NDArray[np.intp]]:
    """An order in the direction of the draws of this extent, and the sites that it displaces.

    The farthest comes first. There are none if they are too few to make it another order.
    """
    n_sites, (low, median, high) = len(rank), extent
    if not is_directed and lead_over_mirror(rank, median) < 0:
        rank = n_sites - 1 - rank
    outside = np.maximum(low - rank, rank - high)
    margins = np.clip(np.ceil(outside / max(2, _MARGIN * n_sites)) - 1, 0, _MOST_MARGINS)
    count = np.count_nonzero(margins)
    count *= count >= 2 and margins.sum() >= _FEWEST * n_sites
    return rank, np.argsort(-outside, kind="stable")[:count]


@derived
def unvisited(ordering: Ordering) -> Unvisited | None:
    """The rival that displaces the most sites, if one displaces enough."""
    if ordering.record is None or not ordering.record.rivals:
        return None
    extent = extent_of(pooled(ordering.draws.rank))
    is_directed = ordering.direction is Direction.CONSTRAINTS
    found = (displaced_sites(rank, extent, is_directed) for rank in ordering.record.rivals)
    rank, displaced = max(found, key=lambda rival: len(rival[1]))
    return Unvisited(rank=rank, displaced=displaced) if len(displaced) else None


def unvisited_warning(ordering: Ordering) -> str | None:
    rival = unvisited(ordering)
    if rival is None:
        return None
    names = [ordering.items.names[site] for site in rival.displaced]
    return (
        "The search met another order that may fit as well, and the intervals leave it out. It "
        f"moves {listed(names, 3)} well outside theirs, so treat those as too narrow. The table "
        "“Unvisited rival” lists them. More known order, or leaving out the poorest sites, may "
        "settle it."
    )
