"""Correspondence analysis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import svds

AXES = 10
#: Larger tables go to the sparse solver, unless they are too narrow for it.
_MOST_DENSE_CELLS = 250_000


class Correspondence(NamedTuple):
    eigenvalues: NDArray[np.float64]
    #: Principal coordinates: on each axis their weighted variance is its eigenvalue.
    site_scores: NDArray[np.float64]
    taxon_scores: NDArray[np.float64]
    #: None where the eigenvalues are no shares of it.
    total_inertia: float | None


def correspondence(table: sparse.csr_array) -> Correspondence:
    """The first axes of a connected table that has no empty row or column."""
    shares = table / table.max()
    shares = shares / shares.sum()
    site_scale, taxon_scale = (1 / np.sqrt(shares.sum(axis=axis)) for axis in (1, 0))
    scaled = sparse.diags_array(site_scale) @ shares @ sparse.diags_array(taxon_scale)
    if min(table.shape) <= 2 * AXES or np.prod(table.shape) <= _MOST_DENSE_CELLS:
        left, singular, right = np.linalg.svd(scaled.toarray(), full_matrices=False)
    else:
        left, singular, right = svds(scaled, AXES + 1, random_state=0)
    # The largest is 1, and only restates the margins.
    axes = np.argsort(-singular)[1 : AXES + 1]
    axes = axes[singular[axes] > 1e-7]
    sites = site_scale[:, None] * left[:, axes] * singular[axes]
    taxa = taxon_scale[:, None] * right[axes].T * singular[axes]
    # A solver's signs are arbitrary; these depend on the data alone.
    sign = np.where((sites**3).sum(axis=0) < 0, -1, 1)
    inertia = max(0.0, float(np.square(scaled.data).sum() - 1))
    return Correspondence(singular[axes] ** 2, sites * sign, taxa * sign, inertia)
