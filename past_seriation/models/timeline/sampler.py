"""A state with its workspace: starting it from a rough order, and sweeping it."""

from collections.abc import Iterator

import numpy as np

from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices
from past_seriation.models.timeline.kernels.dates import PIECES, SCATTERS
from past_seriation.models.timeline.kernels.line import new_line_workspace
from past_seriation.models.timeline.kernels.site_times import new_site_times
from past_seriation.models.timeline.kernels.state import TimelineState, new_state, new_workspace
from past_seriation.models.timeline.kernels.sweep import EVERY_MOVE, ROUND, sweep
from past_seriation.sampling.starts import within_constraints
from past_seriation.sampling.threads import in_batches

#: Finds, missing cells, sites and taxa × sweeps that take about a twentieth of a second.
_WORK_PER_BATCH = 200_000
_FIRST_SCATTER = 0.07


class TimelineSampler:
    def __init__(self, evidence: Evidence, rng: np.random.Generator) -> None:
        self.evidence, self.rng = evidence, rng
        finds, n_cells = evidence.finds, evidence.n_cells
        self.state = self.blank_state()
        self.work = new_workspace(evidence.n_taxa, evidence.n_provinces, len(finds.site), n_cells)
        self.line = new_line_workspace(evidence.dates, n_cells)
        self.times = new_site_times(evidence.n_sites)
        self.log_likelihood = 0.0
        size = len(finds.site) + len(finds.missing_site) + evidence.n_sites + evidence.n_taxa
        self._batch = ROUND * max(1, _WORK_PER_BATCH // (ROUND * size))

    def blank_state(self) -> TimelineState:
        given = self.evidence
        return new_state(given.n_sites, given.n_taxa, given.n_provinces, len(given.finds.site))

    @property
    def fit(self) -> Doubles:
        """The log likelihood of each taxon, and then of each date."""
        return np.append(self.work.fit, self.times.fit[self.evidence.dates.site])

    def sweep(self, count: int, moves: int = EVERY_MOVE) -> None:
        """A count of 0 only brings the fit and the sites' times up to date."""
        given = self.evidence.finds, self.evidence.constraints, self.evidence.dates
        self.log_likelihood = sweep(
            *given, self.state, self.work, self.line, self.times, self.rng, count, moves
        )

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
        if given.scale:
            state.knots[:] = _first_line(time[given.dates.site], given.date_means)
            state.scatter[0] = np.searchsorted(SCATTERS, _FIRST_SCATTER)
        self.sweep(0)


def _first_line(place: Doubles, date: Doubles) -> Doubles:
    """Knots that match the dates' quantiles to those of their places, and rise everywhere."""
    knots = np.linspace(0, 1, PIECES + 1)
    place, date = np.sort(place), np.sort(date).clip(-1, 1)
    slope = max(np.ptp(date), 0.1) / max(np.ptp(place), 0.2)
    beyond = knots - knots.clip(place[0], place[-1])
    straight = np.median(date) + slope * (knots - np.median(place))
    return 0.8 * (np.interp(knots, place, date) + slope * beyond) + 0.2 * straight
