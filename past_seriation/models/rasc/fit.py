"""What ranking and scaling find besides the scaled order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections
from past_seriation.parts import Part
from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class RascFit(Part):
    key = "rasc fit"

    #: Per item: its rank after the ranking step, and the least and greatest that it could have.
    ranked: NDArray[np.int32]
    least_rank: NDArray[np.int32]
    most_rank: NDArray[np.int32]
    #: Per item: how many estimates its distance to the next rests on, and their standard error.
    estimates: NDArray[np.int32]
    error: NDArray[np.float64]
    #: Rows of (earlier item, later item), for the majorities that gave way to break cycles.
    overruled: NDArray[np.int32]
    #: Per observation: how much higher than its section's line it lies, on the scale; or NaN.
    deviation: NDArray[np.float64]

    def fits(self, ordering: Ordering) -> bool:
        count = len(ordering.items)
        own = (self.ranked, self.least_rank, self.most_rank, self.estimates, self.error)
        return bool(
            all(values.shape == (count,) for values in own)
            and self.overruled.shape[1:] == (2,)
            and ((self.overruled >= 0) & (self.overruled < count)).all()
            and self.deviation.shape == ordering.part(Sections).event.shape
        )
