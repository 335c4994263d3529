"""Calling the sweep kernel in batches short enough to stop between."""

from collections.abc import Generator

import numpy as np

from past_seriation.compiled.swaps import Rungs
from past_seriation.models.ranges.costs import sweep_seconds
from past_seriation.models.ranges.kernels.effort import effort_workspace
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    Integers,
    RangeState,
    RangeTable,
)
from past_seriation.models.ranges.kernels.sweep import LOG_WEIGHT, PULL, run_sweeps, sweep_workspace
from past_seriation.sampling.tempering import ladder
from past_seriation.sampling.threads import in_batches

#: In each sweep at power 1, until there are slow sites.
BLOCK_MOVES = 2
_BATCH_SECONDS = 0.008
_SLOW_PASSES = 3
_NOT_HELD = np.zeros((0, 3))


class Sweeper:
    """One chain's workspace and random stream."""

    def __init__(self, table: RangeTable, rng: np.random.Generator) -> None:
        self.table, self.rng = table, rng
        self._work = sweep_workspace(table), effort_workspace(table)
        self._batch = max(1, int(_BATCH_SECONDS / sweep_seconds(table.found)))
        #: The coldest replica of the latest batch: its states, its index and its log-likelihood.
        self.latest: tuple[RangeState, int, float]

    @property
    def slow_sites(self) -> Integers:
        """The sites that each sweep moves several times, so that they keep up with the rest."""
        return self._work[0].slow_sites

    @slow_sites.setter
    def slow_sites(self, sites: Integers) -> None:
        passes = _SLOW_PASSES if len(sites) else 0
        self._work = self._work[0]._replace(slow_sites=sites, slow_passes=passes), self._work[1]

    @property
    def block_moves(self) -> int:
        """Per sweep. The slow sites' passes take the place of one, and mix more in the time."""
        return BLOCK_MOVES - bool(len(self.slow_sites))

    def batches(
        self,
        states: RangeState,
        rungs: Rungs,
        count: int,
        block_moves: int,
        table: RangeTable | None = None,
    ) -> Generator[int, None, None]:
        """Sweep every replica `count` times, yielding how many sweeps each batch had in all."""
        table, fits = table or self.table, np.zeros(len(rungs.power))
        for _, size in in_batches(count, max(1, self._batch // len(fits))):
            run_sweeps(
                table, states, rungs, fits, _NOT_HELD, *self._work, size, block_moves, self.rng
            )
            coldest = int(rungs.replica[0])
            self.latest = states, coldest, float(fits[coldest])
            yield size * len(fits)

    def tethered(
        self, states: RangeState, anchor: Integers, pulls: Doubles, power: float = 1.0
    ) -> Generator[int, None, Doubles]:
        """Sweep one replica with its rates held, pulled towards the order `anchor`.

        There is a sweep for each pull. Returns the rows that `run_sweeps` fills.
        """
        held, rungs = np.zeros((len(pulls), 3)), ladder(np.array([power]))
        held[:, PULL] = pulls
        self._work[0].tether.anchor[anchor] = np.arange(len(anchor))
        for done, size in in_batches(len(pulls), self._batch):
            rows, unused = held[done : done + size], np.zeros(1)
            run_sweeps(self.table, states, rungs, unused, rows, *self._work, size, 0, self.rng)
            yield size
        return held

    def summed_fit(self, states: RangeState, power: float) -> Generator[int, None, float]:
        """One replica's tempered log-likelihood with the ranges summed out. It takes a sweep."""
        held = yield from self.tethered(states, states.order[0], np.zeros(1), power)
        return held[0, LOG_WEIGHT] + power * _fit_if_all_dead(self.table, states)


def _fit_if_all_dead(table: RangeTable, states: RangeState) -> float:
    """One replica's log-likelihood with every range empty, to which the kernel's W is relative."""
    (n_sites, n_taxa), (present, missing) = table.found.shape, table.taxon_cells
    c = states.false_one_rate[0, :n_taxa]
    if table.error_model != ErrorModel.UNEVEN:
        return (present * np.log(c) + (n_sites - present - missing) * np.log1p(-c)).sum()
    effort, stray_rate = states.effort[0].astype(np.float64), c * states.commonness[0, :n_taxa]
    listed = effort[table.cell_site] * stray_rate[table.cell_taxon]
    absent = effort.sum() * stray_rate.sum() - listed.sum()
    return np.log(-np.expm1(-listed[: table.cell_start[0, -1]])).sum() - absent
