"""The undated sites whose dates would tell most about all the others."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.posterior.ages.likeness import covariances
from past_seriation.posterior.ordering import Ordering, derived

ADVISED = 20
#: The share of a site's variance in time that its finds are taken not to tell.
_NOISE = 0.25
#: A larger table is judged by a sample of so many undated sites, and as many dated ones.
_MOST_SITES = 800
#: Above so many, only that sample is linked, since finding neighbours takes the square of it.
_MOST_LINKED = 2000


class Advice(NamedTuple):
    #: The best first. Each is the best given the dates of those before it.
    sites: NDArray[np.intp]
    #: The share of the variance in the undated sites' times that is gone, once so far are dated.
    gain: NDArray[np.float64]


def can_advise(ordering: Ordering) -> bool:
    return ordering.has(Occurrences) and bool(_datable(ordering.data).any())


def _datable(data: Occurrences) -> NDArray[np.bool_]:
    return np.isnan(data.best_age) & (data.found == PRESENT).any(axis=1)


@derived
def to_date(ordering: Ordering) -> Advice:
    """In turn, the site whose date most reduces the summed variance of a regression on the finds.

    It rests on the finds and not on the order, which may be other than time.
    """
    data, rng = ordering.data, np.random.default_rng(ordering.settings.seed)
    undated, dated = (
        rng.permutation(np.flatnonzero(which))[:_MOST_SITES]
        for which in (_datable(data), ~np.isnan(data.best_age))
    )
    sites, count = np.concatenate([undated, dated]), len(undated)
    seen = sites
    if len(data.sites) > _MOST_LINKED:
        kept = np.isin(np.arange(len(data.sites)), sites)
        counts = data.counts[kept[np.nonzero(data.found == PRESENT)[0]]]
        data, seen = replace(data, found=data.found[kept], counts=counts), kept.cumsum()[sites] - 1
    kinds = covariances(data, ordering.method.uses_counts(ordering.settings), rng)
    prior = sum(kind.columns(seen)[seen] for kind in kinds) * (1 - _NOISE) / len(kinds)
    prior += _NOISE * np.eye(len(sites))
    left, across = prior[:count, :count], prior[count:, :count]
    if len(dated):
        left = left - across.T @ solve(prior[count:, count:], across, assume_a="pos")
    chosen: list[int] = []
    total, gains = np.trace(left), []
    for _ in range(min(ADVISED, count)):
        gain = np.einsum("ij,ij->j", left, left) / np.maximum(np.diag(left), 1e-9)
        gain[chosen] = -1
        chosen.append(best := int(gain.argmax()))
        gains.append(gain[best])
        left = left - np.outer(left[best], left[best]) / left[best, best]
    return Advice(undated[chosen], np.cumsum(gains) / total)
