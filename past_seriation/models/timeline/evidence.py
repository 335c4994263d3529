"""All that the chains are given, prepared once. They never see a date."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.compiled.order import PrecedenceLists, precedence
from past_seriation.models.timeline.kernels.finds import Finds

#: The cells of the axis for up to so many sites.
_CELLS, _MOST_CELLS = ((128, 64), (1000, 96)), 192


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    finds: Finds
    #: (older, younger) site indices, k × 2.
    precedes: NDArray[np.int32]
    n_provinces: int

    @property
    def n_sites(self) -> int:
        return len(self.finds.start) - 1

    @property
    def n_taxa(self) -> int:
        return len(self.finds.taxon_start) - 1

    @property
    def n_cells(self) -> int:
        return next((cells for most, cells in _CELLS if self.n_sites <= most), _MOST_CELLS)

    @cached_property
    def constraints(self) -> PrecedenceLists:
        return precedence(self.precedes, self.n_sites)

    @cached_property
    def table(self) -> sparse.csr_array:
        """Site × taxon counts."""
        cells = self.finds.least.astype(np.float64), self.finds.taxon, self.finds.start
        return sparse.csr_array(cells, (self.n_sites, self.n_taxa))
