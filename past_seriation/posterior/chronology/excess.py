"""A part for the methods whose ranges are drawn after the order, and not along with it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from past_seriation.parts import Part

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class ExcessDiversity(Part):
    key = "excess diversity"

    #: Per position: how many taxa seem alive there only because the order has errors.
    excess: NDArray[np.float64]

    def mirrored(self, n_items: int) -> Self:
        return replace(self, excess=self.excess[::-1])

    def fits(self, ordering: "Ordering") -> bool:
        return self.excess.shape == (len(ordering.items),)
