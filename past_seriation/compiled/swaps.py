"""The exchange step of parallel tempering. `sampling.tempering` places the rungs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inner
from past_seriation.compiled.references import by_reference


@by_reference
class Rungs(NamedTuple):
    """A temperature ladder. A swap exchanges the replicas' indices, and moves no state."""

    #: The power of the likelihood (the inverse temperature β) at each rung, falling from 1.
    power: NDArray[np.float64]
    #: Which replica is at each rung.
    replica: NDArray[np.int32]
    #: Per pair of neighbours, the sum of acceptance probabilities over `rounds[0]` rounds.
    acceptance: NDArray[np.float64]
    rounds: NDArray[np.int64]


@inner
def swap_rungs(rungs: Rungs, log_likelihood: NDArray[np.float64], rng: np.random.Generator) -> None:
    """Offer swaps, given each replica's untempered log-likelihood.

    Neighbours swap with probability min(1, exp((β_cold − β_hot) · (ℓ_hot − ℓ_cold))).
    Even and odd pairs take turns, so that a replica keeps travelling one way until it is refused
    (Syed and others, 2022). That crosses the ladder far sooner than a random walk.
    """
    for rung in range(len(rungs.power) - 1):
        cold, hot = rungs.replica[rung], rungs.replica[rung + 1]
        step = rungs.power[rung] - rungs.power[rung + 1]
        chance = math.exp(min(0.0, step * (log_likelihood[hot] - log_likelihood[cold])))
        rungs.acceptance[rung] += chance
        if rung % 2 == rungs.rounds[0] % 2 and rng.random() < chance:
            rungs.replica[rung], rungs.replica[rung + 1] = hot, cold
    rungs.rounds[0] += 1
