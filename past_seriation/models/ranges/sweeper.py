"""Calling the sweep kernel in batches short enough to stop between."""

from collections.abc import Iterator

import numpy as np

from past_seriation.compiled.swaps import Rungs
from past_seriation.models.ranges.costs import sweep_seconds
from past_seriation.models.ranges.kernels.state import Doubles, RangeState, RangeTable
from past_seriation.models.ranges.kernels.sweep import run_sweeps, sweep_workspace
from past_seriation.sampling.threads import in_batches

_BATCH_SECONDS = 0.008


class Sweeper:
    def __init__(self, table: RangeTable, rng: np.random.Generator) -> None:
        self._work, self._rng = sweep_workspace(table), rng
        self._batch = _BATCH_SECONDS / sweep_seconds(table.found)
        #: The coldest replica of the latest batch: its states, its index and its log-likelihood.
        self.latest: tuple[RangeState, int, float]

    def batches(
        self,
        table: RangeTable,
        states: RangeState,
        rungs: Rungs,
        count: int,
        block_moves: int,
        most: int = 50,
        marginals: list[float] | None = None,
    ) -> Iterator[int]:
        """Sweep every replica `count` times, yielding how many times each batch did.

        With one replica, `marginals` gets each sweep's log-likelihood with the ranges summed out.
        """
        log_likelihood: Doubles = np.zeros(len(rungs.power))
        batch = int(np.clip(self._batch / len(rungs.power), 1, most))
        for done, size in in_batches(count, batch):
            fits = np.zeros(0 if marginals is None else size)
            run_sweeps(
                table, states, rungs, log_likelihood, fits, self._work, size, block_moves, self._rng
            )
            if marginals is not None:
                # Before the first sweep the log-likelihood is not known.
                marginals.extend(fits[0 if done else 1 :])
            coldest = int(rungs.replica[0])
            self.latest = states, coldest, float(log_likelihood[coldest])
            yield size
