"""Burn-in's search for the bulk of the posterior. Each chain makes its own, sharing nothing.

Slow annealing always ends in the order that is best while hot, which need not be best when cold.
So many starts are cooled quickly, each from its own temperature, and compete in rounds that halve
the field. They are judged with the ranges summed out, which counts how many sets of ranges suit an
order, and so is nearer to its mass than the log-likelihood is. It still ignores how many orders a
mode holds: this only chooses where valid sampling begins. So the loser that is least like the
winner gets a trial beside it, and is reported if it may matter.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.order import precedence
from past_seriation.models.ranges.kernels.state import RangeState, RangeTable, states_at
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.models.ranges.trial import Trial, trial
from past_seriation.sampling.protocol import Problem
from past_seriation.sampling.starts import along_constraints, rough_gradient, within_constraints
from past_seriation.sampling.tempering import ladder

#: The sweeps of each of the two trials, and the largest share of all that one may take.
_TRIAL_SWEEPS, _TRIAL_SHARE = 150, 0.05
#: Shares of the rest: cooling the starts, comparing them, and cooling winner and loser to power 1.
_COOLING_SHARE, _JUDGING_SHARE, _WINNER_SHARE, _LOSER_SHARE = 0.6, 0.3, 0.06, 0.04
#: How far a loser's log-likelihood may trail for it to be worth a trial.
_CLOSE = 25.0
_QUENCH_POWERS = (0.55, 0.85)
_QUENCH_SPAN = 0.08
_QUICK_STARTS = 6
#: Starts are compared at this power. There a narrow mode, which fits well but holds little mass,
#: dissolves or loses its lead.
_JUDGING_POWER = 0.8
_BLOCK_MOVES_FREE, _BLOCK_MOVES_SETTLING, _BLOCK_MOVES_JUDGED = 6, 4, 2


@dataclass
class _Candidate:
    states: RangeState
    marginals: list[float] = field(default_factory=list)
    ranks: list[NDArray[np.int32]] = field(default_factory=list)

    def fit(self) -> float:
        """The mean log-likelihood with the ranges summed out, after a burn-in of a quarter."""
        return float(np.mean(self.marginals[len(self.marginals) // 4 :]))


class Search:
    def __init__(
        self, problem: Problem, table: RangeTable, sweeper: Sweeper, rng: np.random.Generator
    ) -> None:
        self._problem, self._table, self._sweeper, self._rng = problem, table, sweeper, rng
        self._free = table._replace(
            constraints=precedence(problem.precedes[:0], len(problem.found))
        )
        self.winner: RangeState
        #: The sites' positions in another mode that may hold as much, if the search met one.
        self.rival: NDArray[np.float64] | None = None

    def run(self, sweeps: int, current: RangeState | None) -> Iterator[int]:
        """Find a `winner` in about this many sweeps, yielding them. `current` competes too."""
        trying = min(_TRIAL_SWEEPS, int(_TRIAL_SHARE * sweeps))
        sweeps -= 2 * trying
        cooling = _COOLING_SHARE * sweeps
        n_sites = len(self._problem.found)
        # When time is short, a few quick starts find the main mode more often than two slow ones.
        quick = min(_QUICK_STARTS, int(cooling / (0.5 * n_sites)))
        n_starts = max(2, quick, int(cooling / (0.7 * n_sites + 100)))
        starts = [] if current is None else [_Candidate(current)]
        for start in range(n_starts):
            # On large clean tables a start along the main gradient is what avoids folds.
            cool = self._from_gradient if start % 8 == 1 else self._from_random
            starts.append(_Candidate((yield from cool(max(1, int(cooling / n_starts / 2))))))
        left, rounds = starts, math.ceil(math.log2(len(starts)))
        for _ in range(rounds):
            share = max(2, int(_JUDGING_SHARE * sweeps / rounds / len(left)))
            for candidate in left:
                yield from self._judge(candidate, share)
            left = sorted(left, key=_Candidate.fit, reverse=True)[: math.ceil(len(left) / 2)]
        self.winner, loser = left[0].states, self._least_like(left[0], starts).states
        theirs = yield from self._tried(loser, _LOSER_SHARE * sweeps, trying)
        ours = yield from self._tried(self.winner, _WINNER_SHARE * sweeps, trying)
        self.rival = theirs.rank if theirs.may_rival(ours) else None

    def _least_like(self, winner: _Candidate, starts: list[_Candidate]) -> _Candidate:
        """Of the losers that fit nearly as well, or else the best loser."""
        losers = sorted((s for s in starts if s is not winner), key=_Candidate.fit, reverse=True)
        rank = np.mean(winner.ranks, axis=0)
        ways = [rank] if len(self._problem.precedes) else [rank, len(rank) - 1 - rank]
        return max(
            [loser for loser in losers if loser.fit() > winner.fit() - _CLOSE] or losers[:1],
            key=lambda loser: np.abs(np.mean(loser.ranks, axis=0) - ways).sum(axis=1).min(),
        )

    def _tried(
        self, states: RangeState, cooling: float, trying: int
    ) -> Generator[int, None, Trial]:
        powers = np.linspace(1, _JUDGING_POWER, max(1, int(cooling)))[::-1]
        yield from self._cool(self._table, states, powers, _BLOCK_MOVES_SETTLING)
        return (yield from trial(self._sweeper, self._table, states, max(2, trying)))

    def _from_random(self, sweeps: int) -> Generator[int, None, RangeState]:
        states = states_at(self._rng.permutation(len(self._problem.found))[None], self._table)
        return (yield from self._cooled(states, sweeps))

    def _from_gradient(self, sweeps: int) -> Generator[int, None, RangeState]:
        for score in rough_gradient(self._problem, self._rng):  # noqa: B007
            yield 0
        return (yield from self._cooled(states_at(np.argsort(score)[None], self._table), sweeps))

    def _cooled(self, states: RangeState, sweeps: int) -> Generator[int, None, RangeState]:
        """Anneal first without the constraints, which would trap a stretch that formed reversed."""
        power = self._rng.uniform(*_QUENCH_POWERS)
        powers = np.linspace(power - _QUENCH_SPAN, power, sweeps)
        yield from self._cool(self._free, states, powers, _BLOCK_MOVES_FREE)
        n_sites, precedes = len(self._problem.found), self._problem.precedes
        order = within_constraints(along_constraints(states.rank[0, :n_sites], precedes), precedes)
        states.order[0], states.rank[0, :n_sites] = order, np.argsort(order)
        powers = np.linspace(min(power, _JUDGING_POWER), _JUDGING_POWER, sweeps)
        yield from self._cool(self._table, states, powers, _BLOCK_MOVES_SETTLING)
        return states

    def _cool(
        self, table: RangeTable, states: RangeState, powers: NDArray[np.float64], block_moves: int
    ) -> Iterator[int]:
        rungs, done = ladder(powers[:1]), 0
        for size in self._sweeper.batches(table, states, rungs, len(powers), block_moves, most=20):
            done += size
            rungs.power[0] = powers[min(done, len(powers) - 1)]
            yield size

    def _judge(self, candidate: _Candidate, sweeps: int) -> Iterator[int]:
        states, rungs = candidate.states, ladder(np.array([_JUDGING_POWER]))
        for size in self._sweeper.batches(
            self._table, states, rungs, sweeps, _BLOCK_MOVES_JUDGED, 20, candidate.marginals
        ):
            candidate.ranks.append(states.rank[0, : len(self._problem.found)].copy())
            yield size
