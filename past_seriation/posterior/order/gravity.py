"""The order of types by centre of gravity, given an order of graves (Halekoh & Vach, 3.6)."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import PRESENT
from past_seriation.posterior.fit.taxa import alive
from past_seriation.posterior.ordering import Ordering

#: Keeps a centre for a taxon whose every find is doubted.
_LEAST_WEIGHT = 1e-3


def centres_given(ordering: Ordering, rank: NDArray[np.integer]) -> NDArray[np.float64]:
    """Per taxon, the mean position of its finds when the sites have these ranks; NaN if none.

    A find weighs as much as it is likely to lie within the taxon's range, so strays do not drag.
    """
    site, taxon = np.nonzero(ordering.data.found == PRESENT)
    weight = np.maximum(alive(ordering)[site, taxon], _LEAST_WEIGHT).astype(np.float64)
    n_taxa = len(ordering.data.taxa)
    total = np.bincount(taxon, weight, n_taxa)
    return np.bincount(taxon, weight * rank[site], n_taxa) / np.where(total > 0, total, np.nan)


def taxon_order_given(ordering: Ordering, rank: NDArray[np.integer]) -> NDArray[np.intp]:
    """Taxon indices by centre of gravity, oldest first; those never found come last."""
    return np.argsort(centres_given(ordering, rank), kind="stable")
