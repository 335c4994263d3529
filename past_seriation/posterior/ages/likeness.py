"""How alike the sites' finds are, as covariances for a regression of time on the finds.

Each covariance is held as features, whose inner products give it, so nothing here grows with the
square of the number of sites.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import eigsh

from past_seriation.data.occurrences import Occurrences
from past_seriation.posterior.fit.gradient import amounts

Floats = NDArray[np.float64]

_NEIGHBOURS = 10
#: Added to the eigenvalues of the graph's Laplacian. The smaller, the further a date reaches.
_DAMPINGS = (0.02, 0.1)
#: Up to so many sites all the graph's modes are used, and beyond it the smoothest few.
_MOST_EXACT, _MODES = 600, 150
_CELLS_AT_ONCE = 2_000_000


class Covariance(NamedTuple):
    """That of `features @ standard normal noise`, less its mean over the sites."""

    #: Site × feature, sparse or dense.
    features: Any
    mean: Floats

    def columns(self, sites: NDArray[np.intp]) -> Floats:
        """Between every site and each of these."""
        some = self.features[sites]
        product = self.features @ some.T
        product = product.toarray() if sparse.issparse(product) else product
        with_mean = self.features @ self.mean
        return product - with_mean[:, None] - with_mean[sites] + self.mean @ self.mean

    def drawn(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw × site."""
        noise = rng.standard_normal((len(self.mean), count))
        return (self.features @ noise - self.mean @ noise).T


def covariances(data: Occurrences, use_counts: bool, rng: np.random.Generator) -> list[Covariance]:
    """By the taxa that two sites share, and by two reaches of a walk between alike sites."""
    profiles = amounts(data, use_counts)
    # Rare taxa say more of a site than common ones.
    profiles = profiles @ sparse.diags_array(np.maximum((profiles > 0).sum(axis=0), 1) ** -0.25)
    profiles = _unit_rows(profiles).tocsr()
    values, vectors = _modes(_neighbours(profiles, rng), rng)
    has_finds = (np.diff(profiles.indptr) > 0)[:, None]
    walks = (_unit_rows(has_finds * vectors / (values + damping)) for damping in _DAMPINGS)
    return [_standardised(features) for features in (profiles, *walks)]


def _unit_rows(features: Any) -> Any:
    length = np.sqrt((features * features).sum(axis=1))
    return sparse.diags_array(1 / np.maximum(length, 1e-12)) @ features


def _standardised(features: Any) -> Covariance:
    """With a variance of 1 among the sites, unless they are all alike."""
    mean = features.mean(axis=0)
    spread = np.sqrt(max((features * features).sum(axis=1).mean() - mean @ mean, 1e-3))
    return Covariance(features / spread, mean / spread)


def _neighbours(profiles: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """Each site linked to those most like it, by their squared cosines."""
    n_sites, across = profiles.shape[0], profiles.T.tocsr()
    count, step = min(_NEIGHBOURS, n_sites - 1), max(1, _CELLS_AT_ONCE // n_sites)
    # Lots settle ties, which the order of the rows would otherwise do.
    lots, rows = 1e-9 * rng.random(n_sites), []
    for first in range(0, n_sites, step):
        cosines = (profiles[first : first + step] @ across).toarray()
        np.fill_diagonal(cosines[:, first:], 0)
        near = np.argpartition(-cosines - lots, count - 1, axis=1)[:, :count]
        links = np.take_along_axis(cosines, near, axis=1).ravel() ** 2
        starts = count * np.arange(len(near) + 1)
        rows.append(sparse.csr_array((links, near.ravel(), starts), cosines.shape))
    graph = sparse.vstack(rows, "csr")
    return graph.maximum(graph.T)


def _modes(graph: sparse.csr_array, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The eigenvalues and vectors of the normalised Laplacian, without its constant mode."""
    root = np.sqrt(graph.sum(axis=1) + 1e-12)
    walk = sparse.diags_array(1 / root) @ graph @ sparse.diags_array(1 / root)
    if len(root) <= _MOST_EXACT:
        values, vectors = np.linalg.eigh(walk.toarray())
    else:
        values, vectors = eigsh(walk, _MODES, which="LA", tol=1e-3, v0=rng.random(len(root)))
    constant = root / np.linalg.norm(root)
    return (1 - values).clip(min=0), vectors - np.outer(constant, constant @ vectors)
