"""Sites whose finds contradict the order that the user gave for them.

A model keeps the constraints whatever the finds say, so its fit cannot show this. Instead each
constrained site is placed by its finds alone, against the other sites as the run has ordered them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.data.finds.constraints import Precedence
from past_seriation.posterior.fit.gradient import amounts
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering, derived

_PLACES = 60
#: The smoothing along the order, as a share of the sites, and the least in places.
_BANDWIDTH, _LEAST_BANDWIDTH = 0.05, 1.0
#: The share of finds that may turn up anywhere.
_STRAYS = 0.05
#: Finds are not independent, so a site counts for at most this many.
_MOST_FINDS = 8
#: A constraint is contradicted if the finds give it less than this probability, and put its two
#: sites the other way round by this share of the order.
_IMPROBABLE, _FAR = 0.01, 0.2
#: With more constrained sites, only pairs that are directly constrained are compared.
_MOST_CLOSED = 3000


class Contradiction(NamedTuple):
    site: int
    #: Where its finds alone put it, from 0.
    place: float
    #: The site that it is furthest out of order with, and whether it was said to be the older.
    other: int
    is_said_older: bool


@derived
def contradictions(ordering: Ordering) -> tuple[Contradiction, ...]:
    """The fewest sites that account for the contradicted pairs. Where two do alike, both."""
    return _contradicted(ordering, is_reversed=False) if len(ordering.items.precedes) else ()


def contradictions_if_reversed(ordering: Ordering) -> tuple[Contradiction, ...]:
    """The same with time reversed, if that blames no more sites. A few constraints allow either."""
    found = contradictions(ordering)
    other = _contradicted(ordering, is_reversed=True) if found else ()
    return other if len(other) <= len(found) else ()


def _contradicted(ordering: Ordering, is_reversed: bool) -> tuple[Contradiction, ...]:
    sites = np.flatnonzero(ordering.items.constrained)
    grid = np.linspace(0, len(ordering.items) - 1, min(_PLACES, len(ordering.items)))
    chance = _places_by_finds(ordering, sites, grid)[:, :: -1 if is_reversed else 1]
    place = grid[(chance.cumsum(axis=1) < 0.5).sum(axis=1)]
    pairs = _ordered_pairs(ordering, sites)
    pairs = pairs[place[pairs[:, 0]] - place[pairs[:, 1]] >= _FAR * len(ordering.items)]
    before = chance.cumsum(axis=1) - chance / 2
    in_order = sum(before[pairs[:, 0], k] * chance[pairs[:, 1], k] for k in range(len(grid)))
    # The sites that the run misplaced blur the other reading, so there distance alone decides.
    pairs = pairs if is_reversed else pairs[in_order < _IMPROBABLE]
    found = []
    while len(pairs):
        broken = np.bincount(pairs.ravel())
        worst = np.flatnonzero(broken == broken.max())
        for at in worst:
            own = pairs[(pairs == at).any(axis=1)]
            older, younger = own[np.argmax(place[own[:, 0]] - place[own[:, 1]])]
            other = sites[older + younger - at]
            found.append(Contradiction(int(sites[at]), place[at], int(other), bool(older == at)))
        pairs = pairs[~np.isin(pairs, worst).any(axis=1)]
    return tuple(found)


def _ordered_pairs(ordering: Ordering, sites: NDArray[np.intp]) -> NDArray[np.intp]:
    """(older, younger) indices into `sites`."""
    direct = np.searchsorted(sites, ordering.items.precedes)
    if len(sites) > _MOST_CLOSED:
        return direct
    known = Precedence([str(at) for at in range(len(sites))])
    known.add_pairs(((str(older), str(younger)) for older, younger in direct), "")
    return np.argwhere(known.older_than(np.arange(len(sites))))


def _places_by_finds(
    ordering: Ordering, sites: NDArray[np.intp], grid: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Site × place: the probability, if its finds are drawn from those of the other sites there."""
    table = amounts(ordering.data, ordering.method.uses_counts(ordering.settings))
    rank = np.argsort(site_order(ordering))
    width = max(_LEAST_BANDWIDTH, _BANDWIDTH * len(rank))
    near = np.exp(-0.5 * np.square((rank[:, None] - grid) / width))
    nearby, totals = sparse.csr_array(table.T) @ near, table.sum(axis=1)
    in_all, overall = totals @ near, table.sum(axis=0) / totals.sum()
    log_chance = np.zeros((len(sites), len(grid)))
    for at, site in enumerate(sites):
        own = slice(table.indptr[site], table.indptr[site + 1])
        taxa, weight = table.indices[own], table.data[own]
        others = (nearby[taxa] - weight[:, None] * near[site]).clip(min=0)
        share = others / np.maximum(in_all - totals[site] * near[site], 1e-9)
        each = np.log((1 - _STRAYS) * share.clip(max=1) + _STRAYS * overall[taxa, None])
        if len(taxa):
            log_chance[at] = min(len(taxa), _MOST_FINDS) * weight @ each / weight.sum()
    chance = np.exp(log_chance - log_chance.max(axis=1, keepdims=True))
    return chance / chance.sum(axis=1, keepdims=True)
