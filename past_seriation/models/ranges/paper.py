"""The `ranges` model under the 2006 paper's own sampler, start and protocol."""

from collections.abc import Iterator

import numpy as np

from past_seriation.data.occurrences import PRESENT
from past_seriation.models.ranges.kernels.paper_sweep import (
    PaperWorkspace,
    paper_workspace,
    run_iterations,
)
from past_seriation.models.ranges.kernels.state import RangeState, states_at, table_of
from past_seriation.models.ranges.readout import draw_of, restored, saved_form
from past_seriation.sampling.protocol import Chain, ChainState, Draw, Plan, Problem
from past_seriation.sampling.starts import random_order
from past_seriation.sampling.threads import in_batches
from past_seriation.settings import Settings

#: Cells × iterations in one call of the kernel: a few milliseconds.
_BATCH_CELLS = 2_000_000


def plan(problem: Problem, settings: Settings) -> Plan:
    return Plan(chains=100, burn_in=10_000, samples=1000, thin=10, one_sigma_rule=True)


def chain(
    problem: Problem,
    settings: Settings,
    rng: np.random.Generator,
    saved: ChainState | None = None,
) -> Chain:
    return _PaperChain(problem, settings, rng, saved)


class _PaperChain:
    rivals = ()

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        rng: np.random.Generator,
        saved: ChainState | None,
    ) -> None:
        self._table, self._rng = table_of(problem, settings), rng
        self._work = paper_workspace(self._table)
        self._batch = int(np.clip(_BATCH_CELLS // problem.found.size, 1, 100))
        self._states = restored(saved, self._table)[0] if saved else self._start(problem)
        self._state = RangeState(*(part[0] for part in self._states))
        self._iterate(self._work, 0)

    def _start(self, problem: Problem) -> RangeState:
        """A random order, and the shortest ranges that leave no false ones."""
        order = random_order(problem, self._rng)
        states = states_at(order[None], self._table)
        present = problem.found[order] == PRESENT
        n_sites, n_taxa = present.shape
        ever = present.any(axis=0)
        states.origination[0, :n_taxa] = present.argmax(axis=0)
        states.extinction[0, :n_taxa] = np.where(ever, n_sites - present[::-1].argmax(axis=0), 0)
        return states

    def _iterate(self, work: PaperWorkspace, count: int) -> None:
        self._log_likelihood = run_iterations(self._table, self._state, work, count, self._rng)

    def burn_in(self, iterations: int) -> Iterator[float]:
        work = self._work._replace(proposal=self._work.proposal._replace(may_merge=True))
        for done, count in in_batches(iterations, self._batch):
            self._iterate(work, count)
            yield (done + count) / iterations

    def advance(self, iterations: int) -> Iterator[None]:
        for _, count in in_batches(iterations, self._batch):
            self._iterate(self._work, count)
            yield

    def draw(self) -> Draw:
        return draw_of(self._table, self._states, 0, self._log_likelihood)

    def save(self) -> ChainState:
        return saved_form(self._states, np.ones(1))
