"""Each site's own time, drawn given its place. The chain itself never needs these."""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inner
from past_seriation.compiled.references import by_reference
from past_seriation.models.timeline.kernels.arithmetic import Doubles, int64
from past_seriation.models.timeline.kernels.dates import SCATTERS, DateTables
from past_seriation.models.timeline.kernels.line import (
    OUTLIER_DENSITY,
    LineWorkspace,
    integral_to,
    mean_likelihood,
    time_at,
)
from past_seriation.models.timeline.kernels.state import TimelineState

_STEPS, _REACH = 96, 7.0
_UNBLURRED = len(SCATTERS)


@by_reference
class SiteTimes(NamedTuple):
    #: Per site, in standardised time: by all the evidence, and by its finds alone.
    time: Doubles
    by_finds: Doubles
    #: Per site: the probability that its date is an outlier, and the date's log likelihood.
    outlier: Doubles
    fit: Doubles


def new_site_times(n_sites: int) -> SiteTimes:
    return SiteTimes(*(np.zeros(n_sites) for _ in SiteTimes._fields))


@inner
def _within_date(
    dates: DateTables, kind: int, mean: float, sd: float, rng: np.random.Generator
) -> float:
    """A time from the product of a date's own likelihood and a Laplace density."""
    level = int64(_UNBLURRED)
    opens = dates.origin[kind, level]
    closes = opens + (dates.integral.shape[2] - 1) / dates.density[kind, level]
    first, last = max(opens, mean - _REACH * sd), min(closes, mean + _REACH * sd)
    chosen, total, step = min(max(mean, opens), closes), 0.0, (last - first) / _STEPS
    below = integral_to(dates, kind, level, first)
    for k in range(_STEPS if first < last else 0):
        above = integral_to(dates, kind, level, first + (k + 1) * step)
        distance = abs(first + (k + 0.5) * step - mean) / sd
        weight = (above - below) * math.exp(-math.sqrt(2) * distance)
        below, total = above, total + weight
        if rng.random() * total < weight:
            chosen = first + (k + rng.random()) * step
    return chosen


@inner
def draw_times(
    dates: DateTables,
    state: TimelineState,
    line: LineWorkspace,
    times: SiteTimes,
    rng: np.random.Generator,
) -> None:
    """Fill `times`. It reads the line's `chance`."""
    level, n_cells = int64(state.scatter[0]), line.chance.shape[1]
    scatter = SCATTERS[level]
    for site in range(len(state.place)):
        on_line, date = time_at(state.knots, state.place[site], n_cells), int64(dates.date[site])
        deviation = (rng.standard_exponential() - rng.standard_exponential()) / math.sqrt(2)
        times.time[site] = times.by_finds[site] = on_line + scatter * deviation
        if date < 0:
            continue
        likelihood = mean_likelihood(dates, date, level, on_line, on_line)
        times.outlier[site], times.fit[site] = OUTLIER_DENSITY / likelihood, math.log(likelihood)
        is_outlier = rng.random() < times.outlier[site]
        if not is_outlier or dates.is_firm[date]:
            sd = 1e6 if is_outlier else scatter
            times.time[site] = _within_date(dates, int64(dates.kind[date]), on_line, sd, rng)
        left, cell = rng.random() - line.chance[date, 0], 0
        while left > 0 and cell < n_cells - 1:
            cell += 1
            left -= line.chance[date, cell]
        times.by_finds[site] += time_at(state.knots, cell + rng.random(), n_cells) - on_line
