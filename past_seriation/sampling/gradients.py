"""Quick site scores along a table's main gradient. Random weights make each answer its own."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import KDTree

Doubles = NDArray[np.float64]
Indices = NDArray[np.int32]

_AVERAGINGS, _SHRINKAGE = 100, 0.1
_AXES, _NEIGHBOURS, _SMOOTHINGS = 12, 10, 400


def shaken(table: sparse.csr_array, power: float, rng: np.random.Generator) -> sparse.csr_array:
    values = table.data**power * rng.gamma(4, 1 / 4, table.nnz)
    return sparse.csr_array((values, table.indices, table.indptr), table.shape)


def ranks_of(values: Doubles) -> Doubles:
    return np.argsort(np.argsort(values, kind="stable")).astype(np.float64)


def by_correspondence(
    table: sparse.csr_array, province: Indices, rng: np.random.Generator
) -> Doubles:
    """The first axis within provinces, by reciprocal averaging.

    Scores are shrunk, so that no few poor sites take the axis over.
    """
    across = table.T.tocsr()
    site_total, taxon_total = (
        total + _SHRINKAGE * total.mean() for total in (table.sum(axis=1), table.sum(axis=0))
    )
    # The leading vector only tells rich sites from poor ones; the one after it is the gradient.
    both = np.column_stack([np.ones(len(site_total)), rng.standard_normal(len(site_total))])
    for _ in range(_AVERAGINGS):
        both = table @ (across @ both / taxon_total[:, None]) / site_total[:, None]
        richness, score = both.T
        richness /= np.sqrt((site_total * richness**2).sum())
        weight = site_total * richness
        means = np.bincount(province, weight * score) / (
            np.bincount(province, weight * richness) + 1e-300
        )
        score -= richness * means[province]
        score /= max(np.abs(score).max(), 1e-300)
    return score / np.maximum(richness, 1e-300)


def by_mean_ranks(table: sparse.csr_array, rng: np.random.Generator) -> Doubles:
    """Reciprocal averaging of ranks, which no outlying group of sites can dominate."""
    table = shaken(table, 0.25, rng)
    across = table.T.tocsr()
    site_total, taxon_total = table.sum(axis=1) + 1e-9, table.sum(axis=0) + 1e-9
    rank = ranks_of(rng.random(table.shape[0]))
    for _ in range(_AVERAGINGS):
        before, rank = rank, ranks_of(table @ ranks_of(across @ rank / taxon_total) / site_total)
        if (rank == before).all():
            break
    return rank


def by_neighbours(table: sparse.csr_array, rng: np.random.Generator) -> Doubles:
    """The slowest mode of a walk between alike sites, which follows a gradient round its bends."""
    table, n_sites = shaken(table, 0.5, rng), table.shape[0]
    table = sparse.diags_array(1 / np.sqrt((table * table).sum(axis=1) + 1e-9)) @ table
    basis = rng.standard_normal((table.shape[1], min(_AXES, *table.shape)))
    for _ in range(6):
        basis = np.linalg.qr(table.T @ (table @ basis))[0]
    points = table @ basis + 1e-6 * rng.standard_normal((n_sites, basis.shape[1]))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    count = max(2, min(max(_NEIGHBOURS, min(n_sites // 50, 50)), n_sites // 3))
    near = KDTree(points).query(points, count, eps=0.5)[1].ravel()
    links = (np.ones(len(near)), near, np.arange(n_sites + 1) * count)
    graph = sparse.csr_array(links, (n_sites, n_sites))
    graph = graph + graph.T
    degree, score = (
        graph.sum(axis=1),
        ranks_of(by_correspondence(table, np.zeros(n_sites, np.int32), rng)),
    )
    for _ in range(_SMOOTHINGS):
        score = graph @ score / degree
        score -= (degree * score).sum() / degree.sum()
        score /= max(np.abs(score).max(), 1e-300)
    return score
