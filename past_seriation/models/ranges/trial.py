"""A short run in one mode, to tell roughly how much of the posterior it holds.

A mode's log mass is its mean fit plus the entropy of its orders. The fit alone leaves the entropy
out. Adding how far each site moves in a sweep overrates it, as sites are not free all at once.
Either mode may be the freer one, so a loser is judged by whichever measure is kinder to it.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.ranges.state import State, Table
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.sampling.tempering import ladder

_LEAST_MASS = 0.01


class Trial(NamedTuple):
    #: Each site's median position.
    rank: NDArray[np.float64]
    #: The mean log-likelihood with the ranges summed out.
    fit: float
    #: The sum over sites of the mean log distance moved in a sweep.
    freedom: float

    def may_rival(self, other: "Trial") -> bool:
        """Whether either measure gives this mode 1% of the other's mass."""
        lead = self.fit - other.fit + max(0.0, self.freedom - other.freedom)
        return lead > math.log(_LEAST_MASS)


def trial(
    sweeper: Sweeper, table: Table, states: State, sweeps: int
) -> Generator[int, None, Trial]:
    """Yields the sweeps, of which it needs two. Block moves would pass for freedom, so are off."""
    fits: list[float] = []
    ranks = []
    for size in sweeper.batches(table, states, ladder(np.ones(1)), sweeps, 0, 1, fits):
        ranks.append(states.rank[0, : len(table.found)].copy())
        yield size
    steps = np.log(np.abs(np.diff(ranks, axis=0)) + 0.5)
    return Trial(np.median(ranks, axis=0), float(np.mean(fits)), steps.sum(axis=1).mean())
