"""A row for each site or taxon: ranks, ranges, the model's own values, and misfit."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from past_seriation.data.occurrences import PRESENT
from past_seriation.figures.definitions.common import (
    LEVEL,
    advising_axis,
    axis_of,
    by_mark,
    caveats,
    find_points,
    found_taxa,
    rank_axis,
    site_marks,
    span,
    taxon_axis,
)
from past_seriation.figures.definitions.summaries import value_summaries
from past_seriation.figures.figure import (
    ACCENT,
    DASHES,
    FAINT,
    INK,
    LINE,
    WARNING,
    Axis,
    Bars,
    Figure,
    Kind,
    Layer,
    Line,
    Mark,
    Numbers,
    Plot,
    Points,
)
from past_seriation.posterior.fit.misfit import misfit
from past_seriation.posterior.fit.taxa import limits, taxon_order, undetermined
from past_seriation.posterior.order.rank_sets import rank_boxes, rank_sets
from past_seriation.posterior.order.ranks import mean_rank, rank_interval, site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import tables, wording

INTERVAL_MARK = Mark(ACCENT, label=f"{LEVEL} interval", strength=0.4)
FIND_MARK = Mark(INK, "Dot", "Find")
SHADES_NOTE = f"The pale and dark bars end where the {LEVEL} intervals of the limits do."
_WORST_SHOWN = 20


def rows_plot(x: Axis, y: Axis, layers: Sequence[Layer], read: Callable[[int], str]) -> Plot:
    """`read` says what a row holds, after its name."""
    assert y.names is not None
    names = y.names.names
    return Plot(x, y, tuple(layers), lambda _, at: f"{names[round(at) - 1]}: {read(round(at) - 1)}")


def row_numbers(indices: Numbers) -> Numbers:
    return np.arange(1, len(indices) + 1)


def site_dots(ordering: Ordering, sites: Numbers, x: Numbers, label: str) -> list[Points]:
    """In each site's row, its own symbol. The strip beside the names has the legend."""
    marks = site_marks(ordering.items)
    plain = Mark(INK, "Dot", label)
    shown = [mark._replace(label="") if (mark := marks[site]) else plain for site in sites]
    # An empty layer keeps the label in the legend even if every site has a symbol of its own.
    layers = {plain: np.arange(0)} | dict(by_mark(shown))
    return [Points(mark, x[rows], rows + 1) for mark, rows in layers.items()]


def ranks_figure(ordering: Ordering) -> Figure:
    order = site_order(ordering)
    mean, (low, high) = mean_rank(ordering)[order] + 1, rank_interval(ordering)[:, order] + 1
    if not ordering.has_uncertainty:
        dots = site_dots(ordering, order, mean, "")
        return _of_ranks(ordering, "ranks", "", dots, lambda row: f"rank {row + 1}")

    def read(row: int) -> str:
        return f"mean rank {mean[row]:.1f}; {LEVEL} interval {low[row]:.0f} to {high[row]:.0f}"

    bars = Bars(INTERVAL_MARK, row_numbers(order), low - 0.5, high + 0.5, 0.7)
    layers: list[Layer] = [bars, *site_dots(ordering, order, mean, "Mean rank")]
    note = f"Each {ordering.items.noun}'s mean rank. The longer its bar, the less sure its place."
    return _of_ranks(ordering, "ranks", note, layers, read)


def rank_boxes_figure(ordering: Ordering) -> Figure:
    order = site_order(ordering)
    low, lower, median, upper, high = rank_boxes(ordering)[:, order] + 1
    rows = row_numbers(order)
    layers = [
        Bars(Mark(FAINT, LINE, f"{LEVEL} interval"), rows, low - 0.5, high + 0.5),
        Bars(Mark(ACCENT, label="Middle half", strength=0.55), rows, lower - 0.5, upper + 0.5, 0.7),
        Bars(Mark(INK, "Bar", "Median"), rows, median, median, 0.7),
    ]

    def read(row: int) -> str:
        return (
            f"median rank {median[row]:.0f}; middle half {lower[row]:.0f} to {upper[row]:.0f}; "
            f"{LEVEL} interval {low[row]:.0f} to {high[row]:.0f}"
        )

    note = "The longer a site's box and whiskers, the less sure its place."
    return _of_ranks(ordering, "ranks as box plots", note, layers, read)


def rank_sets_figure(ordering: Ordering) -> Figure:
    sets = [rank_sets(ordering)[site] for site in site_order(ordering)]
    rows, first, last = np.array([(at, *run) for at, runs in enumerate(sets) for run in runs]).T + 1
    mark = Mark(ACCENT, label=f"Likeliest ranks, with {LEVEL} of the probability")

    def read(row: int) -> str:
        return f"likeliest ranks {wording.spelled(sets[row])}"

    layers = [Bars(mark, rows, first - 0.5, last + 0.5, 0.7)]
    note = "A gap in a row means that the site has rival places."
    return _of_ranks(ordering, "ranks as highest-density sets", note, layers, read)


def _of_ranks(
    ordering: Ordering, title: str, note: str, layers: Sequence[Layer], read: Callable[[int], str]
) -> Figure:
    order = site_order(ordering)
    return Figure(
        title=f"{ordering.items.noun.capitalize()} {title}",
        plots=(rows_plot(rank_axis(len(order)), advising_axis(ordering, order), layers, read),),
        note=note,
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, ordering.items.plural),
    )


def range_bars(origination: Numbers, extinction: Numbers) -> list[Bars]:
    """Three shades from each limit's (early, middle, late) estimates, on any axis of time."""
    rows = row_numbers(origination[0])
    is_forwards = np.nansum(extinction[2] - origination[0]) >= 0
    has_core = (extinction[0] > origination[2]) == is_forwards
    return [
        Bars(Mark(ACCENT, label=label, strength=strength), rows, start, end, 0.74)
        for label, strength, start, end in (
            ("Possible range", 0.2, origination[0], extinction[2]),
            ("Estimated range", 0.45, origination[1], extinction[1]),
            ("Near-certain range", 0.72, np.where(has_core, origination[2], np.nan), extinction[0]),
        )
    ]


def ranges_figure(ordering: Ordering) -> Figure:
    data = ordering.data
    taxa = found_taxa(data, taxon_order(ordering))
    first, last = (
        np.where(undetermined(ordering), np.nan, one)[:, taxa] for one in limits(ordering)
    )
    bars = range_bars(first - 0.5, last + 0.5)
    if not ordering.has_uncertainty:
        bars = [replace(bars[1], mark=bars[1].mark._replace(label="First find to last find"))]

    def limit(ranks: Numbers) -> str:
        low, mean, high = ranks
        return (
            f"{mean:.1f} ({low:.0f} to {high:.0f})" if ordering.has_uncertainty else f"{mean:.0f}"
        )

    def read(row: int) -> str:
        if undetermined(ordering)[taxa[row]]:
            return "undetermined"
        return f"from rank {limit(first[:, row])} until rank {limit(last[:, row])}"

    finds = find_points(data, taxa, mean_rank(ordering) + 1, FIND_MARK)
    x = rank_axis(len(data.sites))
    layers: list[Layer] = [*bars, *undetermined_marks(ordering, taxa, x), finds]
    plot = rows_plot(x, taxon_axis(data, taxa), layers, read)
    note = (
        "Finds stand at their sites' mean ranks. " + SHADES_NOTE if ordering.has_uncertainty else ""
    )
    return Figure(
        title="Range chart",
        plots=(plot,),
        note=note + never_found(len(data.taxa) - len(taxa)),
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, "taxa"),
    )


def undetermined_marks(ordering: Ordering, taxa: Numbers, x: Axis) -> list[Bars]:
    """A faint stripe across the row of each taxon whose range is undetermined."""
    rows = np.flatnonzero(undetermined(ordering)[taxa]) + 1
    mark, (low, high) = Mark(WARNING, label="Range undetermined", strength=0.25), x.ends
    return [Bars(mark, rows, low + 0.0 * rows, high + 0.0 * rows, 0.3)] if len(rows) else []


def never_found(count: int) -> str:
    return f" Taxa with no finds ({count}) are left out." if count else ""


def values_figure(ordering: Ordering, kind: Kind, name: str) -> Figure:
    """One of the model's own values, such as each site's effort."""
    order = site_order(ordering) if kind == "site" else taxon_order(ordering)
    values = value_summaries(ordering)[kind, name][:, order]
    is_log = name == "effort" or 0 < 50 * np.median(values[0]) < values.max()
    low, mean, high = np.log10(values.clip(min=1e-12)) if is_log else values
    layers: list[Layer] = [Bars(INTERVAL_MARK, row_numbers(order), low, high, 0.7)]
    if kind == "site":
        layers += site_dots(ordering, order, mean, "Mean")
    else:
        layers.append(Points(Mark(INK, "Dot", "Mean"), mean, row_numbers(order)))

    def read(row: int) -> str:
        least, middle, most = (wording.rounded(value, 3) for value in values[:, row].tolist())
        return f"{name} {middle}; {LEVEL} interval {least} to {most}"

    title, label = wording.figure_title(name), wording.quantity(name)
    x = Axis(label, span(low, mean, high))
    x = replace(x, label=f"{label} (log scale)", ticks="log") if is_log else x
    return Figure(
        title=title,
        plots=(rows_plot(x, axis_of(kind, ordering, order), layers, read),),
        note=wording.meaning(name),
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, "sites" if kind == "site" else "taxa"),
    )


def misfit_figure(ordering: Ordering, kind: Kind) -> Figure:
    scores = misfit(ordering).sites if kind == "site" else misfit(ordering).taxa
    worst = np.argsort(-scores, kind="stable")[: min(_WORST_SHOWN, np.isfinite(scores).sum())]
    finds = (ordering.data.found == PRESENT).sum(axis=int(kind == "site"))
    rows, ends = row_numbers(worst), np.array([0.0, len(worst) + 1])
    layers: list[Layer] = [
        Bars(Mark(ACCENT, strength=0.7), rows, 0 * rows, scores[worst], 0.7),
        Line(Mark(INK, DASHES, "No better than chance"), np.ones(2), ends),
    ]

    def read(row: int) -> str:
        return f"misfit {scores[worst[row]]:.2f}; finds {finds[worst[row]]}"

    x = Axis("Misfit", (0, 1.05 * scores[worst].max(initial=1)))
    y = axis_of(kind, ordering, worst, is_time=False)
    return Figure(
        title=f"Worst-fitting {'sites' if kind == 'site' else 'taxa'}",
        plots=(rows_plot(x, y, layers, read),),
        note="Misfit is the mean distance in the order between finds of one taxon; 0 is tight.",
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, f"{kind}_misfit"),
    )
