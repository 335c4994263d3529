"""Ford's diagram: each taxon's percentage of each site, as bars on one scale."""

from dataclasses import replace

import numpy as np

from past_seriation.figures.definitions.abundances import OrderedFinds, has_abundances
from past_seriation.figures.definitions.common import LEVEL, brief, caveats
from past_seriation.figures.definitions.matrices import with_phases
from past_seriation.figures.figure import (
    ACCENT,
    INK,
    MISSING_MARK,
    Axis,
    Bars,
    Figure,
    Layer,
    Mark,
    Numbers,
    Plot,
    Points,
)
from past_seriation.posterior.ordering import Ordering

#: No column is narrower than this share of the mean width, so that its name has room.
_NARROWEST = 0.6
#: With more columns, the names need all the room, and so the columns are equally wide.
_MOST_UNEVEN = 50
_Z = 1.645


def ford_figure(ordering: Ordering, sites: Numbers | None = None) -> Figure:
    data, finds = ordering.data, OrderedFinds(ordering, sites)
    is_counted = has_abundances(data) and not data.graded and not (data.counts % 1).any()
    totals = np.bincount(finds.row, data.counts, len(finds.sites))
    is_counted &= bool(np.abs(totals[totals > 0] - 100).max() > 3)
    reach = _upper_limit(finds.percent, totals[finds.row]) if is_counted else finds.percent
    widths = np.zeros(len(finds.taxa))
    np.maximum.at(widths, finds.column, reach)
    bar = max(step for step in (0.1, 1, 2, 5, 10, 20, 50) if step <= max(0.1, widths.max() / 2))
    widths = np.append(np.maximum(widths, _NARROWEST * widths.mean()), max(bar, widths.mean()))
    if len(finds.taxa) > _MOST_UNEVEN:
        widths[:] = widths.max()
    widths += 0.15 * widths.mean()
    # The axis still runs from 0.5 to the number of columns and a half.
    unit = len(widths) / widths.sum()
    edges = 0.5 + unit * np.append(0, widths.cumsum())
    centres, row = (edges[1:] + edges[:-1]) / 2, finds.row + 1
    middle, half = centres[finds.column], unit * finds.percent / 2
    layers: list[Layer] = [Bars(Mark(ACCENT), row, middle - half, middle + half, 0.8)]
    if is_counted:
        error = Mark(INK, label=f"To the upper end of the {LEVEL} interval", strength=0.6)
        layers.insert(0, Bars(error, row, middle - unit * reach / 2, middle + unit * reach / 2))
    ends = centres[-1:] + np.array([[-0.5], [0.5]]) * unit * bar
    layers.append(Bars(Mark(INK), np.array([len(finds.sites)]), ends[0], ends[1], 0.8))
    missing_row, column = np.nonzero(finds.missing)
    if len(column):
        layers.append(Points(MISSING_MARK, centres[column], missing_row + 1, is_detail=True))
    assert finds.x.names and finds.y.names
    names = replace(finds.x.names, names=[*finds.x.names.names, f"{bar:g}%"], centres=centres)
    names = replace(names, centres=None) if len(finds.taxa) > _MOST_UNEVEN else names
    x, y = Axis(finds.x.label, (0.5, len(widths) + 0.5), names, is_time=True), finds.y
    if is_counted:
        sizes = [f" ({brief(total, 9)})" for total in totals]
        y = replace(y, label=f"{y.label} (count)", names=replace(finds.y.names, suffixes=sizes))

    def read(across: float, down: float) -> str:
        at = int(np.clip(np.searchsorted(edges, across) - 1, 0, len(finds.taxa)))
        return finds.reading(round(down) - 1, at) if at < len(finds.taxa) else f"Scale: {bar:g}%"

    share = "finds" if has_abundances(data) else "taxa, as the table has no counts"
    share = "summed grades" if data.graded else share
    return Figure(
        title="Ford diagram",
        plots=(with_phases(Plot(x, y, tuple(layers), read), ordering, finds.sites),),
        note=f"Each bar is a percentage of the site's {share}, on the scale of the last column. In "
        "a good order each taxon swells and fades once.",
        caveats=caveats(ordering),
        table=lambda: finds.table("ford", "Percentages", finds.matrix(finds.percent)),
    )


def _upper_limit(percent: Numbers, count: Numbers) -> Numbers:
    """Of Wilson's interval, which takes the specimens to be independent."""
    share, spread = percent / 100, _Z**2 / count
    reach = np.sqrt(spread * (share * (1 - share)).clip(min=0) + spread**2 / 4)
    return 100 * (share + spread / 2 + reach) / (1 + spread)
