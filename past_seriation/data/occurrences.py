"""What an analysis works on: the sites and taxa left after ticks and filters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

PRESENT, ABSENT, MISSING = 1, 0, -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Occurrences:
    #: Distinct names, in the sheet's order.
    sites: tuple[str, ...]
    taxa: tuple[str, ...]
    #: Site × taxon: PRESENT, ABSENT or MISSING. An excluded cell is MISSING.
    found: NDArray[np.int8]
    #: The value of each presence, in the order of `np.nonzero(found == PRESENT)`.
    counts: NDArray[np.float64]
    #: (older, younger) site indices, k × 2, without a cycle or a pair that the others imply.
    precedes: NDArray[np.int32]
    #: Per site; empty text where the sheet gives none.
    groups: tuple[str, ...]
    colours: tuple[str, ...]
    symbols: tuple[str, ...]
    #: Per site, as typed; NaN where the sheet gives none.
    age: NDArray[np.float64]
    max_age: NDArray[np.float64]
    min_age: NDArray[np.float64]
    #: True for Ma and BP, False for calendar years.
    larger_is_older: bool = True
    #: True when the cells are ordered grades: `counts` then holds 1..K, rising with abundance.
    graded: bool = False
    #: What the filters removed.
    dropped_sites: tuple[str, ...] = ()
    dropped_taxa: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def constrained(self) -> NDArray[np.bool_]:
        """Per site: whether any order constraint involves it."""
        return np.isin(np.arange(len(self.sites)), self.precedes)

    @property
    def best_age(self) -> NDArray[np.float64]:
        """Per site: its Age, else the middle of its Max age and Min age, else NaN."""
        return np.where(np.isnan(self.age), (self.max_age + self.min_age) / 2, self.age)
