"""How the finds change along an order, as a model that can place a site by its finds alone.

Each taxon's share of the finds is a kernel average over the sites, in which a site counts wherever
the draws put it. A site's finds are then multinomial. The bandwidth, the weight of amounts and the
sharpness are those under which left-out sites are best put back.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import softmax

from past_seriation.data.occurrences import PRESENT
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

Floats = NDArray[np.float64]

_MOST_STEPS, _MOST_DRAWS = 100, 200
#: As shares of the order; the powers to which amounts are raised; and those of the likelihood.
_BANDWIDTHS, _POWERS = (0.015, 0.03, 0.06, 0.12), (0.0, 0.3, 0.6, 1.0)
_SHARPNESSES = np.geomspace(0.1, 30, 18)
#: Every taxon is expected everywhere with the weight of this share of the finds at a step.
_BACKGROUND = 0.02
_ODD_SHARE = 0.02
#: The choice rests on about so many finds.
_TUNING_FINDS, _FINDS_AT_ONCE = 3000, 20_000


@dataclass(frozen=True, eq=False)
class Profiles:
    #: Site × taxon: each find's weight.
    finds: sparse.csr_array
    #: Site × step: where the draws put it, and its weight in the averages.
    places: Floats
    kernel: Floats
    #: Taxon × step: the weighted finds, background included.
    totals: Floats
    power: float
    sharpness: float = 1.0

    @property
    def shares(self) -> Floats:
        return np.asarray(self.totals / self.totals.sum(axis=0))

    def without_itself(self, sites: NDArray[np.intp]) -> tuple[sparse.csr_array, Floats]:
        """Site × find, to sum over a site's finds; and find × step, the shares by the others."""
        own = self.finds[sites]
        site = np.repeat(np.arange(len(sites)), np.diff(own.indptr))
        kernel = self.kernel[sites]
        rest = self.totals.sum(axis=0) - kernel * own.sum(axis=1)[:, None]
        shares = (self.totals[own.indices] - kernel[site] * own.data[:, None]) / rest[site]
        summing = sparse.csr_array(
            (own.data, np.arange(own.nnz), own.indptr), (len(sites), own.nnz)
        )
        return summing, shares.clip(min=1e-12)

    def blocks(self) -> list[NDArray[np.intp]]:
        """The sites in parts small enough for `without_itself`."""
        count = min(len(self.kernel), 1 + self.finds.nnz // _FINDS_AT_ONCE)
        return np.array_split(np.arange(len(self.kernel)), count)


def weighted(amounts: sparse.csr_array, power: float) -> sparse.csr_array:
    """A site's finds weigh 1 on average, so that their unit does not matter."""
    finds = sparse.csr_array((amounts.data**power, amounts.indices, amounts.indptr), amounts.shape)
    count = np.diff(finds.indptr)
    finds.data *= np.repeat(count / np.maximum(finds.sum(axis=1), 1e-300), count)
    return finds


def amounts_of(ordering: Ordering) -> sparse.csr_array:
    """As the method saw them."""
    table = sparse.csr_array(ordering.data.found == PRESENT).astype(np.float64)
    if ordering.method.uses_counts(ordering.settings):
        table.data = ordering.data.counts.copy()
    return table


def some_ranks(ordering: Ordering, most: int = _MOST_DRAWS) -> NDArray[np.intp]:
    """Draw × site, for an even spread of the draws."""
    rank = pooled(ordering.draws.rank)
    return rank[:: -(-len(rank) // most)].astype(np.intp)


@derived
def profiles(ordering: Ordering) -> Profiles:
    amounts, rank = amounts_of(ordering), some_ranks(ordering)
    n_sites = rank.shape[1]
    n_steps = min(n_sites, _MOST_STEPS)
    cells = np.arange(n_sites) * n_steps + rank * n_steps // n_sites
    places = np.bincount(cells.ravel(), minlength=n_sites * n_steps).reshape(n_sites, -1) / len(
        rank
    )
    tried = np.random.default_rng(0).permutation(n_sites)
    tried = tried[: max(30, n_sites * _TUNING_FINDS // amounts.nnz)]
    steps = np.arange(n_steps)
    best: tuple[float, Profiles] | None = None
    powers = _POWERS if np.ptp(amounts.data) else _POWERS[:1]
    for power, bandwidth in product(powers, _BANDWIDTHS):
        finds = weighted(amounts, power)
        kernel = places @ np.exp(
            -(((steps[:, None] - steps) / max(0.7, bandwidth * n_steps)) ** 2) / 2
        )
        totals = finds.T @ kernel
        overall = (finds.sum(axis=0) + 0.5) / (finds.sum() + 0.5 * finds.shape[1])
        totals += overall[:, None] * (_BACKGROUND * totals.sum(axis=0).mean())
        summing, shares = Profiles(finds, places, kernel, totals, power).without_itself(tried)
        fit = summing @ np.log(shares)
        for sharpness in _SHARPNESSES:
            # A little of each site may lie anywhere, so that no odd one rules the choice.
            chance = softmax(sharpness * fit, axis=1) + _ODD_SHARE / n_steps
            score = (places[tried] * np.log(chance)).sum()
            if best is None or score > best[0]:
                best = score, Profiles(finds, places, kernel, totals, power, float(sharpness))
    assert best is not None
    return best[1]


@derived
def own_fit(ordering: Ordering) -> Floats:
    """Site × step: the log-likelihood of its finds, by the other sites' alone."""
    model = profiles(ordering)
    parts = (model.without_itself(sites) for sites in model.blocks())
    return np.concatenate([summing @ np.log(shares) for summing, shares in parts])
