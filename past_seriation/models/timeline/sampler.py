"""A state with its workspace: starting it from a rough order, and sweeping it."""

from collections.abc import Iterator

import numpy as np

from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices
from past_seriation.models.timeline.kernels.state import TimelineState, new_state, new_workspace
from past_seriation.models.timeline.kernels.sweep import EVERY_MOVE, ROUND, sweep
from past_seriation.sampling.starts import within_constraints
from past_seriation.sampling.threads import in_batches

#: Finds, missing cells, sites and taxa × sweeps that take about a twentieth of a second.
_WORK_PER_BATCH = 200_000


class TimelineSampler:
    def __init__(self, evidence: Evidence, rng: np.random.Generator) -> None:
        self.evidence, self.rng = evidence, rng
        finds, n_cells = evidence.finds, evidence.n_cells
        self.state = self.blank_state()
        self.work = new_workspace(evidence.n_taxa, evidence.n_provinces, len(finds.site), n_cells)
        self.log_likelihood = 0.0
        size = len(finds.site) + len(finds.missing_site) + evidence.n_sites + evidence.n_taxa
        self._batch = ROUND * max(1, _WORK_PER_BATCH // (ROUND * size))

    def blank_state(self) -> TimelineState:
        given = self.evidence
        return new_state(given.n_sites, given.n_taxa, given.n_provinces, len(given.finds.site))

    @property
    def fit(self) -> Doubles:
        """The log likelihood of each taxon."""
        return self.work.fit.copy()

    def sweep(self, count: int, moves: int = EVERY_MOVE) -> None:
        """A count of 0 only brings the fit up to date."""
        given = self.evidence.finds, self.evidence.constraints
        self.log_likelihood = sweep(*given, self.state, self.work, self.rng, count, moves)

    def sweeping(self, count: int, moves: int = EVERY_MOVE) -> Iterator[int]:
        """Sweep in short batches, yielding the size of each."""
        for _, batch in in_batches(count, self._batch):
            self.sweep(batch, moves)
            yield batch

    def start_from(self, score: Doubles, province: Indices) -> None:
        """A new state with the sites evenly spaced, as nearly by rising score as is allowed."""
        given, finds = self.evidence, self.evidence.finds
        state = self.state = self.blank_state()
        order = within_constraints(score, given.precedes)
        state.place[order] = (np.arange(given.n_sites) + 0.5) * given.n_cells / given.n_sites
        state.province[:] = province
        time = state.place / given.n_cells
        found = np.diff(finds.taxon_start)
        state.centre[found > 0] = (
            np.bincount(finds.taxon, time[finds.site], given.n_taxa)[found > 0] / found[found > 0]
        )
        self.sweep(0)
