"""The default budget of a run: its chains, rungs and sweeps.

Times are estimated from the table's size, never measured, so that a seed gives the same draws on
every run. One estimated second takes 0.7 to 1.3 real ones on a core of a recent server processor.
"""

import math

import numpy as np
from numpy.typing import NDArray

from past_seriation.sampling.protocol import Plan

_CHAINS, _SAMPLES = 4, 500
#: Per chain: the most time for the search, the first draws, and everything.
_SEARCH_SECONDS, _SAMPLING_SECONDS, _MOST_SECONDS = 8.0, 4.0, 22.0
_MOST_BUDGET = 32
#: `uneven` seldom gains from a long run, so it stops at this many first passes, or two seconds.
_UNEVEN_BUDGET, _UNEVEN_LEAST_SECONDS = 5, 2.0

#: A ladder has up to so many rungs, and serves tables whose sweep takes at most so long.
_MOST_RUNGS, _HOTTEST, _LADDER_SWEEP_SECONDS = 10, 0.3, 7.2e-5


def sweep_seconds(found: NDArray[np.int8]) -> float:
    n_sites, n_taxa = found.shape
    per_site = 250 + 0.75 * n_sites + 3 * n_taxa
    return 1e-9 * (5000 + n_sites * per_site + 10 * np.count_nonzero(found))


def ladder_powers(found: NDArray[np.int8]) -> NDArray[np.float64]:
    """Spaced so that about a third of the swaps succeed; just [1] if a ladder costs too much.

    On a large table a replica takes longer to cross the ladder than the whole run lasts, so the
    time is better spent on more starts.
    """
    if sweep_seconds(found) > _LADDER_SWEEP_SECONDS:
        return np.ones(1)
    # The log-likelihood's variance is about one and a half times the number of sites and taxa.
    step = 1.4 / math.sqrt(1.5 * sum(found.shape))
    needed = 1 + math.ceil(-math.log(_HOTTEST) / step)
    return np.exp(-step * np.arange(min(_MOST_RUNGS, needed)))


def default_plan(found: NDArray[np.int8], uneven: bool = False) -> Plan:
    seconds, rungs = sweep_seconds(found), len(ladder_powers(found))
    # Only the coldest rung gives draws, so a ladder needs more sweeps in all.
    scale = 1 + rungs // 3
    search = min(scale * max(8 * len(found), 800), max(_SEARCH_SECONDS / seconds, 500))
    sampling = max(
        min(scale * np.clip(12 * len(found), 1500, 3000), _SAMPLING_SECONDS / seconds), 400
    )
    samples, first = min(_SAMPLES, round(sampling)), (search + sampling) * seconds
    most_seconds = max(_UNEVEN_BUDGET * first, _UNEVEN_LEAST_SECONDS) if uneven else math.inf
    budget = round(float(min(most_seconds, _MOST_SECONDS) / first), 1)
    return Plan(
        chains=_CHAINS,
        burn_in=int(round(search / rungs, -1)),
        samples=samples,
        thin=max(1, round(sampling / rungs / samples)),
        budget=min(max(budget, 1), _MOST_BUDGET),
    )
