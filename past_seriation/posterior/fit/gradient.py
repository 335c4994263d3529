"""The strongest gradient of a table, by reciprocal averaging, as a yardstick for any order."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.posterior.fit.misfit import gaps_in
from past_seriation.posterior.order.ranks import mean_rank, site_order
from past_seriation.posterior.ordering import Ordering, derived

_AVERAGINGS = 100
#: Added to every margin, as a share of the mean one, so that a few poor sites make no gradient.
_SHRINKAGE = 0.25
_SHUFFLES = 8
#: A real gradient is stronger than those of shuffled tables by so many of their deviations.
_CLEAR = 2.0


def amounts(data: Occurrences, use_counts: bool) -> sparse.csr_array:
    """Site × taxon: 1 for a find, or the root of its share of the site's counts."""
    table = sparse.csr_array(data.found == PRESENT).astype(np.float64)
    if use_counts and np.ptp(data.counts):
        table.data = data.counts / data.counts.max()
        table.data = np.sqrt(table.data / np.repeat(table.sum(axis=1), np.diff(table.indptr)))
    return table


def _strongest(table: sparse.csr_array) -> tuple[float, NDArray[np.float64]]:
    """The second eigenvalue of regularised reciprocal averaging, and its site scores."""
    site_scale, taxon_scale = (
        1 / np.sqrt(margin + _SHRINKAGE * margin.mean())
        for margin in (table.sum(axis=1), table.sum(axis=0))
    )
    scaled = sparse.diags_array(site_scale) @ table @ sparse.diags_array(taxon_scale)
    across = scaled.T.tocsr()
    # The first vector only tells rich sites from poor ones.
    both = np.column_stack([1 / site_scale, np.random.default_rng(0).normal(size=len(site_scale))])
    for _ in range(_AVERAGINGS):
        both, values = np.linalg.qr(scaled @ (across @ both))
    return abs(values[1, 1] / values[0, 0]), both[:, 1] * site_scale


@derived
def beats_chance(ordering: Ordering) -> bool:
    """Whether the finds hold a stronger gradient than they do with each taxon's shuffled."""
    table = amounts(ordering.data, ordering.method.uses_counts(ordering.settings))
    table = table[np.diff(table.indptr) > 0].tocsc()
    rng, finds, by_chance = np.random.default_rng(0), np.diff(table.indptr), []
    for _ in range(_SHUFFLES):
        sites = np.concatenate([rng.choice(table.shape[0], n, replace=False) for n in finds])
        shuffled = sparse.csc_array((table.data, sites, table.indptr), table.shape)
        by_chance.append(_strongest(shuffled.tocsr())[0])
    least = np.mean(by_chance) + _CLEAR * np.std(by_chance, ddof=1)
    return bool(_strongest(table.tocsr())[0] > least)


@derived
def is_perfect(ordering: Ordering) -> bool:
    """Whether the order leaves no absence within any taxon's range."""
    return not gaps_in(ordering.data.found[site_order(ordering)])


@derived
def agreement_with_counts(ordering: Ordering) -> tuple[float, float]:
    """|Spearman's correlation| of the counts' gradient with the order, and with the presences'."""
    tables = [amounts(ordering.data, use_counts) for use_counts in (True, False)]
    has_finds = np.diff(tables[0].indptr) > 0
    if has_finds.sum() < 2:
        return 1.0, 1.0
    by_counts, by_presences = (_strongest(table[has_finds])[1] for table in tables)
    keys = by_counts, mean_rank(ordering)[has_finds], by_presences
    _, with_order, with_presences = np.abs(np.corrcoef([k.argsort().argsort() for k in keys])[0])
    return float(with_order), float(with_presences)
