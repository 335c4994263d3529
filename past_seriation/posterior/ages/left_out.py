"""What leaving dates out has shown. A project saves it, so it loads without scipy or numba."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from past_seriation.parts import Part

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, kw_only=True)
class CrossValidation:
    """How well dated sites were predicted from the others."""

    sites: int
    median_error: float
    #: The median error of giving every site the median age, for comparison.
    baseline_error: float
    #: The share of the dates inside their 90% intervals, dating error included.
    coverage: float
    #: The same for the dates at each end, left out together. None if there are too few.
    end_coverage: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class DatesLeftOut(Part):
    """The cross-validation of an order that the dates helped to make. It is done during the run."""

    key = "dates left out"

    #: Per site, on the sheet's scale: the age that the other dates predict; NaN if it has no date.
    predicted: NDArray[np.floating]
    validation: CrossValidation | None
    #: The share of the variance in time that is the order which the finds gave by themselves.
    own_share: float

    def fits(self, ordering: "Ordering") -> bool:
        return self.predicted.shape == (len(ordering.items),)
