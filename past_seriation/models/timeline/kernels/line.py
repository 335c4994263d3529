"""The broken line that maps the axis to the calendar, and the dates' likelihood along it."""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.timeline.kernels.arithmetic import (
    Doubles,
    Indices,
    Singles,
    accepts,
    jump,
    whole,
)
from past_seriation.models.timeline.kernels.dates import (
    OUTLIER_SHARE,
    OUTLIER_SPAN,
    PIECES,
    SCATTERS,
    DateTables,
)
from past_seriation.models.timeline.kernels.state import TimelineState

OUTLIER_DENSITY = OUTLIER_SHARE / OUTLIER_SPAN
#: The prior's standard deviations: of the middle knot, of the log of the whole line's length, and
#: of the change in log slope from one piece to the next.
MIDDLE_SD, LENGTH_SD, BEND_SD = 2.0, 1.0, 0.9
_LEVELS = len(SCATTERS)
_KNOT_MOVES = 8


class LineWorkspace(NamedTuple):
    #: D × G: the chance of each cell by the site's finds alone.
    chance: Singles
    #: D × 2: the cells from and up to which that chance matters. Both are −1 for a site that is
    #: held at its place, because other sites' places limit it.
    cells: Indices
    #: 2 × D: each date's likelihood, and the same under a proposal.
    likelihood: Doubles
    #: The proposed knots.
    knots: Doubles


def new_line_workspace(n_dates: int, n_cells: int) -> LineWorkspace:
    return LineWorkspace(
        chance=np.zeros((n_dates, n_cells), np.float32),
        cells=np.zeros((n_dates, 2), np.int32),
        likelihood=np.zeros((2, n_dates)),
        knots=np.zeros(PIECES + 1),
    )


@inline
def time_at(knots: Doubles, place: float, n_cells: int) -> float:
    along = place * (PIECES / n_cells)
    piece = min(int(along), PIECES - 1)
    return knots[piece] + (along - piece) * (knots[piece + 1] - knots[piece])


@inline
def integral_to(dates: DateTables, kind: int, level: int, time: float) -> float:
    last = dates.integral.shape[2] - 1
    at = min(max((time - dates.origin[kind, level]) * dates.density[kind, level], 0.0), last)
    point = min(int(at), last - 1)
    below = np.float64(dates.integral[kind, level, point])
    return below + (at - point) * (dates.integral[kind, level, point + 1] - below)


@inner
def mean_likelihood(dates: DateTables, date: int, level: int, early: float, late: float) -> float:
    """A date's likelihood, outlier or not, as a mean over the times from `early` to `late`."""
    kind, late = dates.kind[date], max(late, early + 1e-9)
    mass = integral_to(dates, kind, level, late) - integral_to(dates, kind, level, early)
    return OUTLIER_DENSITY + (1 - OUTLIER_SHARE) * max(mass, 0.0) / (late - early)


@inner
def over_cells(
    dates: DateTables, date: int, level: int, knots: Doubles, chance: Singles, first: int, stop: int
) -> float:
    """Σ chance × the date's mean likelihood in the cell, outliers apart, over these cells."""
    kind, per_piece, total = dates.kind[date], len(chance) // PIECES, 0.0
    opens = dates.origin[kind, level]
    closes = opens + (dates.integral.shape[2] - 1) / dates.density[kind, level]
    for piece in range(first // per_piece, (stop + per_piece - 1) // per_piece):
        if knots[piece + 1] < opens or knots[piece] > closes:
            continue
        step, base = (knots[piece + 1] - knots[piece]) / per_piece, piece * per_piece
        below, part = integral_to(dates, kind, level, knots[piece]), 0.0
        for cell in range(per_piece):
            above = integral_to(dates, kind, level, knots[piece] + (cell + 1) * step)
            part += chance[base + cell] * (above - below)
            below = above
        total += part / step
    return (1 - OUTLIER_SHARE) * total


@inner
def log_prior(knots: Doubles) -> float:
    """The log density of the knots: a normal middle and log length, and a random walk of slopes."""
    total, before = 0.0, 0.0
    for piece in range(PIECES):
        if knots[piece + 1] - knots[piece] < 1e-7:
            return -np.inf
        log_slope = math.log(knots[piece + 1] - knots[piece])
        total -= log_slope + (piece > 0) * (log_slope - before) ** 2 / (2 * BEND_SD**2)
        before = log_slope
    total -= math.log(knots[PIECES] - knots[0]) ** 2 / (2 * LENGTH_SD**2)
    return total - knots[PIECES // 2] ** 2 / (2 * MIDDLE_SD**2)


@inner
def _gain(
    dates: DateTables, state: TimelineState, work: LineWorkspace, level: int, first: int, stop: int
) -> float:
    """The dates' log likelihood ratio for a proposal that changes the cells `first` to `stop`."""
    n_cells, gain = work.chance.shape[1], 0.0
    for date in range(len(dates.site)):
        old, chance = work.likelihood[0, date], work.chance[date]
        low, high = max(first, work.cells[date, 0]), min(stop, work.cells[date, 1])
        if work.cells[date, 0] < 0:
            time = time_at(work.knots, state.place[dates.site[date]], n_cells)
            new = mean_likelihood(dates, date, level, time, time)
        elif low >= high:
            new = old
        else:
            new = OUTLIER_DENSITY
            if stop - first < n_cells:
                was = whole(state.scatter[0])
                new = old - over_cells(dates, date, was, state.knots, chance, low, high)
            new += over_cells(dates, date, level, work.knots, chance, low, high)
        work.likelihood[1, date] = new
        if new != old:
            gain += math.log(new / old)
    return gain


@inner
def move_line(
    dates: DateTables, state: TimelineState, work: LineWorkspace, rng: np.random.Generator
) -> None:
    """Metropolis steps on the knots and the scatter, with free sites' places summed out."""
    knots, proposed, n_cells = state.knots, work.knots, work.chance.shape[1]
    per_piece, size = n_cells // PIECES, 1 / math.sqrt(len(dates.site))
    for date in range(len(dates.site)):
        work.likelihood[0, date] = 1.0
    # Move −1 changes nothing and is always taken, which fills in the likelihoods.
    for move in range(-1, 4 + _KNOT_MOVES):
        for knot in range(PIECES + 1):
            proposed[knot] = knots[knot]
        level, first, stop, jacobian = whole(state.scatter[0]), 0, n_cells, 0.0
        pivot, step = int(rng.random() * (PIECES + 1)), jump(rng)
        if move == 0:
            level += (1 if step > 0 else -1) * (1 + int(abs(step)))
        elif move == 1:
            for knot in range(PIECES + 1):
                proposed[knot] += 0.05 * size * step
        elif 2 <= move < 4:
            # Stretch all that lies before the pivot, or after it.
            low, high = (0, pivot) if move == 2 else (pivot + 1, PIECES + 1)
            step *= 0.7 / (1 + (high - low) / (PIECES * size))
            for knot in range(low, high):
                proposed[knot] = knots[pivot] + (knots[knot] - knots[pivot]) * math.exp(step)
            jacobian = (high - low) * step
        elif move >= 4:
            pivot = 1 + int(rng.random() * (PIECES - 1))
            proposed[pivot] += 0.1 * step * (knots[pivot + 1] - knots[pivot - 1])
            first, stop = (pivot - 1) * per_piece, (pivot + 1) * per_piece
        prior = log_prior(proposed) - log_prior(knots) + jacobian
        if not (0 <= level < _LEVELS and prior > -np.inf):
            continue
        gain = _gain(dates, state, work, level, first, stop)
        if move < 0 or accepts(rng, gain + prior):
            state.scatter[0] = level
            for knot in range(PIECES + 1):
                knots[knot] = proposed[knot]
            for date in range(len(dates.site)):
                work.likelihood[0, date] = work.likelihood[1, date]
