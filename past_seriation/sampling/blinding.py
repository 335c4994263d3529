"""Hiding the table's own order from the samplers.

Tables are often sorted by the very order that is sought. A shuffle drawn from the seed makes sure
that no tie-break or scan order can profit from that.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import Occurrences
from past_seriation.sampling.draws import Draws
from past_seriation.sampling.protocol import Problem


class Blinding:
    def __init__(self, data: Occurrences, seed: int) -> None:
        rng = np.random.default_rng(seed)
        sites, taxa = (rng.permutation(count) for count in data.found.shape)
        self._site_place, self._taxon_place = np.argsort(sites), np.argsort(taxa)
        self.problem = Problem(
            found=np.ascontiguousarray(data.found[np.ix_(sites, taxa)]),
            precedes=self._site_place[data.precedes].astype(np.int32).reshape(-1, 2),
        )

    def revealed_sites(self, values: NDArray[np.floating]) -> NDArray[np.floating]:
        """A value for each site of `problem`, indexed like the data."""
        return values[self._site_place]

    def revealed(self, draws: Draws) -> Draws:
        """Draws of `problem`, indexed like the data."""
        sites, taxa = self._site_place, self._taxon_place
        return replace(
            draws,
            rank=draws.rank.take(sites, 2),
            origination=draws.origination.take(taxa, 2),
            extinction=draws.extinction.take(taxa, 2),
            site_values={k: v.take(sites, 2) for k, v in draws.site_values.items()},
            taxon_values={k: v.take(taxa, 2) for k, v in draws.taxon_values.items()},
            taxon_positions={k: v.take(taxa, 2) for k, v in draws.taxon_positions.items()},
            incidence=None if draws.incidence is None else draws.incidence.take(taxa, 2),
        )
