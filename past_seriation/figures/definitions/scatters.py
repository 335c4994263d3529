"""Scatter plots: the axes of correspondence analysis, and one order against another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from past_seriation.figures.definitions.common import (
    caveats,
    in_row_symbols,
    named_points,
    rank_axis,
    span,
)
from past_seriation.figures.figure import (
    ACCENT,
    DASHES,
    FAINT,
    Axis,
    Figure,
    Kind,
    Line,
    Mark,
    Names,
    Numbers,
    Plot,
    Points,
)
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.order.compare import Comparison
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.report import run_tables, tables

_TAXON = Mark(FAINT, "Inv. triangle", "Taxon")
#: Against another order, so many of the sites that move furthest are named.
_MOST_NAMED = 12


def axis_count(ordering: Ordering) -> int:
    fit = ordering.get(ClassicFit)
    return 0 if fit is None or fit.taxon_scores is None else fit.taxon_scores.shape[1]


def correspondence_figure(
    ordering: Ordering, first: int, second: int, only: Kind | None = None
) -> Figure:
    """Two axes, counted from 0. The order's own axis is turned so that time runs to the right."""
    data, fit = ordering.data, ordering.part(ClassicFit)
    assert fit.site_scores is not None and fit.taxon_scores is not None
    inertia, is_time = fit.statistics.get("total_inertia"), first == fit.axis - 1

    def points(mark: Mark, names: Names, scores: Numbers, weight: float) -> Points:
        x, y = scores[:, first], scores[:, second]

        def read(at: int) -> str:
            places = f"{x[at]:.3f} on axis {first + 1}, {y[at]:.3f} on axis {second + 1}"
            return f"{names.names[at]}: {places}"

        return named_points(mark, x, y, names, read, weight * np.hypot(x, y))

    def label(axis: int) -> str:
        assert fit.eigenvalues is not None
        value = fit.eigenvalues[axis]
        share = f", {value / inertia:.1%}" if inertia else ""
        return f"Axis {axis + 1} (eigenvalue {value:.2f}{share})"

    sites = points(Mark(ACCENT, "Dot", "Site"), Names(data.sites, "site"), fit.site_scores, 2)
    taxa = points(_TAXON, Names(data.taxa, "taxon"), fit.taxon_scores, 1)
    shown = [taxa] * (only != "site") + [sites] * (only != "taxon")
    across = span(*(one.x for one in shown), margin=0.09)
    up = span(*(one.y for one in shown), margin=0.09)
    layers = [taxa] * (only != "site") + in_row_symbols(sites, ordering.items) * (only != "taxon")
    placed = np.isfinite(sites.x)
    if is_time and np.cov(sites.x[placed], mean_rank(ordering)[placed])[0, 1] < 0:
        across = across[::-1]
    axes = Axis(label(first), across, is_time=is_time), Axis(label(second), up[::-1])
    arch = "A single gradient, such as time, shows as an arch. " if second == 1 and inertia else ""
    left_out = np.count_nonzero(~placed)
    unplaced = f"Sites outside the largest connected group ({left_out}) are left out."
    return Figure(
        title=ordering.method.phrase.capitalize(),
        plots=(Plot(*axes, tuple(layers), x_unit=1.0),),
        note=arch + "Names are shown where there is room.",
        caveats=caveats(ordering) + (unplaced,) * bool(left_out),
        table=lambda: tables.build(ordering, "sites"),
    )


def ranks_plot(
    names: Sequence[str],
    ranks: tuple[Numbers, Numbers],
    titles: tuple[str, str],
    items: Items | None,
) -> Plot:
    """Ranks from 1. With the items that the names are of, the points get their own symbols."""
    first, second = ranks
    shift = np.abs(second - first)
    least = max(np.sort(shift)[-_MOST_NAMED:][0], 0.02 * len(names), 1)
    priority = np.where(shift >= least, shift, -1)

    def read(at: int) -> str:
        return f"{names[at]}: rank {first[at]:g} in {titles[0]}, {second[at]:g} in {titles[1]}"

    sites = named_points(Mark(ACCENT, "Dot"), first, second, Names(names, "site"), read, priority)
    points = in_row_symbols(sites, items) if items else [sites]
    x, y = (rank_axis(len(names), f"Rank in {title}") for title in titles)
    diagonal = Line(Mark(FAINT, DASHES, "Same rank"), np.array(x.ends), np.array(x.ends))
    return Plot(x, Axis(y.label, y.ends[::-1], ticks="rank"), (diagonal, *points))


def comparison_figure(comparison: Comparison, items: Items | None) -> Figure:
    titles = comparison.first_name, comparison.second_name
    measures = (
        f"Spearman {comparison.spearman:.3f}, Kendall {comparison.kendall:.3f}, "
        f"footrule {comparison.footrule:.1f} places."
    )
    plot = ranks_plot(comparison.sites, (comparison.first, comparison.second), titles, items)
    return Figure(
        title=f"{titles[1]} against {titles[0]}",
        plots=(replace(plot, x=replace(plot.x, is_directed=comparison.has_direction)),),
        note=" ".join(("The sites that move furthest are named.", *comparison.notes)),
        caveats=(measures.replace("-", "−"),),
        table=lambda: run_tables.comparison_table(comparison),
    )
