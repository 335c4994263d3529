"""What a classic method reports besides its order."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from past_seriation.parts import Part
from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class ClassicFit(Part):
    key = "classic fit"

    #: Such as the seriation criterion and its Monte Carlo test.
    statistics: Mapping[str, float] = field(default_factory=dict)
    eigenvalues: NDArray[np.float64] | None = None
    #: Site × axis and taxon × axis.
    site_scores: NDArray[np.float64] | None = None
    taxon_scores: NDArray[np.float64] | None = None
    #: The axis that the order follows, from 1.
    axis: int = 1
    warnings: tuple[str, ...] = ()

    def fits(self, ordering: Ordering) -> bool:
        n_sites, n_taxa = ordering.data.found.shape
        values = self.eigenvalues
        return (values is None or (values.ndim == 1 and 0 < self.axis <= len(values))) and all(
            scores is None or scores.shape[:-1] == (count,)
            for scores, count in ((self.site_scores, n_sites), (self.taxon_scores, n_taxa))
        )
