"""A posterior predictive check: do sites differ in richness more than `ranges` can explain?"""

import numpy as np

from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

_CELLS_TO_SPEND = 2e7
_MOST_DRAWS, _LEAST_DRAWS = 200, 2
_REPLICATES = 200
_SURPRISE = 0.01
#: A large table shows up any excess; one this small is not worth another model.
_LEAST_EXCESS = 1.2


@derived
def richness_excess(ordering: Ordering) -> tuple[float, float]:
    """Observed over replicated scatter of site richness, and the share of replicates above it.

    Scatter is the sum over sites of (taxa found − expected)² / variance, given a draw.
    """
    draws, found = ordering.draws, ordering.data.found
    known, observed = found != MISSING, (found == PRESENT).sum(axis=1)
    rank, first, last = map(pooled, (draws.rank, draws.ranges.origination, draws.ranges.extinction))
    c, d = (pooled(draws.ranges.values.get(name, draws.scalars[name][..., None])) for name in "cd")
    count = int(np.clip(_CELLS_TO_SPEND / found.size, _LEAST_DRAWS, _MOST_DRAWS))
    rng = np.random.default_rng(ordering.settings.seed)
    seen, replicated = [], []
    for k in np.linspace(0, len(rank) - 1, count).astype(int):
        alive = (first[k] <= rank[k, :, None]) & (rank[k, :, None] < last[k])
        chance = np.where(alive, np.float32(1 - d[k]), np.float32(c[k])) * known
        mean, variance = chance.sum(axis=1), (chance * (1 - chance)).sum(axis=1) + 1e-9
        # A binomial with that mean and variance stands in for the sum of unequal chances.
        trials = np.ceil(mean**2 / np.maximum(mean - variance, 1e-9)).clip(1, 1e9).astype(int)
        again = rng.binomial(trials, mean / trials, (-(-_REPLICATES // count), len(mean)))
        seen.append([np.sum((observed - mean) ** 2 / variance)])
        replicated.append(np.sum((again - mean) ** 2 / variance, axis=1))
    ratio = np.mean(seen) / max(float(np.mean(replicated)), 1e-9)
    return float(ratio), float(np.mean(np.array(replicated) >= np.array(seen)))


def uneven_richness(ordering: Ordering) -> str | None:
    """A sentence for the summary, if the check fails."""
    ratio, chance = richness_excess(ordering)
    if chance > _SURPRISE or ratio < _LEAST_EXCESS:
        return None
    return (
        f"Sites differ in richness {ratio:.1f} times as much as this model can explain, so it "
        "may push poor sites to the ends of the order. The uneven model allows for that."
    )
