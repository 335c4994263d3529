"""All that the model is given, prepared once and shared by the chains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.compiled.order import PrecedenceLists, precedence
from past_seriation.models.timeline.kernels.arithmetic import Doubles
from past_seriation.models.timeline.kernels.dates import DateTables, TimeScale
from past_seriation.models.timeline.kernels.finds import Finds

#: The cells of the axis for up to so many sites. Each is a multiple of the line's pieces.
_CELLS, _MOST_CELLS = ((128, 64), (1000, 96)), 192


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    finds: Finds
    #: (older, younger) site indices, k × 2.
    precedes: NDArray[np.int32]
    n_provinces: int
    dates: DateTables
    #: Per dated site, the mean of its date in standardised time.
    date_means: Doubles
    #: From standardised time to the sheet's ages; None without dates.
    scale: TimeScale | None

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
