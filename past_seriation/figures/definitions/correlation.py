"""The figures that the methods for measured sections share. Time runs upward in all of them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from past_seriation.data.sections.sections import EventKind, Sections, extremes
from past_seriation.figures.catalogue import FigureEntry, FigureTopic
from past_seriation.figures.definitions.common import (
    LEVEL,
    caveats,
    distinct_colours,
    named_axis,
    span,
)
from past_seriation.figures.definitions.section_ranges import MARKER, height_axis, section_figure
from past_seriation.figures.figure import (
    ACCENT,
    FAINT,
    INK,
    LINE,
    WARNING,
    Axis,
    Bars,
    Figure,
    Layer,
    Line,
    Links,
    Mark,
    Names,
    Numbers,
    Plot,
    Points,
)
from past_seriation.posterior.composite import Composite
from past_seriation.posterior.order.ranks import rank_interval, site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import section_tables, tables
from past_seriation.report.table import Field, Table

_MOST_SECTIONS_EXPORTED, _TIME_LINES, _MOST_NAMED = 30, 9, 8
#: Sections are drawn to one scale unless the thickest is so many times the median.
_UNEVEN = 3
_MOST_WITH_INTERVALS = 500
_KINDS = (
    ((EventKind.FAD,), Mark(ACCENT, "Fill triangle", "FAD")),
    ((EventKind.LAD,), Mark(WARNING, "Inv. triangle", "LAD")),
    ((EventKind.UNPAIRED,), Mark(ACCENT, "Dot", "Event")),
    ((EventKind.MARKER, EventKind.DATE), MARKER._replace(colour=INK)),
)


def _short(value: float) -> str:
    """Four digits, but never with an exponent."""
    return f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"


def scale_axis(scale: Composite) -> Axis:
    known = scale.position[scale.events]
    is_whole = bool((known == known.round()).all())
    ends = span(known, known.min() - is_whole / 2, known.max() + is_whole / 2, margin=0.02)
    return Axis(scale.scale, ends, is_time=True, ticks="whole" if is_whole else "any", rises=True)


def composite_figure(ordering: Ordering) -> Figure:
    data, scale = ordering.part(Sections), ordering.part(Composite)
    events, names = scale.events, Names(ordering.items.names, "site")
    position = scale.position[events]
    taxon, kind = data.event_taxon[events], data.event_kind[events]
    base, top = extremes(taxon, position, len(data.taxa))
    taxa = np.unique(taxon)
    taxa = taxa[np.lexsort((top[taxa], base[taxa]))]
    column = np.zeros(len(data.taxa), np.intp)
    column[taxa] = np.arange(1, len(taxa) + 1)
    is_paired = np.bincount(taxon[kind <= EventKind.LAD], minlength=len(data.taxa)) == 2
    paired = taxa[is_paired[taxa]]
    # Where events share whole steps, as associations do, a range fills its first and last step.
    half = 0.5 * (len(np.unique(position)) < len(position) and (position % 1 == 0).all())
    mark = Mark(ACCENT, label="Composite range" * bool(len(paired)), strength=0.6)
    layers: list[Layer] = [
        Bars(mark, column[paired], base[paired] - half, top[paired] + half, 0.65, upright=True)
    ]
    note = "Taxa are in the order of their first appearance."
    if ordering.has_uncertainty and len(taxa) > _MOST_WITH_INTERVALS:
        note += " The intervals would hide so many ranges, and are in the table of events."
    elif ordering.has_uncertainty:
        low, high = np.sort(position)[rank_interval(ordering).astype(np.intp)]
        mark = Mark(INK, LINE, f"{LEVEL} interval of an event")
        layers.append(Bars(mark, column[taxon], low, high, upright=True))
        note += " The intervals are over resampled sections."
    for kinds, mark in _KINDS:
        if len(alone := np.flatnonzero(np.isin(kind, kinds) & ~is_paired[taxon])):
            layers.append(Points(mark, column[taxon[alone]], position[alone], names, alone))

    def read(x: float, _: float) -> str:
        own = taxa[round(x) - 1]
        ends = dict.fromkeys(_short(end[own]) for end in (base, top))
        return f"{data.taxa[own]}: {scale.scale.lower()} {' to '.join(ends)}"

    x = named_axis("Taxon", Names([data.taxa[own] for own in taxa], "taxon"))
    return Figure(
        title="Composite range chart",
        plots=(Plot(x, scale_axis(scale), tuple(layers), read),),
        note=note,
        caveats=caveats(ordering),
        table=partial(tables.build, ordering, "events"),
    )


def _time_lines(ordering: Ordering) -> tuple[Numbers, Numbers]:
    """Evenly spaced places on the composite, and (section × place) their heights."""
    data, scale = ordering.part(Sections), ordering.part(Composite)
    shares = (np.arange(_TIME_LINES) + 0.5) / _TIME_LINES
    places = np.unique(np.quantile(scale.position[scale.events], shares, method="nearest"))
    return places, np.array([scale.heights_at(at, places) for at in range(len(data.names))])


def _time_lines_table(ordering: Ordering) -> Table:
    data, label = ordering.part(Sections), ordering.part(Composite).scale
    places, heights = _time_lines(ordering)
    columns = zip(places.tolist(), data.as_given(heights).T, strict=True)
    fields = (Field(f"at_{_short(at)}", f"{label} {_short(at)}", own) for at, own in columns)
    return Table("time_lines", "Time lines", (Field("section", "Section", data.names), *fields))


def fence_figure(ordering: Ordering) -> Figure:
    data, scale = ordering.part(Sections), ordering.part(Composite)
    places, heights = _time_lines(ordering)
    base, top = extremes(data.sample_section, data.sample_height, len(data.names))
    thickness = top - base
    to_scale = thickness.max() <= _UNEVEN * np.median(thickness)
    unit = np.ones(len(base)) if to_scale else np.where(thickness > 0, thickness, 1) / 100
    middles = [on.mean() if len(on := scale.line(at)[0]) else np.inf for at in range(len(base))]
    order = np.argsort(np.array(middles), kind="stable")
    x = np.argsort(order) + 1
    y = (heights - base[:, None]) / unit[:, None]
    layers: list[Layer] = [
        Bars(Mark(FAINT, strength=0.35), x, 0 * base, thickness / unit, 0.3, True)
    ]
    for at, colour in enumerate(distinct_colours(max(len(places), 8))[: len(places)]):
        tied = order[np.isfinite(y[order, at])]
        along = np.repeat(x[tied], 2) + np.tile([-0.15, 0.15], len(tied))
        corners = np.column_stack([along, np.repeat(y[tied, at], 2)])
        mark = Mark(colour, LINE, _short(places[at]), series=scale.scale)
        # A line is left out where it would cross a section that does not reach it.
        joins = np.diff(along) < 1
        layers.append(Links(mark, corners[:-1][joins], corners[1:][joins], is_heavy=True))
    section = data.sample_section
    level = (data.sample_height - base[section]) / unit[section]
    samples = Names(data.samples, "site")
    dots = Mark(INK, "Dot", "Sample"), x[section], level, samples, np.arange(len(level))
    layers.append(Points(*dots, data.samples.__getitem__, is_detail=True))

    def read(across: float, up: float) -> str:
        own = order[round(across) - 1]
        height = np.array([base[own] + up * unit[own]])
        text = f"{data.names[own]}, {data.axis.lower()} {_short(data.as_given(height)[0])}"
        position = scale.positions_at(own, height)[0]
        return (
            f"{text}: {scale.scale.lower()} {_short(position)}" if np.isfinite(position) else text
        )

    label = "Height above the lowest sample" if to_scale else "Share of the section's thickness (%)"
    axes = named_axis("Section", Names([data.names[at] for at in order]))
    return Figure(
        title="Correlation of the sections",
        plots=(
            Plot(axes, Axis(label, span(0 * base, thickness / unit), rises=True), (*layers,), read),
        ),
        note="Each line joins levels of one age. Sections that are older on the whole come first.",
        caveats=caveats(ordering),
        table=partial(_time_lines_table, ordering),
    )


def _section_table(ordering: Ordering, section: int) -> Table:
    data, placed = ordering.part(Sections), ordering.part(Composite).placed
    own = [] if placed is None else [Field("placed", "Placed", data.as_given(placed))]
    table = section_tables.observations_table(ordering, "observations", "", *own)
    names = np.array(table.field("section").values)
    return table.reordered(np.flatnonzero(names == data.names[section]))


def against_figure(ordering: Ordering, section: int) -> Figure:
    data, scale = ordering.part(Sections), ordering.part(Composite)
    seen = data.in_section[section]
    seen = seen[np.isfinite(scale.position[data.event[seen]])]
    x, y = scale.position[data.event[seen]], data.as_given(data.height[seen])
    along, heights = scale.line(section)
    line = Line(Mark(INK, LINE, "Line of correlation"), along, data.as_given(heights), None, True)
    off = np.abs(np.interp(x, along, heights) - data.height[seen]) if len(along) else 0 * x
    least = max(np.sort(np.r_[0, off])[-_MOST_NAMED:][0], 1e-9)
    names, item = (
        Names(ordering.items.names, "site"),
        np.searchsorted(scale.events, data.event[seen]),
    )
    layers: list[Layer] = [line]
    for kinds, mark in _KINDS:
        own = np.flatnonzero(np.isin(data.kind[seen], kinds))

        def read(at: int, own: Numbers = own) -> str:
            where = (
                f"{data.axis.lower()} {y[own[at]]:g}, {scale.scale.lower()} {_short(x[own[at]])}"
            )
            return f"{names.names[item[own[at]]]}: {where}"

        if len(own):
            priority = np.where(off[own] >= least, off[own], -1)
            layers.append(Points(mark, x[own], y[own], names, item[own], read, priority))
    across = Axis(scale.scale, span(x, along), is_time=True, ticks=scale_axis(scale).ticks)
    up = height_axis(data, section, data.height[seen], heights)
    return Figure(
        title=f"{data.names[section]} against the composite",
        plots=(Plot(across, up, tuple(layers)),),
        note="Events far from the line were seen too late or too early. The furthest are named.",
        caveats=caveats(ordering),
        table=partial(_section_table, ordering, section),
    )


def _section_ranges(ordering: Ordering, section: int) -> Figure:
    return section_figure(
        ordering.part(Sections),
        section,
        section_tables.CONFIDENCE,
        placed=ordering.part(Composite).placed,
        caveats=caveats(ordering),
        table=partial(_section_table, ordering, section),
    )


def _single(key: str, label: str, build: Callable[[Ordering], Figure]) -> FigureTopic:
    def entries(ordering: Ordering) -> Iterator[FigureEntry]:
        yield FigureEntry(key, label, partial(build, ordering))

    return FigureTopic(key, label, "", entries, slow=(site_order,), is_first=True)


def _per_section(key: str, label: str, build: Callable[[Ordering, int], Figure]) -> FigureTopic:
    def entries(ordering: Ordering) -> Iterator[FigureEntry]:
        data = ordering.part(Sections)
        for at in np.unique(data.section).tolist():
            made, is_exported = partial(build, ordering, at), at < _MOST_SECTIONS_EXPORTED
            yield FigureEntry(f"{key}_{at + 1}", data.names[at], made, key, is_exported)

    return FigureTopic(key, label, "", entries, is_first=True, is_reported=False)


TOPICS = (
    _single("composite", "Composite", composite_figure)._replace(
        hint="Every taxon's range in the composite sequence."
    ),
    _single("correlation", "Correlation", fence_figure)._replace(
        hint="The sections side by side, with lines of equal age."
    ),
    _per_section("section", "Sections", _section_ranges)._replace(
        hint="One section's finds, and how far its ranges may extend."
    ),
    _per_section("against", "Scattergrams", against_figure)._replace(
        hint="One section against the composite."
    ),
)
