"""Figures of the phases, of placed and mixed sites, and of diversity."""

from functools import partial

import numpy as np

from past_seriation.figures.definitions.ages import age_axis
from past_seriation.figures.definitions.common import (
    LEVEL,
    caveats,
    distinct_colours,
    named_axis,
    rank_axis,
    site_axis,
)
from past_seriation.figures.definitions.intervals import INTERVAL_MARK, row_numbers, rows_plot
from past_seriation.figures.figure import (
    ACCENT,
    DASHES,
    FAINT,
    INK,
    LINE,
    WARNING,
    Areas,
    Axis,
    Bars,
    Figure,
    Layer,
    Line,
    Mark,
    Names,
    Numbers,
    Plot,
    Points,
    Zone,
)
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.chronology.diversity import diversity, in_window
from past_seriation.posterior.chronology.mixtures import mixtures
from past_seriation.posterior.chronology.phases import phases
from past_seriation.posterior.chronology.spans import ages_in_order, edge_ages, summarised
from past_seriation.posterior.order.ranks import mean_within, site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import tables, wording
from past_seriation.report.chronology import window_reach

_BOUNDARY = Mark(FAINT, DASHES, "Phase boundary")
_MOST_MIXED = 15


def _figure(ordering: Ordering, title: str, note: str, table: str, *plots: Plot) -> Figure:
    return Figure(
        title=title,
        plots=plots,
        note=note,
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, table),
    )


def phases_figure(ordering: Ordering) -> Figure:
    found, order = phases(ordering), site_order(ordering)
    chance, rows = found.probability[order], row_numbers(order)
    reached = chance.cumsum(axis=1)
    layers: list[Layer] = []
    for at, (name, colour) in enumerate(
        zip(found.names, distinct_colours(len(found)), strict=True)
    ):
        own, mark = chance[:, at] > 0, Mark(colour, label=name, series="Phase")
        layers.append(Bars(mark, rows[own], (reached - chance)[own, at], reached[own, at], 0.85))

    def read(row: int) -> str:
        pairs = zip(found.names, chance[row], strict=True)
        return ", ".join(f"{name} {share:.2f}" for name, share in pairs if share >= 0.005)

    plot = rows_plot(Axis("Probability", (0, 1)), site_axis(ordering.items, order), layers, read)
    note = "Each bar gives the probability that the site belongs to each phase."
    return _figure(ordering, "Phases of the sites", note, "site_phases", plot)


def phase_dates_figure(ordering: Ordering) -> Figure:
    found, dated, drawn = phases(ordering), ages(ordering), edge_ages(ordering)
    assert dated is not None and drawn is not None
    (middle, low, high), rows = summarised(drawn), np.arange(len(found)) + 1
    doubt = Mark(INK, label=f"{LEVEL} interval of its start and end")
    layers: list[Layer] = [
        Bars(
            Mark(ACCENT, label="Median start to median end", strength=0.5),
            rows,
            middle[:-1],
            middle[1:],
            0.5,
        ),
        Bars(doubt, rows - 0.06, low[:-1], high[:-1]),
        Bars(doubt, rows + 0.06, low[1:], high[1:]),
    ]

    def read(row: int) -> str:
        start, end = (wording.age_range(low[at], high[at], dated) for at in (row, row + 1))
        return f"starts {start}, ends {end}"

    y = named_axis("Phase", Names(found.names, may_alternate=False), is_time=True)
    plot = rows_plot(age_axis(dated, low, high), y, layers, read)
    note = "The first phase starts with the oldest site, and the last ends with the youngest."
    return _figure(ordering, "Dates of the phases", note, "phases", plot)


def placed_figure(ordering: Ordering) -> Figure:
    table = tables.build(ordering, "placed")
    table = table.reordered(np.argsort(np.asarray(table.field("rank").values), kind="stable"))
    rank, low, high = (
        np.asarray(table.field(key).values) for key in ("rank", "rank_low", "rank_high")
    )
    rows, notes = row_numbers(rank), table.field("note").values
    is_doubtful = np.array([bool(note) for note in notes])
    layers: list[Layer] = [Bars(INTERVAL_MARK, rows, low, high, 0.7)]
    layers += [
        Line(_BOUNDARY, np.full(2, e + 0.5), np.array([0, len(rows) + 1]))
        for e in phases(ordering).edges[1:-1]
    ]
    marks = (
        (Mark(INK, "Dot", "Mean"), ~is_doubtful),
        (Mark(WARNING, "X", "Doubtful"), is_doubtful),
    )
    layers += [Points(mark, rank[part], rows[part]) for mark, part in marks if part.any()]

    def read(row: int) -> str:
        where = f"rank {rank[row]:.0f} ({low[row]:.0f} to {high[row]:.0f})" * bool(rank[row] > 0)
        return "; ".join(filter(None, [where, str(notes[row])]))

    y = named_axis("Placed site", Names([str(name) for name in table.field("site").values]))
    plot = rows_plot(rank_axis(len(ordering.items), "Rank among the run's sites"), y, layers, read)
    return _figure(ordering, "Placed sites", table.note, "placed", plot)


def mixed_figure(ordering: Ordering) -> Figure:
    found = mixtures(ordering)
    sites = np.argsort(-found.probability, kind="stable")[:_MOST_MIXED]
    rows, chance = row_numbers(sites), found.probability[sites]

    def read(row: int) -> str:
        times = f"ranks {found.early[sites[row]]:.0f} and {found.late[sites[row]]:.0f}"
        return f"probability {chance[row]:.2f}; its likeliest times are {times}"

    bars = Bars(Mark(ACCENT, strength=0.7), rows, 0 * rows, chance, 0.7)
    y = site_axis(ordering.items, sites, is_time=False)
    plot = rows_plot(Axis("Probability of being mixed", (0, 1)), y, [bars], read)
    note = "The sites whose finds are most likely to come from two times, or from a long span."
    return _figure(ordering, "Mixed sites", note, "site_misfit", plot)


def _reading(label: str, values: Numbers, at: int) -> str:
    return f"{label}: {values[at]:.1f}"


def diversity_figure(ordering: Ordering, in_time: bool) -> Figure:
    found, reach, dated = diversity(ordering), window_reach(ordering), ages(ordering)
    x: Numbers = np.arange(len(found.is_edge)) + 1.0
    axis = rank_axis(len(x))
    if in_time and dated and (age := ages_in_order(ordering)) is not None:
        x = np.median(age, axis=0)
        axis = age_axis(dated, x)
    inner = x[~found.is_edge] if not found.is_edge.all() else x
    edge = Mark(FAINT, label="Ranges cut short", strength=0.25)
    zones: list[Layer] = [Zone(edge, axis.ends[0], inner[0]), Zone(edge, inner[-1], axis.ends[1])]
    plots, rising = [], np.argsort(x, kind="stable")
    for label, drawn in (
        ("Taxa alive", found.alive),
        ("New taxa", in_window(found.originations * ~found.is_edge, reach)),
        ("Lost taxa", in_window(found.extinctions * ~found.is_edge, reach)),
    ):
        shown = rising if drawn is found.alive else rising[~found.is_edge[rising]]
        along, (low, mean, high) = x[shown], mean_within(drawn)[:, shown]
        band = Mark(ACCENT, label=f"{LEVEL} interval" * ordering.has_uncertainty, strength=0.25)
        area = Areas(band, np.append(along, along[::-1])[None], np.append(low, high[::-1])[None])
        line = Line(Mark(ACCENT, LINE), along, mean, partial(_reading, label, mean), is_heavy=True)
        y = Axis(label, (1.08 * high.max(initial=1), 0), ticks="whole")
        plots.append(Plot(axis, y, (*zones, *[area] * bool(len(along)), line)))
    note = f"Originations (new taxa) and extinctions (lost) are summed over {2 * reach + 1} ranks."
    title = "Diversity through time" if in_time else "Diversity through the order"
    return _figure(ordering, title, note, "diversity", *plots)
