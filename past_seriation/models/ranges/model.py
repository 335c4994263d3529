"""The `ranges` and `uneven` models under the default sampler."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.ranges.costs import default_plan, ladder_powers
from past_seriation.models.ranges.kernels.state import (
    RangeState,
    copied_replicas,
    states_at,
    table_of,
)
from past_seriation.models.ranges.readout import draw_of, restored, saved_form
from past_seriation.models.ranges.search import Search
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.sampling.protocol import Chain, ChainState, Draw, Plan, Problem
from past_seriation.sampling.starts import random_order
from past_seriation.sampling.tempering import adapt, ladder
from past_seriation.settings import Settings

_BLOCK_MOVES = 4
#: With a ladder, this share of burn-in warms and spaces its rungs.
_LADDER_SHARE = 0.3
#: A ladder that gets this hot passes between modes, and weighs them better than a short trial does.
_CROSSING_POWER = 0.7


def plan(problem: Problem, settings: Settings) -> Plan:
    return default_plan(problem.found, uneven=settings.model == "uneven")


def chain(
    problem: Problem,
    settings: Settings,
    rng: np.random.Generator,
    saved: ChainState | None = None,
) -> Chain:
    return _RangeChain(problem, settings, rng, saved)


class _RangeChain:
    """A ladder of replicas, of which the one at power 1 gives the draws."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        rng: np.random.Generator,
        saved: ChainState | None,
    ) -> None:
        self._table = table_of(problem, settings)
        self._sweeper = Sweeper(self._table, rng)
        self._search = Search(problem, self._table, self._sweeper, rng)
        self._has_run = saved is not None
        self.rivals: list[NDArray[np.floating]] = []
        if saved is None:
            self._rungs = ladder(ladder_powers(problem.found))
            self._fill_ladder(states_at(random_order(problem, rng)[None], self._table))
        else:
            self._states, powers = restored(saved, self._table)
            self._rungs = ladder(powers)

    def _fill_ladder(self, state: RangeState) -> None:
        """Put a copy of one replica on every rung."""
        self._states = copied_replicas(state, np.zeros_like(self._rungs.replica))

    def _iterate(self, iterations: int) -> Iterator[int]:
        self._has_run = True
        return self._sweeper.batches(
            self._table, self._states, self._rungs, iterations, _BLOCK_MOVES
        )

    def burn_in(self, iterations: int) -> Iterator[float]:
        done = 0.0
        for step in self._burn_in_steps(iterations) if iterations else ():
            done += step
            yield min(1.0, done / iterations)

    def _burn_in_steps(self, iterations: int) -> Iterator[float]:
        n_rungs = len(self._rungs.power)
        spacing = int(_LADDER_SHARE * iterations) if n_rungs > 1 else 0
        current = copied_replicas(self._states, self._rungs.replica[:1]) if self._has_run else None
        for sweeps in self._search.run((iterations - spacing) * n_rungs, current):
            yield sweeps / n_rungs
        self._fill_ladder(self._search.winner)
        if self._search.rival is not None and self._rungs.power[-1] > _CROSSING_POWER:
            self.rivals.append(self._search.rival)
        for stage in (spacing // 3, spacing - spacing // 3):
            yield from self._iterate(stage)
            adapt(self._rungs)

    def advance(self, iterations: int) -> Iterator[None]:
        for _ in self._iterate(iterations):
            yield

    def draw(self) -> Draw:
        return draw_of(self._table, *self._sweeper.latest)

    def save(self) -> ChainState:
        return saved_form(copied_replicas(self._states, self._rungs.replica), self._rungs.power)
