"""The figures that only the timeline model has."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter1d

from past_seriation.data.dates.site_dates import SiteDate, date_of
from past_seriation.figures.catalogue import FigureEntry, FigureTopic
from past_seriation.figures.definitions.abundances import FULL_WIDTH, OrderedFinds
from past_seriation.figures.definitions.ages import age_axis
from past_seriation.figures.definitions.calibration import distributions
from past_seriation.figures.definitions.common import LEVEL, brief, caveats, site_axis
from past_seriation.figures.definitions.intervals import FIND_MARK, row_numbers, rows_plot
from past_seriation.figures.figure import (
    ACCENT,
    INK,
    WARNING,
    Areas,
    Bars,
    Figure,
    Layer,
    Mark,
    Numbers,
    Plot,
    Points,
)
from past_seriation.models.timeline.parts import TimeAxis
from past_seriation.models.timeline.reading import kind_of_finds
from past_seriation.models.timeline.summaries import fitted_curves
from past_seriation.models.timeline.tables import dated_in_order, dates_table
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.site_tables import taxon_names
from past_seriation.report.table import Field, Table, from_matrix
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import DrawnAges

_BINS = 200
_NOTES = {
    "presences": "The wider the shape, the likelier a find at an average site; a full column is "
    "certain. Dots are the finds.",
    "grades": "The shape is the taxon's expected share of the specimens, and each bar a grade. "
    "Every column has its own scale.",
}
_SHARES_NOTE = (
    "The shape is the taxon's expected share of the finds, and each bar its share at one site. "
    "Every column has its own scale."
)


def curves_figure(run: Ordering) -> Figure:
    finds, kind = OrderedFinds(run), kind_of_finds(run.data, run.settings)
    positions, fitted = fitted_curves(run)
    fitted, widest = fitted[finds.taxa], np.full(len(finds.taxa), 100.0)
    observed: list[Layer] = [Points(FIND_MARK, finds.column + 1, finds.row + 1, is_detail=True)]
    if kind != "presences":
        widest, width = fitted.max(axis=1), run.data.counts / run.data.counts.max()
        if kind != "grades":
            np.maximum.at(widest, finds.column, finds.percent)
            width = finds.percent / widest[finds.column]
        observed = finds.bars(Mark(INK, label="Observed", strength=0.85), width, 0.3)
    half = fitted / widest[:, None] * FULL_WIDTH / 2
    x = row_numbers(finds.taxa)[:, None] + np.hstack([half, -half[:, ::-1]])
    y = np.broadcast_to(np.concatenate([positions, positions[::-1]]) + 1, x.shape)

    def read(at_x: float, at_y: float) -> str:
        row, column = round(at_y) - 1, round(at_x) - 1
        expected = brief(np.interp(row, positions, fitted[column]), 3)
        return f"{finds.reading(row, column)}; fitted {expected}%"

    def table() -> Table:
        ranks, names = Field("rank", "Rank", positions + 1), taxon_names(run).reordered(finds.taxa)
        return from_matrix("fitted_curves", "Fitted percentages", ranks, names, fitted.T)

    layers = (Areas(Mark(ACCENT, label="Fitted", strength=0.45), x, y), *observed)
    return Figure(
        title="Fitted curves",
        plots=(Plot(finds.x, finds.y, layers, read),),
        note=_NOTES.get(kind, _SHARES_NOTE),
        caveats=caveats(run),
        table=table,
    )


def dates_figure(run: Ordering) -> Figure:
    sites, table, dated = dated_in_order(run), dates_table(run), ages(run)
    assert dated is not None
    drawn, rows = pooled(run.part(DrawnAges).age)[:, sites].astype(np.float64), row_numbers(sites)
    dates = list(filter(None, (date_of(run.data, site) for site in sites)))
    wide = np.flatnonzero([date.high > date.low for date in dates])
    own = "Calibrated date" if run.data.radiocarbon else "Date"
    shapes = (
        distributions(
            Mark(INK, label=f"{own} alone", strength=0.25),
            rows[wide],
            [_outline(dates[at]) for at in wide],
        ),
        distributions(
            Mark(ACCENT, label="Modelled", strength=0.8),
            rows[wide],
            [_smoothed(drawn[:, at], dates[at]) for at in wide],
            height=0.55,
        ),
    )
    layers: list[Layer] = list(shapes) if len(wide) else []
    given, conflict = dated.given[sites], dated.conflict[sites]
    is_exact = ~np.isin(rows - 1, wide)
    # Nothing can sharpen an exact age, so it stands against what the finds alone say.
    by_finds = dated.by_finds.low[sites[is_exact]], dated.by_finds.high[sites[is_exact]]
    if is_exact.any():
        mark = Mark(ACCENT, label=f"{LEVEL} interval by the finds", strength=0.4)
        layers.append(Bars(mark, rows[is_exact], *by_finds, 0.7))
    for mark, part in (
        (Mark(INK, "Plus", "Exact age"), is_exact & ~conflict),
        (Mark(WARNING, "X", "Likely outlier"), conflict),
    ):
        layers += [Points(mark, given[part], rows[part])] if part.any() else []

    def read(row: int) -> str:
        alone, modelled = (
            "{} ({} to {})".format(
                *(table.field(key + end).text(row) for end in ("", "_low", "_high"))
            )
            for key in ("date", "modelled")
        )
        outlier = table.field("outlier_probability").text(row)
        return f"date {alone}; modelled {modelled}; P(outlier) {outlier}"

    x = age_axis(dated, given, *by_finds, *(shape.x for shape in shapes))
    return Figure(
        title=f"{own}s against modelled ages",
        plots=(rows_plot(x, site_axis(run.items, sites), layers, read),),
        note="A modelled age also uses the site's finds, the known order and the other dates.",
        caveats=caveats(run),
        table=lambda: table,
    )


def _outline(date: SiteDate) -> tuple[Numbers, Numbers]:
    places = np.linspace(date.low, date.high, max(_BINS, len(date.mass)))
    return places, np.interp(places, date.middles, date.mass)


def _smoothed(drawn: Numbers, date: SiteDate) -> tuple[Numbers, Numbers]:
    """The density of the draws, which stops where a stated range does."""
    width = max(np.subtract(*np.quantile(drawn, [0.75, 0.25])), 1e-3 * date.sd)
    width *= 0.6 * len(drawn) ** -0.2
    low, high = np.quantile(drawn, [0.01, 0.99]) + 3 * width * np.array([-1, 1])
    if date.is_firm:
        low, high = np.clip([low, high], date.low, date.high)
    counts, edges = np.histogram(drawn, _BINS, (low, high))
    density = gaussian_filter1d(counts + 1e-9, min(width / (edges[1] - edges[0]), _BINS))
    return (edges[1:] + edges[:-1]) / 2, density


def _curves(run: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("fitted_curves", "Fitted curves", partial(curves_figure, run))


def _dates(run: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("dates", "Dates against modelled ages", partial(dates_figure, run))


TOPICS = (
    FigureTopic(
        "fitted_curves",
        "Curves",
        "Each taxon's fitted rise and fall, over its finds.",
        _curves,
        (TimeAxis,),
        "taxa",
        (fitted_curves,),
    ),
    FigureTopic(
        "dates",
        "Modelled dates",
        "Each date by itself, and as the order sharpens it.",
        _dates,
        (DrawnAges,),
        "ages",
    ),
)
