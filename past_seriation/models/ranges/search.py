"""Burn-in's search for the modes of the posterior. Each chain makes its own, sharing nothing.

Slow annealing always ends in the order that is best while hot, which need not be best when cold.
So many starts of several kinds are cooled quickly, and compete in rounds that halve the field.
They are judged with the ranges summed out, which counts how many sets of ranges suit an order.
That still ignores how many orders a mode holds, so a loser that fits well and is unlike the winner
is kept too, for `weighing`.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.compiled.order import precedence
from past_seriation.data.occurrences import PRESENT
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    RangeState,
    RangeTable,
    states_at,
)
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.posterior.order.direction import lead_over_mirror
from past_seriation.sampling import gradients
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.starts import along_constraints, within_constraints
from past_seriation.sampling.tempering import ladder

#: Shares of the sweeps: cooling the starts, comparing them, and settling each of the two finalists.
_COOLING_SHARE, _JUDGING_SHARE, _SETTLING_SHARE = 0.55, 0.25, 0.1
#: Starts are compared at this power. There a narrow mode, which fits well but holds little mass,
#: dissolves or loses its lead.
_JUDGING_POWER = 0.8
_WARM = 0.55
_BLOCK_MOVES, _SWEEPS_PER_READING = 3, 4


@dataclass(eq=False)
class Candidate:
    """One replica, and what its latest sweeps showed."""

    states: RangeState
    fits: list[float] = field(default_factory=list)
    ranks: list[NDArray[np.integer]] = field(default_factory=list)

    @property
    def fit(self) -> float:
        """The mean log-likelihood with the ranges summed out, after a burn-in of a quarter."""
        return float(np.mean(self.fits[len(self.fits) // 4 :]))

    def lag(self, best: "Candidate", table: RangeTable) -> float:
        """How much worse it fits. From 1 on, its mode is taken to hold no mass.

        The fit's own spread grows as the root of the number of unknowns that are not summed out.
        """
        n_sites, n_taxa = table.found.shape
        n_rates = 0 if table.error_model == ErrorModel.SHARED else n_sites + n_taxa
        return (best.fit - self.fit) / (1.2 * math.sqrt(n_sites + n_rates))


def search(
    problem: Problem, sweeper: Sweeper, sweeps: int, incumbents: Sequence[RangeState] = ()
) -> Generator[int, None, list[Candidate]]:
    """The winner and its chief rival if there is one, at power 1. It yields its sweeps."""
    cooling = _COOLING_SHARE * sweeps
    n_starts = max(2, int(cooling / (50 + 0.3 * len(problem.found))))
    starts = [Candidate(states) for states in incumbents]
    for score, power in islice(_starts(problem, sweeper.rng), n_starts):
        starts.append(Candidate(states_at(np.argsort(score)[None], sweeper.table)))
        yield from _quench(problem, sweeper, starts[-1].states, power, cooling / n_starts)
    left, rounds = starts, math.ceil(math.log2(len(starts)))
    for _ in range(rounds):
        for candidate in left:
            yield from _judge(sweeper, candidate, _JUDGING_SHARE * sweeps / rounds / len(left))
        left = sorted(left, key=lambda one: -one.fit)[: math.ceil(len(left) / 2)]
    winner, table = left[0], sweeper.table
    rival = max(
        (one for one in starts if one is not winner),
        key=lambda one: (
            _distance(one, winner, table) * math.exp(-2 * max(0, one.lag(winner, table)))
        ),
    )
    yield from _judge(sweeper, rival, _SETTLING_SHARE * sweeps / 3)
    finalists = [winner, rival] if rival.lag(winner, table) < 1 else [winner]
    for finalist in finalists:
        yield from _settle(sweeper, finalist, _SETTLING_SHARE * sweeps)
    return finalists


def _starts(problem: Problem, rng: np.random.Generator) -> Iterator[tuple[Doubles, float]]:
    """Site scores without end, each with the power that its cooling begins at.

    A gradient avoids folds, but a few poor sites or a second gradient can mislead it. Heat forgets
    a start's faults, but also the orders that are good only when cold.
    """
    table = sparse.csr_array(problem.found == PRESENT, dtype=np.float64)
    for power in cycle((_JUDGING_POWER, _WARM)):
        yield gradients.by_mean_ranks(table, rng), power
        yield gradients.by_neighbours(table, rng), _JUDGING_POWER
        yield rng.random(len(problem.found)), _WARM


def _quench(
    problem: Problem, sweeper: Sweeper, states: RangeState, power: float, sweeps: float
) -> Iterator[int]:
    """Anneal first without the constraints, which would trap a stretch that formed reversed."""
    n_sites, precedes = len(problem.found), problem.precedes
    free = sweeper.table._replace(constraints=precedence(precedes[:0], n_sites))
    yield from _cool(sweeper, states, power, power, 0.4 * sweeps, free)
    order = within_constraints(along_constraints(states.rank[0, :n_sites], precedes), precedes)
    states.order[0], states.rank[0, :n_sites] = order, np.argsort(order)
    yield from _cool(sweeper, states, power, _JUDGING_POWER, 0.6 * sweeps)


def _cool(
    sweeper: Sweeper,
    states: RangeState,
    first: float,
    last: float,
    sweeps: float,
    table: RangeTable | None = None,
) -> Iterator[int]:
    steps = math.ceil(sweeps / 10)
    for power in np.linspace(last, first, steps)[::-1]:
        yield from sweeper.batches(
            states, ladder(np.array([power])), math.ceil(sweeps / steps), _BLOCK_MOVES, table
        )


def _judge(sweeper: Sweeper, candidate: Candidate, sweeps: float) -> Iterator[int]:
    states, rungs = candidate.states, ladder(np.array([_JUDGING_POWER]))
    for _ in range(math.ceil(sweeps / _SWEEPS_PER_READING)):
        yield from sweeper.batches(states, rungs, _SWEEPS_PER_READING - 1, _BLOCK_MOVES)
        candidate.fits.append((yield from sweeper.summed_fit(states, _JUDGING_POWER)))
        candidate.ranks.append(np.argsort(states.order[0]))


def _settle(sweeper: Sweeper, candidate: Candidate, sweeps: float) -> Iterator[int]:
    """Cool it to power 1, and record its ranks there."""
    yield from _cool(sweeper, candidate.states, _JUDGING_POWER, 1, sweeps / 3)
    candidate.ranks.clear()
    for _ in range(math.ceil(2 / 3 * sweeps / _SWEEPS_PER_READING)):
        yield from _cool(sweeper, candidate.states, 1, 1, _SWEEPS_PER_READING)
        candidate.ranks.append(np.argsort(candidate.states.order[0]))


def aligned_ranks(ranks: Sequence[NDArray[np.integer]], table: RangeTable) -> NDArray[np.integer]:
    """Draw × site, all in the direction of the first, unless constraints give them their own."""
    stacked = np.array(ranks)
    is_backwards = (lead_over_mirror(stacked, stacked[0]) < 0) & (not len(table.constraints.older))
    return np.where(is_backwards[:, None], stacked.shape[1] - 1 - stacked, stacked)


def _distance(one: Candidate, other: Candidate, table: RangeTable) -> float:
    """The footrule distance between their mean ranks."""
    ranks = aligned_ranks(one.ranks + other.ranks, table)
    first, second = (part.mean(axis=0) for part in np.split(ranks, [len(one.ranks)]))
    return float(np.abs(first - second).sum())
