"""Measuring how much of the posterior a mode holds, by thermodynamic integration.

Take its median order as the anchor A, and multiply the posterior by exp(−κ · K), where K is
Kendall's distance from A. At κ = 0 that leaves the mode as it is, and as κ grows only A is left,
whose weight W(A) is known. So

    log mass = log W(A) + ∫ E[K] dκ, from 0 to ∞.

The weakest pulls are read off free draws, by reweighting: under a tether a replica is too slow to
show all the variety of its mode. Then the tether is slackened and tightened again, so that the lags
of the two legs cancel. No hot state is visited, so the modes need not be connected. The spread of
the rates is taken to be alike in every mode, and they are held at their means.
"""

import math
from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    Integers,
    RangeState,
    copied_replicas,
)
from past_seriation.models.ranges.kernels.sweep import DISTANCE
from past_seriation.models.ranges.search import Candidate, aligned_ranks
from past_seriation.models.ranges.sweeper import BLOCK_MOVES, Sweeper
from past_seriation.sampling.tempering import ladder

_RATES = ("false_one_rate", "false_zero_rate", "effort", "commonness", "hyperparameters")
#: The share of the sweeps that finds the rates' means and the anchor, and its most readings.
_FREE_SHARE, _MOST_READINGS = 0.3, 200
#: Reweighting takes the pull so far that this share of the readings still counts.
_EFFECTIVE = 0.1
#: E[K] falls as 1 / κ while the pull is weak, and exponentially from about this strength on.
_STRONG = 2.5


def log_mass(sweeper: Sweeper, candidate: Candidate, sweeps: int) -> Generator[int, None, float]:
    """One estimate, up to a term that all modes share. The candidate moves on in its mode."""
    known = len(candidate.ranks)
    held = yield from _at_mean_rates(sweeper, candidate, _FREE_SHARE * sweeps)
    ranks = aligned_ranks(candidate.ranks[known:], sweeper.table)
    anchor = _typical_order(ranks)
    first, first_step = _step_by_reweighting(_distances(ranks, anchor))
    n_steps = math.ceil((1 - _FREE_SHARE) * sweeps / 2)
    # A pull that is weaker than this hardly changes where the sites go.
    weak = 0.3 / max(0.3, float(np.median(np.std(ranks, axis=0))))
    # The steps are even in u = log(1 − exp(−(κ + weak) / strong)), where the noise is even too.
    least = math.log(-math.expm1(-(first + weak) / _STRONG))
    u = least * (np.arange(n_steps) + 0.5) / n_steps
    pulls = -_STRONG * np.log(-np.expm1(u)) - weak
    widths = _STRONG / np.expm1(-u) * -least / n_steps
    held.order[0], held.rank[0, : len(anchor)] = anchor, np.argsort(anchor)
    at_anchor = yield from sweeper.summed_fit(copied_replicas(held, np.zeros(1, int)), 1.0)
    rows = yield from sweeper.tethered(held, anchor, np.append(pulls, pulls[::-1]))
    integral = first_step + float(rows[:, DISTANCE] @ np.append(widths, widths[::-1])) / 2
    is_uneven = sweeper.table.error_model == ErrorModel.UNEVEN
    return at_anchor + integral + (_log_prior_of_effort(held) if is_uneven else 0)


def _typical_order(ranks: NDArray[np.integer]) -> Integers:
    """The median order of the most alike of these draws. That of all may lie between two kinds."""
    centre = np.median(ranks, axis=0)
    for share in (2, 3, 3):
        nearest = np.argsort(np.abs(ranks - centre).sum(axis=1))[: math.ceil(len(ranks) / share)]
        centre = np.median(ranks[nearest], axis=0)
    return np.argsort(centre).astype(np.int32)


def _distances(ranks: NDArray[np.integer], anchor: Integers) -> Doubles:
    """Kendall's distance of each draw from the anchor."""
    is_later = np.tri(len(anchor), k=-1, dtype=bool)
    along = ranks[:, anchor].astype(np.int32)
    return np.array([np.count_nonzero((one[:, None] < one) & is_later) for one in along], float)


def _step_by_reweighting(distances: Doubles) -> tuple[float, float]:
    """A pull κ, and the integral up to it, which is −log E[exp(−κ · K)] over the free draws."""
    pulls = np.append(0, np.geomspace(1e-6, _STRONG, 100))
    weights = np.exp(-np.outer(pulls, distances - distances.min()))
    effective = weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1)
    last = max(int(np.count_nonzero(effective > 1 + _EFFECTIVE * len(distances))) - 1, 0)
    return pulls[last], pulls[last] * distances.min() - math.log(weights[last].mean())


def _at_mean_rates(
    sweeper: Sweeper, candidate: Candidate, sweeps: float
) -> Generator[int, None, RangeState]:
    """Sample on, adding to its ranks. Returns a copy that has the rates' geometric means."""
    states, rungs, count = (
        candidate.states,
        ladder(np.ones(1)),
        min(math.ceil(sweeps), _MOST_READINGS),
    )
    sums = dict.fromkeys(_RATES, np.zeros(1))
    for _ in range(count):
        yield from sweeper.batches(states, rungs, max(1, round(sweeps / count)), BLOCK_MOVES)
        candidate.ranks.append(np.argsort(states.order[0]))
        with np.errstate(divide="ignore"):  # The padding is 0, and stays so.
            sums = {name: sums[name] + np.log(getattr(states, name)) for name in _RATES}
    held = copied_replicas(states, np.zeros(1, int))
    for name in _RATES:
        getattr(held, name)[:] = np.exp(sums[name] / count)
    return held


def _log_prior_of_effort(states: RangeState) -> float:
    """The Gamma priors' density of the logs of effort and commonness. All other priors are flat."""
    effort_shape, commonness_shape, mean_commonness = states.hyperparameters[0]
    density = 0.0
    for values, shape, mean in (
        (states.effort, effort_shape, 1.0),
        (states.commonness, commonness_shape, mean_commonness),
    ):
        scaled = values[values > 0].astype(np.float64) * shape / mean
        density += (shape * np.log(scaled) - scaled - math.lgamma(shape)).sum()
    return density
