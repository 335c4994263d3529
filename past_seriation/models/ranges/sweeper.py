"""Calling the sweep kernel in batches short enough to stop between."""

from collections.abc import Iterator

import numpy as np

from past_seriation.compiled.swaps import Rungs
from past_seriation.models.ranges.costs import sweep_seconds
from past_seriation.models.ranges.state import Doubles, State, Table
from past_seriation.models.ranges.sweep import room_for, run_sweeps
from past_seriation.sampling.threads import in_batches

_BATCH_SECONDS = 0.008


class Sweeper:
    def __init__(self, table: Table, rng: np.random.Generator) -> None:
        self._room, self._rng = room_for(table), rng
        self._batch = _BATCH_SECONDS / sweep_seconds(table.found)
        #: The coldest replica of the latest batch: its states, its index and its log-likelihood.
        self.latest: tuple[State, int, float]

    def batches(
        self,
        table: Table,
        states: State,
        rungs: Rungs,
        count: int,
        block_moves: int,
        most: int = 50,
        summed_fits: list[float] | None = None,
    ) -> Iterator[int]:
        """Sweep every replica `count` times, yielding how many times each batch did.

        For a single replica, `summed_fits` gets the fit with the ranges summed out, between sweeps.
        """
        log_likelihood: Doubles = np.zeros(len(rungs.power))
        batch = int(np.clip(self._batch / len(rungs.power), 1, most))
        for done, size in in_batches(count, batch):
            fits = np.zeros(0 if summed_fits is None else size)
            run_sweeps(
                table, states, rungs, log_likelihood, fits, self._room, size, block_moves, self._rng
            )
            if summed_fits is not None:
                # Before the first sweep the log-likelihood is not known.
                summed_fits.extend(fits[0 if done else 1 :])
            coldest = int(rungs.replica[0])
            self.latest = states, coldest, float(log_likelihood[coldest])
            yield size
