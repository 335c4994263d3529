"""The broken line that maps the axis to the calendar, and the dates' likelihood along it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.references import by_reference
from past_seriation.models.timeline.kernels.arithmetic import (
    Doubles,
    F,
    Singles,
    accepts,
    int64,
    jump,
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
#: _STAY changes nothing and is always taken, which fills in the likelihoods.
_STAY, _RESCATTER, _SHIFT, _STRETCH_OLDER, _STRETCH_YOUNGER, _BEND = range(6)
_MOVES = (_STAY, _RESCATTER, _SHIFT, _STRETCH_OLDER, _STRETCH_YOUNGER, *[_BEND] * 8)
#: Over this share of a step of its table, a date's likelihood is taken as even.
_STRAIGHT = 0.25


@by_reference
class LineWorkspace(NamedTuple):
    #: D × G: the chance of each cell by the site's finds alone.
    chance: Singles
    #: Per dated site, whether it is held at its place, because other sites' places limit it.
    is_held: NDArray[np.bool_]
    #: 2 × K × G: each distinct date's mean likelihood in each cell, and the same under a proposal.
    #: The first always matches the state.
    along: Singles
    #: 2 × D: each date's likelihood, and the same under a proposal.
    likelihood: Doubles
    #: The proposed knots.
    knots: Doubles


def new_line_workspace(dates: DateTables, n_cells: int) -> LineWorkspace:
    n_dates = len(dates.site)
    return LineWorkspace(
        chance=np.zeros((n_dates, n_cells), np.float32),
        is_held=np.zeros(n_dates, np.bool_),
        along=np.zeros((2, len(dates.origin), n_cells), np.float32),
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
def trace_dates(
    dates: DateTables, level: int, knots: Doubles, along: Singles, first: int, stop: int
) -> None:
    """Fill `along`, K × G, in the cells of the pieces from `first` up to `stop`."""
    per_piece = along.shape[1] // PIECES
    for kind in range(len(along)):
        opens = dates.origin[kind, level]
        closes = opens + (dates.integral.shape[2] - 1) / dates.density[kind, level]
        for piece in range(first, stop):
            base = piece * per_piece
            if knots[piece + 1] < opens or knots[piece] > closes:
                for cell in range(per_piece):
                    along[kind, base + cell] = OUTLIER_DENSITY
                continue
            step = (knots[piece + 1] - knots[piece]) / per_piece
            below, scale = integral_to(dates, kind, level, knots[piece]), (1 - OUTLIER_SHARE) / step
            for cell in range(per_piece):
                above = integral_to(dates, kind, level, knots[piece] + (cell + 1) * step)
                along[kind, base + cell] = OUTLIER_DENSITY + scale * max(above - below, 0.0)
                below = above


@inline
def _copy_pieces(source: Singles, target: Singles, first: int, stop: int) -> None:
    per_piece = source.shape[1] // PIECES
    for kind in range(len(source)):
        for cell in range(np.uint64(first * per_piece), np.uint64(stop * per_piece)):
            target[kind, cell] = source[kind, cell]


@inner
def place_within_cell(
    dates: DateTables,
    date: int,
    state: TimelineState,
    start: float,
    end: float,
    n_cells: int,
    rng: np.random.Generator,
) -> float:
    """A place from `start` to `end`, which lie in one cell, by the date's likelihood."""
    kind, level = dates.kind[date], int64(state.scatter[0])
    early = time_at(state.knots, start, n_cells)
    span = max(time_at(state.knots, end, n_cells) - early, 1e-9)
    even = OUTLIER_DENSITY / (1 - OUTLIER_SHARE) * span
    # The integral is inverted by halving, until it is straight enough to interpolate.
    low, high = 0.0, 1.0
    below = integral_to(dates, kind, level, early)
    above = integral_to(dates, kind, level, early + span) + even
    aim = below + rng.random() * (above - below)
    while (high - low) * span * dates.density[kind, level] > _STRAIGHT and high - low > 1e-6:
        middle = (low + high) / 2
        there = integral_to(dates, kind, level, early + middle * span) + middle * even
        if there > aim:
            high, above = middle, there
        else:
            low, below = middle, there
    return start + (end - start) * (low + (high - low) * (aim - below) / (above - below))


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
def _gain(dates: DateTables, state: TimelineState, work: LineWorkspace, level: int) -> float:
    """The dates' log likelihood ratio for the proposal in the workspace."""
    n_cells, gain, ratio = work.chance.shape[1], 0.0, 1.0
    for date in range(len(dates.site)):
        if work.is_held[date]:
            time = time_at(work.knots, state.place[dates.site[date]], n_cells)
            new = mean_likelihood(dates, date, level, time, time)
        else:
            chance, along, total = work.chance[date], work.along[1, dates.kind[date]], F(0)
            for cell in range(n_cells):
                total += chance[cell] * along[cell]
            new = float(total)
        work.likelihood[1, date] = new
        # A logarithm for each date would take longer than all the rest.
        ratio *= new / work.likelihood[0, date]
        if not 1e-100 < ratio < 1e100:
            gain, ratio = gain + math.log(ratio), 1.0
    return gain + math.log(ratio)


@inline
def _shift(proposed: Doubles, distance: float) -> None:
    """Move the whole line towards the young or the old."""
    for knot in range(PIECES + 1):
        proposed[knot] += distance


@inline
def _stretch(proposed: Doubles, pivot: int, low: int, high: int, step: float, size: float) -> float:
    """Stretch the knots from `low` up to `high` about the pivot. Returns the log Jacobian."""
    step *= 0.7 / (1 + (high - low) / (PIECES * size))
    for knot in range(low, high):
        proposed[knot] = proposed[pivot] + (proposed[knot] - proposed[pivot]) * math.exp(step)
    return (high - low) * step


@inline
def _bend(proposed: Doubles, knot: int, step: float) -> None:
    """Move one knot between its neighbours."""
    proposed[knot] += 0.1 * step * (proposed[knot + 1] - proposed[knot - 1])


@inner
def move_line(
    dates: DateTables, state: TimelineState, work: LineWorkspace, rng: np.random.Generator
) -> None:
    """Metropolis steps on the knots and the scatter, with free sites' places summed out."""
    knots, proposed, size = state.knots, work.knots, 1 / math.sqrt(len(dates.site))
    _copy_pieces(work.along[0], work.along[1], int64(0), int64(PIECES))
    for date in range(len(dates.site)):
        work.likelihood[0, date] = 1.0
    for move in _MOVES:
        for knot in range(PIECES + 1):
            proposed[knot] = knots[knot]
        level, first, stop, jacobian = int64(state.scatter[0]), 0, PIECES * (move != _STAY), 0.0
        pivot, step = int(rng.random() * (PIECES + 1)), jump(rng)
        if move == _RESCATTER:
            level += (1 if step > 0 else -1) * (1 + int(abs(step)))
        elif move == _SHIFT:
            _shift(proposed, 0.05 * size * step)
        elif move == _STRETCH_OLDER:
            jacobian, stop = _stretch(proposed, pivot, int64(0), pivot, step, size), pivot
        elif move == _STRETCH_YOUNGER:
            jacobian = _stretch(proposed, pivot, pivot + 1, int64(PIECES + 1), step, size)
            first = pivot
        elif move == _BEND:
            pivot = 1 + int(rng.random() * (PIECES - 1))
            _bend(proposed, pivot, step)
            first, stop = pivot - 1, pivot + 1
        prior = log_prior(proposed) - log_prior(knots) + jacobian
        if not (0 <= level < _LEVELS and prior > -np.inf):
            continue
        trace_dates(dates, level, proposed, work.along[1], first, stop)
        gain = _gain(dates, state, work, level)
        is_taken = move == _STAY or accepts(rng, gain + prior)
        _copy_pieces(work.along[int(is_taken)], work.along[1 - int(is_taken)], first, stop)
        if is_taken:
            state.scatter[0] = level
            for knot in range(PIECES + 1):
                knots[knot] = proposed[knot]
            for date in range(len(dates.site)):
                work.likelihood[0, date] = work.likelihood[1, date]
