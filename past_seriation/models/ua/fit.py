"""What Unitary Associations finds."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections
from past_seriation.parts import Part
from past_seriation.posterior.ordering import Ordering


class Relation(IntEnum):
    """Of one taxon to another."""

    UNKNOWN = 0
    COEXISTS = 1
    VIRTUAL = 2
    BELOW = 3
    ABOVE = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Associations(Part):
    key = "associations"

    #: The samples that are residual maximal horizons.
    horizons: NDArray[np.int32]
    #: Taxon × taxon: the row's `Relation` to the column.
    relation: NDArray[np.int8]
    #: Clique × taxon, from the lowest; and each one's name, after a horizon that it holds.
    cliques: NDArray[np.bool_]
    clique_names: tuple[str, ...]
    #: (kind, how many there are) and (kind, description), for the contradictions.
    counts: tuple[tuple[str, int], ...]
    contradictions: tuple[tuple[str, str], ...]
    #: Association × taxon, from the lowest.
    members: NDArray[np.bool_]
    #: Per association: Guex's D from the one below, and its zone after the suggested merges.
    dissimilarity: NDArray[np.float64]
    zone: NDArray[np.int32]
    #: Sample × (lowest, highest) association that it fits; -1 if it has no finds.
    spans: NDArray[np.int32]
    #: Section × association: 2 if it is identified alone there, 1 if within a range, or 0.
    reproducibility: NDArray[np.int8]

    def pairs(self, *relations: Relation) -> int:
        """How many pairs of taxa are so related."""
        return int(np.count_nonzero(np.triu(np.isin(self.relation, relations), 1)))

    def fits(self, ordering: Ordering) -> bool:
        data, count = ordering.part(Sections), self.zone.size
        n_taxa, n_samples = len(data.taxa), len(data.samples)
        ranges = (
            (self.horizons, (self.horizons.size,), 0, n_samples - 1),
            (self.relation, (n_taxa, n_taxa), 0, max(Relation)),
            (self.cliques, (len(self.clique_names), n_taxa), 0, 1),
            (self.members, (count, n_taxa), 0, 1),
            (self.zone, (count,), 0, count - 1),
            (self.spans, (n_samples, 2), -1, count - 1),
            (self.reproducibility, (len(data.names), count), 0, 2),
        )
        return self.dissimilarity.shape == (count,) and all(
            a.shape == shape and ((lo <= a) & (a <= hi)).all() for a, shape, lo, hi in ranges
        )
