"""What CONOP finds besides its order."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections
from past_seriation.parts import Part
from past_seriation.posterior.ordering import Ordering


@dataclass(frozen=True, eq=False, kw_only=True)
class ConopFit(Part):
    key = "conop fit"

    #: The options, with `auto` settled.
    measure: str
    coexistence: str
    #: By the scorer, not the search: the total, each observation's share, and the constraints.
    penalty: float
    cost: NDArray[np.float64]
    constraints: int
    broken: int
    #: No order has a smaller penalty. None if it was not sought.
    lower_bound: float | None
    #: Per event, the least and greatest rank met among the equally good orders, from 0.
    least_rank: NDArray[np.int32]
    most_rank: NDArray[np.int32]
    #: The best order and then each independent search: their nodes' ranks, for Continue.
    orders: NDArray[np.int32]
    #: Pass × order: the penalty after that pass. And per pass, the seconds searched by then.
    history: NDArray[np.float64]
    seconds: NDArray[np.float64]
    #: Whether the search ended because it had stopped improving.
    settled: bool

    @property
    def is_proved(self) -> bool:
        return self.lower_bound is not None and self.lower_bound >= self.penalty * (1 - 1e-9)

    @property
    def agreeing(self) -> int:
        """How many of the independent searches reached the best penalty."""
        return int(np.count_nonzero(self.history[-1, 1:] <= self.penalty * (1 + 1e-9)))

    @property
    def searches(self) -> int:
        return len(self.orders) - 1

    def fits(self, ordering: Ordering) -> bool:
        return (
            self.measure in ("interval", "level")
            and self.coexistence in ("ties", "strict", "off")
            and self.cost.shape == ordering.part(Sections).event.shape
            and self.least_rank.shape == self.most_rank.shape == (len(ordering.items),)
            and self.orders.ndim == 2
            and len(self.orders) > 1
            and self.history.shape == (self.seconds.size, len(self.orders))
            and self.seconds.ndim == 1
            and self.seconds.size > 0
        )
