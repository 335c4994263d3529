"""What each site and taxon gives to the axes of correspondence analysis, and gets from them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.fit.gradient import scaled_counts
from past_seriation.posterior.ordering import Ordering, derived

Floats = NDArray[np.float64]

#: An axis is made by a few sites if this share of them, or else two, gives it half its inertia.
_FEW, _FEWEST_JUDGED = 0.03, 20


class Contributions(NamedTuple):
    """NaN outside the largest connected group."""

    mass: Floats
    #: Point × axis: its share of the axis's inertia.
    share: Floats
    #: The share of its own inertia that the first two axes show.
    quality: Floats


@derived
def contributions(ordering: Ordering) -> tuple[Contributions, Contributions] | None:
    """Of the sites and of the taxa. None for any other method."""
    fit = ordering.get(ClassicFit)
    if fit is None or "total_inertia" not in fit.statistics:
        return None
    assert fit.site_scores is not None and fit.taxon_scores is not None
    eigenvalues = np.asarray(fit.eigenvalues)
    table = scaled_counts(ordering.data, ordering.method.uses_counts(ordering.settings))
    table = sparse.diags_array(np.isfinite(fit.site_scores[:, 0]).astype(float)) @ table
    table = table / table.sum()

    def of(rows: sparse.csr_array, scores: Floats) -> Contributions:
        mass, other = (
            np.where(sums > 0, sums, np.nan) for sums in (rows.sum(axis=1), rows.sum(axis=0))
        )
        distance = (rows.power(2) @ np.nan_to_num(1 / other)) / mass**2 - 1
        quality = np.square(scores[:, :2]).sum(axis=1) / np.maximum(distance, 1e-12)
        return Contributions(mass, mass[:, None] * scores**2 / eigenvalues, quality.clip(max=1))

    return of(table, fit.site_scores), of(table.T.tocsr(), fit.taxon_scores)


def axis_makers(ordering: Ordering) -> NDArray[np.intp]:
    """The few sites that make the order's axis, if a few do."""
    found = contributions(ordering)
    if found is None or len(ordering.items) < _FEWEST_JUDGED:
        return np.arange(0)
    share = np.nan_to_num(found[0].share[:, ordering.part(ClassicFit).axis - 1])
    most = np.argsort(-share, kind="stable")
    count = 1 + int(np.searchsorted(share[most].cumsum(), 0.5))
    return most[: count * (count <= max(2, _FEW * len(share)))]
