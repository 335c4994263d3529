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
#: More for the test against chance, which one site with one rare taxon must not pass.
_TEST_SHRINKAGE = 1.0
_SHUFFLES, _FEWEST_SHUFFLES, _SWAPS = 30, 5, 10
#: A real gradient is stronger than those of shuffled tables by so many of their deviations.
_CLEAR, _BEYOND_DOUBT = 3.0, 15.0


def amounts(data: Occurrences, use_counts: bool) -> sparse.csr_array:
    """Site × taxon: 1 for a find, or the root of its share of the site's counts."""
    table = scaled_counts(data, use_counts)
    return _rooted(table) if np.ptp(table.data) else table


def scaled_counts(data: Occurrences, use_counts: bool) -> sparse.csr_array:
    table = sparse.csr_array(data.found == PRESENT).astype(np.float64)
    if use_counts:
        table.data = data.counts / data.counts.max()
    return table


def _rooted(table: sparse.csr_array) -> sparse.csr_array:
    shares = table.data / np.repeat(table.sum(axis=1), np.diff(table.indptr))
    return sparse.csr_array((np.sqrt(shares), table.indices, table.indptr), table.shape)


def _strongest(
    table: sparse.csr_array, shrinkage: float = _SHRINKAGE
) -> tuple[float, NDArray[np.float64]]:
    """The second eigenvalue of regularised reciprocal averaging, and its site scores."""
    site_scale, taxon_scale = (
        1 / np.sqrt(margin + shrinkage * margin.mean())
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
    """Whether the finds hold a stronger gradient than shuffled tables do.

    These keep each site's number of taxa and each taxon's number of sites, since uneven totals
    make a gradient by themselves.
    """
    table = scaled_counts(ordering.data, ordering.method.uses_counts(ordering.settings))
    table = table[np.diff(table.indptr) > 0]
    rng, found, by_taxon = np.random.default_rng(0), table.astype(bool).toarray(), table.tocsc()
    taxon = np.repeat(np.arange(table.shape[1]), np.diff(by_taxon.indptr))
    scaled = _rooted if np.ptp(table.data) else sparse.csr_array
    strength, by_chance = _strongest(scaled(table), _TEST_SHRINKAGE)[0], []
    _swap_finds(found, 2 * _SWAPS, rng)
    for done in range(1, _SHUFFLES + 1):
        _swap_finds(found, _SWAPS, rng)
        values = by_taxon.data[np.argsort(taxon + rng.random(len(taxon)))]
        shuffled = sparse.csc_array((values, np.nonzero(found.T)[1], by_taxon.indptr), table.shape)
        by_chance.append(_strongest(scaled(shuffled.tocsr()), _TEST_SHRINKAGE)[0])
        lead = (strength - np.mean(by_chance)) / (np.std(by_chance) + 1e-9)
        if done >= _FEWEST_SHUFFLES and lead > _BEYOND_DOUBT:
            break
    return bool(lead > _CLEAR)


def _swap_finds(found: NDArray[np.bool_], rounds: int, rng: np.random.Generator) -> None:
    """In each round, finds pair off and trade sites where that makes no find twice."""
    # Trading absences does the same, and succeeds more often in a full table.
    mark = bool(found.mean() <= 0.5)
    site, taxon = np.nonzero(found == mark)
    for _ in range(rounds):
        pairs = rng.permutation(len(site))[: len(site) // 2 * 2].reshape(2, -1)
        pairs = pairs[:, (found[site[pairs[::-1]], taxon[pairs]] != mark).all(axis=0)]
        cells = site[pairs[::-1]] * found.shape[1] + taxon[pairs]
        _, which, times = np.unique(cells, return_inverse=True, return_counts=True)
        pairs = pairs[:, (times[which.reshape(cells.shape)] == 1).all(axis=0)]
        found[site[pairs], taxon[pairs]] = not mark
        site[pairs] = site[pairs[::-1]]
        found[site[pairs], taxon[pairs]] = mark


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
