"""A short run in one mode, to tell roughly how much of the posterior it holds.

A mode's log mass is its mean log-likelihood plus the entropy of its orders. We estimate the entropy
from how far each site moves in a sweep, which overstates it, as sites do not move independently.
So two modes' difference in log mass is computed with and without it, and the larger is used.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.ranges.kernels.state import RangeState, RangeTable
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.sampling.tempering import ladder

_LEAST_MASS = 0.01


class Trial(NamedTuple):
    #: Each site's median position.
    rank: NDArray[np.float64]
    #: The mean log-likelihood with the ranges summed out.
    fit: float
    #: Estimated as the sum over sites of the mean log distance moved in a sweep.
    entropy: float

    def may_rival(self, other: "Trial") -> bool:
        """Whether either measure gives this mode 1% of the other's mass."""
        lead = self.fit - other.fit + max(0.0, self.entropy - other.entropy)
        return lead > math.log(_LEAST_MASS)


def trial(
    sweeper: Sweeper, table: RangeTable, states: RangeState, sweeps: int
) -> Generator[int, None, Trial]:
    """Run two or more sweeps, yielding them. Block moves are off, as they inflate the entropy."""
    fits: list[float] = []
    ranks = []
    for size in sweeper.batches(table, states, ladder(np.ones(1)), sweeps, 0, 1, fits):
        ranks.append(states.rank[0, : len(table.found)].copy())
        yield size
    steps = np.log(np.abs(np.diff(ranks, axis=0)) + 0.5)
    return Trial(np.median(ranks, axis=0), float(np.mean(fits)), steps.sum(axis=1).mean())
