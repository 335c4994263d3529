"""Calibrated radiocarbon dates: all of them in rows, and one against its calibration curve."""

from collections.abc import Sequence

import numpy as np

from past_seriation.data.dates import radiocarbon
from past_seriation.data.dates.radiocarbon import TWO_SIGMA, Calibrated
from past_seriation.figures.definitions.common import named_axis, span
from past_seriation.figures.definitions.intervals import rows_plot
from past_seriation.figures.figure import (
    ACCENT,
    INK,
    LINE,
    WARNING,
    Areas,
    Axis,
    Figure,
    Line,
    Mark,
    Names,
    Numbers,
    Plot,
    Points,
)
from past_seriation.report.calibration import (
    Calibration,
    YearScale,
    calibration_table,
    spelled_ranges,
)
from past_seriation.report.table import Field, Table

#: A distribution stands on a line this far below the middle of its row.
_BASE = 0.36
_CORNERS = 240
_PROBABILITY = Mark(INK, label="The rest", strength=0.3)
_RANGES = Mark(ACCENT, label="95.4% ranges", strength=0.55)
#: Tails are cut beyond this share of the probability, or below this share of the peak.
_SHOWN, _FAINTEST = 0.9995, 0.002


def distributions(
    mark: Mark, rows: Numbers, curves: Sequence[tuple[Numbers, Numbers]], height: float = 0.8
) -> Areas:
    """In each row a density, given as rising x and its heights there, scaled to the same peak."""
    x, y = np.zeros((2, len(curves), _CORNERS + 2))
    for at, (places, density) in enumerate(curves):
        below = np.cumsum(density) / density.sum()
        first, last = np.searchsorted(below, [1 - _SHOWN, _SHOWN]).clip(max=len(places) - 1)
        x[at] = np.pad(np.linspace(places[first], places[last], _CORNERS), 1, "edge")
        y[at, 1:-1] = np.interp(x[at, 1:-1], places, density) / density.max()
    return Areas(mark, x, rows[:, None] + _BASE - height * y)


def dates_figure(found: Calibration) -> Figure:
    """Every date that could be calibrated. There must be one."""
    scale = found.scale
    both = zip(found.names, found.dates, strict=True)
    names, dates = zip(*((n, date.calibrated) for n, date in both if date.calibrated), strict=True)
    rows = np.arange(1, len(dates) + 1)
    curves = [(scale.of(d.years)[:: scale.sign], d.probability[:: scale.sign]) for d in dates]
    shapes = distributions(_PROBABILITY, rows, curves)
    inside = [
        (x, density * _is_inside(date)[:: scale.sign])
        for (x, density), date in zip(curves, dates, strict=True)
    ]
    medians = scale.of(np.array([date.median for date in dates]))
    layers = (
        shapes,
        distributions(_RANGES, rows, inside),
        Points(Mark(INK, "Plus", "Median"), medians, rows + _BASE / 2),
    )
    y = named_axis("Date", Names(names, "site"))
    plot = rows_plot(_year_axis(scale, shapes.x), y, layers, lambda at: _reading(dates[at], scale))
    return Figure(
        title="Calibrated dates",
        plots=(plot,),
        note="Each curve is scaled to the same height.",
        table=lambda: calibration_table(found),
    )


def date_figure(found: Calibration, index: int) -> Figure:
    """One date that could be calibrated, and how the curve shapes it."""
    scale, (_, measured, date, _) = found.scale, found.dates[index]
    assert date is not None
    height = date.probability / date.probability.max()
    first, last = np.flatnonzero(height > _FAINTEST)[[0, -1]]
    shown = slice(max(0, first - (last - first) // 8), last + (last - first) // 8 + 2)
    years, height = scale.of(date.years[shown]), height[shown]
    age, error = (part[date.years[shown]] for part in radiocarbon.curve(measured.curve))
    target = measured.age - measured.delta_r
    own = np.hypot(measured.error, measured.delta_r_error) * np.array([-1, -1, 1, 1]) + target
    there_and_back, x = np.concatenate([years, years[::-1]]), _year_axis(scale, years, margin=0)
    measured_label = "Measured" + " − ΔR" * bool(measured.delta_r) + ", ± 1 σ"
    against = (
        Areas(
            Mark(WARNING, label=measured_label, strength=0.3),
            years[None, [0, -1, -1, 0]],
            own[None],
        ),
        Areas(
            Mark(INK, label=f"{measured.curve}, ± 1 σ", strength=0.5),
            there_and_back[None],
            np.concatenate([age - error, (age + error)[::-1]])[None],
        ),
    )
    rising = slice(None, None, scale.sign)

    def read(at: int) -> str:
        return f"{years[rising][at]} {scale.label}: {height[rising][at]:.3f} of the peak"

    density = (
        Areas(
            _RANGES,
            there_and_back[None],
            np.concatenate([height * _is_inside(date)[shown], 0 * height])[None],
        ),
        Line(Mark(ACCENT, LINE), years[rising], height[rising], read, is_heavy=True),
    )
    low, high = span(age - error, age + error, own)
    columns = (
        Field("year", scale.label, scale.of(date.years)),
        Field("probability", "Probability", date.probability),
    )
    return Figure(
        title=f"{found.names[index]}: {measured.age:g} ± {measured.error:g} BP",
        plots=(
            Plot(x, Axis("14C age (BP)", (high, low)), against),
            Plot(x, Axis("Probability (peak 1)", (1.05, 0)), density),
        ),
        note=f"The {_reading(date, scale)}.",
        table=lambda: Table("probability", "Probability of each year", columns),
    )


def _is_inside(date: Calibrated) -> Numbers:
    """Per year, whether it lies in one of the 95.4% ranges."""
    within = [(one.youngest <= date.years) & (date.years <= one.oldest) for one in date.ranges()]
    return np.any(within, axis=0)


def _year_axis(scale: YearScale, years: Numbers, margin: float = 0.025) -> Axis:
    low, high = span(years, margin=margin)
    ends = (high, low) if scale.sign > 0 else (low, high)
    return Axis(f"Calibrated age ({scale.label})", ends, is_time=True)


def _reading(date: Calibrated, scale: YearScale) -> str:
    ranges = spelled_ranges(date, TWO_SIGMA, scale)
    return f"median is {scale.of(date.median)} {scale.label}, and the ranges are {ranges}"
