"""The `ranges` and `uneven` models under the default sampler."""

from collections.abc import Generator, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.swaps import Rungs
from past_seriation.models.ranges.costs import default_plan, ladder_powers
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    RangeState,
    copied_replicas,
    states_at,
    table_of,
)
from past_seriation.models.ranges.modes import confined, until_back
from past_seriation.models.ranges.readout import (
    draw_of,
    restored_modes,
    restored_slow_sites,
    saved_modes,
)
from past_seriation.models.ranges.search import Candidate, search
from past_seriation.models.ranges.sweeper import BLOCK_MOVES, Sweeper
from past_seriation.models.ranges.weighing import Weighed, weigh
from past_seriation.sampling.protocol import Chain, ChainState, Draw, Plan, Pooled, Problem
from past_seriation.sampling.starts import random_order
from past_seriation.sampling.tempering import adapt, ladder
from past_seriation.settings import Settings

#: With a ladder, this share of burn-in warms and spaces its rungs.
_LADDER_SHARE = 0.3
#: The share and the centres of a chain that has one mode.
_WHOLE, _ANYWHERE = np.ones(1), np.zeros(0)


def plan(problem: Problem, settings: Settings) -> Plan:
    return default_plan(problem.found, uneven=settings.model == "uneven")


def chain(
    problem: Problem,
    settings: Settings,
    rng: np.random.Generator,
    saved: ChainState | None = None,
) -> Chain:
    return _RangeChain(problem, settings, rng, saved)


def pool(
    chains: Sequence["_RangeChain"], spare: int
) -> Generator[list[Iterator[float]], None, Pooled]:
    """Weigh the modes that the chains' searches found, and give every chain all that matter."""
    if not all(chain.finalists for chain in chains):
        return Pooled()
    n_rungs = len(chains[0].powers)
    sweepers, finalists = [one.sweeper for one in chains], [one.finalists for one in chains]
    rounds = weigh(chains[0].problem, sweepers, finalists, chains[0].searched, spare * n_rungs)
    try:
        while True:
            yield [(sweeps / n_rungs for sweeps in job) for job in next(rounds)]
    except StopIteration as end:
        weighed: Weighed = end.value
    chains[0].rivals = weighed.ranks
    for chain, own in zip(chains, weighed.own, strict=True):
        chain.sweeper.slow_sites, chain.kept = weighed.slow_sites, [] if weighed.replicas else own
    if not weighed.replicas:
        # One chain has no other to agree with, and gains nothing by searching until it does.
        return Pooled(is_agreed=len(chains) == 1)
    for chain, replicas in zip(chains, weighed.replicas, strict=True):
        if len(replicas) > 1 or replicas[0] is not chain.finalists[0].states:
            chain.go_on_from(replicas, weighed.shares[:, 0], weighed.centres)
    return Pooled(shares=tuple(map(tuple, weighed.shares.tolist())) * (len(weighed.ranks) > 1))


class _RangeChain:
    """A ladder of replicas in each mode. A draw is the coldest of one, chosen by its share."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        rng: np.random.Generator,
        saved: ChainState | None,
    ) -> None:
        self.problem, self._rng = problem, rng
        self.sweeper = Sweeper(table := table_of(problem, settings), rng)
        self._has_run = saved is not None
        self.rivals: Sequence[NDArray[np.floating]] = []
        #: What the latest search found, and in how many sweeps.
        self.finalists: list[Candidate] = []
        self.searched = 0
        #: Its earlier finds that may hold mass. They outlast the next search, whatever their fit.
        self.kept: list[Candidate] = []
        self._ladders: list[tuple[RangeState, Rungs]]
        #: Per mode: what to draw again if the next sweeps are undone.
        self._latest_in: dict[int, tuple[RangeState, int, float]] = {}
        if saved is None:
            self.powers = ladder_powers(problem.found)
            self.go_on_from([states_at(random_order(problem, rng)[None], table)])
        else:
            modes, self.powers, self._shares, self._centres = restored_modes(saved, table)
            self._ladders = [(states, ladder(self.powers)) for states in modes]
            self.sweeper.slow_sites = restored_slow_sites(saved, table)

    def go_on_from(
        self, replicas: Sequence[RangeState], shares: Doubles = _WHOLE, centres: Doubles = _ANYWHERE
    ) -> None:
        """Raise a ladder on each of these replicas. The modes have these shares and centres."""
        every_rung = np.zeros(len(self.powers), int)
        self._ladders = [
            (copied_replicas(one, every_rung), ladder(self.powers)) for one in replicas
        ]
        self._shares, self._centres = shares, centres.reshape(-1, len(self.problem.found))
        self._latest_in.clear()

    def burn_in(self, iterations: int) -> Iterator[float]:
        done = 0.0
        for sweeps in self._burn_in_sweeps(iterations) if iterations else ():
            done += sweeps / len(self.powers)
            yield min(1.0, done / iterations)

    def _burn_in_sweeps(self, iterations: int) -> Iterator[int]:
        self.sweeper.slow_sites = self.sweeper.slow_sites[:0]
        spacing = int(_LADDER_SHARE * iterations) if len(self.powers) > 1 else 0
        coldest = [copied_replicas(states, rungs.replica[:1]) for states, rungs in self._ladders]
        incumbents = coldest if self._has_run and not self.kept else []
        self.searched, self._has_run = (iterations - spacing) * len(self.powers), True
        found = yield from search(self.problem, self.sweeper, self.searched, incumbents)
        self.finalists = sorted(self.kept + found, key=lambda one: -one.fit) if self.kept else found
        self.go_on_from([self.finalists[0].states])
        states, rungs = self._ladders[0]
        for done in range(0, spacing, 2):
            yield from self.sweeper.batches(states, rungs, 2, BLOCK_MOVES)
            # What the ladder reaches is part of the winner's mode, and needs no weighing.
            self.finalists[0].ranks.append(np.argsort(states.order[rungs.replica[0]]))
            if done // 2 in (spacing // 6, (spacing - 1) // 2):
                adapt(rungs)
        self.powers = rungs.power

    def advance(self, iterations: int) -> Iterator[None]:
        self._has_run = True
        mode = np.searchsorted(self._shares[:-1].cumsum(), self._rng.random())
        for _ in self._sweeps_in(int(mode), iterations):
            yield

    def _sweeps_in(self, mode: int, count: int) -> Iterator[int]:
        """A lone replica is kept in its mode: a rare crossing would only upset the shares."""
        sweeper, (states, rungs) = self.sweeper, self._ladders[mode]
        moves = partial(sweeper.batches, states, rungs, count, sweeper.block_moves)
        if len(self._centres) < 2 or len(self.powers) > 1:
            yield from moves()
            return
        place = states, mode, self._centres, sweeper.table
        if not (yield from confined(until_back(moves, *place), *place))[1]:
            self._latest_in[mode] = sweeper.latest
        elif mode in self._latest_in:
            sweeper.latest = self._latest_in[mode]
        else:
            yield from self._sweeps_in(mode, count)

    def draw(self) -> Draw:
        return draw_of(self.sweeper.table, *self.sweeper.latest)

    def save(self) -> ChainState:
        modes = [copied_replicas(states, rungs.replica) for states, rungs in self._ladders]
        return saved_modes(modes, self.powers, self._shares, self._centres, self.sweeper.slow_sites)
