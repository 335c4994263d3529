"""What a run of the timeline model holds besides the order, the ranges and the ages."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.parts import DrawnPart

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeAxis(DrawnPart):
    """The sites and the taxa's curves on the time axis, which runs from 0, the oldest, to 1."""

    key = "time axis"
    axes: ClassVar = {
        "time": "site",
        **dict.fromkeys(("centre", "width", "strays", "peak"), "taxon"),
    }

    time: NDArray[np.floating]
    #: A taxon's curve is peak × (strays + exp(−|(t − centre) / width|^squareness / squareness)).
    centre: NDArray[np.floating]
    width: NDArray[np.floating]
    strays: NDArray[np.floating]
    #: In specimens, or for presences in clumps, at a site of average effort.
    peak: NDArray[np.floating]
    squareness: NDArray[np.floating]

    def mirrored(self, n_items: int) -> Self:
        return replace(self, time=1 - self.time, centre=1 - self.centre)

    def fits(self, ordering: "Ordering") -> bool:
        dimensions = {name: 3 if name in self.axes else 2 for name in vars(self)}
        return super().fits(ordering) and all(
            getattr(self, name).ndim == count for name, count in dimensions.items()
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Provinces(DrawnPart):
    """Each site's province. Those that the model found are numbered differently in each chain."""

    key = "provinces"
    axes: ClassVar = {"province": "site"}

    province: NDArray[np.integer]

    def fits(self, ordering: "Ordering") -> bool:
        return super().fits(ordering) and self.province.ndim == 3 and self.province.min() >= 0
