"""Hiding the table's own order from the samplers.

Tables are often sorted by the very order that is sought. A shuffle drawn from the seed makes sure
that no tie-break or scan order can profit from that.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import Occurrences
from past_seriation.sampling.draws import Draws, T, combined
from past_seriation.sampling.parts import DrawnPart
from past_seriation.sampling.protocol import Problem


class Blinding:
    def __init__(self, data: Occurrences, seed: int) -> None:
        rng = np.random.default_rng(seed)
        sites, taxa = (rng.permutation(count) for count in data.found.shape)
        self.sites, self.taxa = sites, taxa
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
        places = {"site": self._site_place, "taxon": self._taxon_place}

        def along(axis: str, values: T) -> T:
            return combined(lambda array: array.take(places[axis], 2), values)

        def part_revealed(part: Any) -> DrawnPart:
            return replace(part, **{k: along(v, getattr(part, k)) for k, v in part.axes.items()})

        return replace(
            draws,
            rank=along("site", draws.rank),
            site_values=along("site", draws.site_values),
            parts=tuple(map(part_revealed, draws.parts)),
        )
