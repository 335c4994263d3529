"""How many taxa were alive at each step of the order, and how many began and ended there."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import PRESENT
from past_seriation.posterior.chronology.excess import ExcessDiversity
from past_seriation.posterior.chronology.profiles import Floats
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

_MOST_DRAWS = 400
#: Within this share of the order from an end, ranges are cut short, and turnover is not given.
EDGE = 0.05


class Diversity(NamedTuple):
    #: Each is draw × position. A taxon ends at the last site in its range.
    alive: NDArray[np.intp]
    originations: NDArray[np.intp]
    extinctions: NDArray[np.intp]
    is_edge: NDArray[np.bool_]


@derived
def diversity(ordering: Ordering) -> Diversity:
    ranges, n_sites = ordering.draws.ranges, len(ordering.items)
    was_found = (ordering.data.found == PRESENT).any(axis=0)
    first, last = (pooled(limit) for limit in (ranges.origination, ranges.extinction))
    step = -(-len(first) // _MOST_DRAWS)
    first, last = first[::step], last[::step]
    lived = was_found & (first < last)
    begun, ended = (
        np.stack(
            [
                np.bincount(at[is_in], minlength=n_sites + 1)
                for at, is_in in zip(limit, lived, strict=True)
            ]
        )
        for limit in (first, last)
    )
    from_end = np.minimum(np.arange(n_sites), np.arange(n_sites)[::-1])
    alive = (begun - ended).cumsum(axis=1)[:, :-1]
    if part := ordering.get(ExcessDiversity):
        # The correction is itself rough, so the draws take from none to twice as much of it.
        share = np.linspace(0, 2, len(alive))[np.random.default_rng(0).permutation(len(alive))]
        alive = (alive - share[:, None] * part.excess).round().clip(min=0).astype(np.intp)
    return Diversity(alive, begun[:, :-1], ended[:, 1:], from_end < max(1, EDGE * n_sites))


def in_window(values: NDArray[np.number], reach: int) -> Floats:
    """Of draw × position, the sums over so many positions to either side."""
    total = np.pad(values, ((0, 0), (reach + 1, reach))).cumsum(axis=1)
    return (total[:, 2 * reach + 1 :] - total[:, : -2 * reach - 1]).astype(np.float64)


@derived
def open_ends(ordering: Ordering) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Per taxon: whether it is more likely than not to be alive at the first site; and the last."""
    ranges = ordering.draws.ranges
    at_ends = ranges.origination == 0, ranges.extinction == len(ordering.items)
    first, last = (one.mean(axis=(0, 1)) > 0.5 for one in at_ends)
    return first, last
