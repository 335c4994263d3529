"""Whether giving all draws one direction of time would mislead (Halekoh & Vach, 3.3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.posterior.order.bayes_order import bayes_order
from past_seriation.posterior.order.direction import lead_over_mirror
from past_seriation.posterior.order.footrule import is_directed, thinned
from past_seriation.posterior.ordering import Ordering, derived

#: A small γ, as a share of the number of sites. An order leads its reverse by at most a half.
_SMALL = 0.05
_NEGLIGIBLE = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Ambiguity:
    #: Per draw, ascending: how much nearer to the Bayes order one direction is than the other.
    margins: NDArray[np.float64]
    #: The γ at which the check is made.
    small: float

    def share(self, gamma: float) -> float:
        """A(γ): the probability that the two directions are within γ of being equally near."""
        return float(np.mean(self.margins <= gamma))

    @property
    def misleads(self) -> bool:
        return self.share(self.small) > _NEGLIGIBLE


@derived
def ambiguity(ordering: Ordering) -> Ambiguity | None:
    """None where no draws were turned: under constraints, or for a classic method."""
    if is_directed(ordering) or not ordering.has_uncertainty:
        return None
    reference = bayes_order(ordering).rank
    margins = np.abs(lead_over_mirror(thinned(ordering).rank, reference))
    return Ambiguity(margins=np.sort(margins), small=_SMALL * len(reference))


def directing_warning(ordering: Ordering) -> str | None:
    check = ambiguity(ordering)
    if check is None or not check.misleads:
        return None
    return (
        f"{check.share(check.small):.0%} of the sampled orders match the best order about as well "
        "backwards as forwards, so giving them all one direction of time may mislead. Read ranks "
        "and pair-order probabilities with care, or fix the direction with a Hard order column."
    )
