"""The sites on a map, coloured by their rank or age."""

from dataclasses import replace
from typing import Literal

import numpy as np

from past_seriation.data.finds.coordinates import on_map
from past_seriation.figures.definitions.common import (
    TO_DATE,
    brief,
    caveats,
    distinct_colours,
    named_points,
    sites_to_mark,
    some_of,
    span,
)
from past_seriation.figures.figure import INK, Axis, Figure, Mark, Names, Plot
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.chronology.phases import phases
from past_seriation.posterior.order.old_end import has_direction
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import tables

#: From first to last: steps of viridis, with a symbol each so that greyscale keeps them apart.
_CLASSES = (
    ("#46237a", "Dot"),
    ("#39568c", "Fill square"),
    ("#21918c", "Fill diamond"),
    ("#5ec962", "Fill triangle"),
    ("#d9b900", "Dot"),
)


def map_figure(ordering: Ordering, by: Literal["rank", "age", "phase"]) -> Figure:
    by_age = by == "age"
    data, order, dated = ordering.data, site_order(ordering), ages(ordering)
    places, x_unit = on_map(data)
    east, north = places.T
    rank = np.argsort(order) + 1
    age = dated.sites.age if dated else np.full(len(rank), np.nan)
    unit = f" {dated.unit}" if dated and dated.unit else ""

    def read(site: int) -> str:
        text = f"{data.sites[site]}: rank {rank[site]} of {len(rank)}"
        return text if np.isnan(age[site]) else f"{text}; about {brief(age[site], 3)}{unit}"

    marked = sites_to_mark(ordering)
    priority = np.full(len(rank), -1.0)
    priority[marked] = np.arange(len(marked), 0, -1)
    sites = named_points(Mark(INK), east, north, Names(data.sites, "site"), read, priority)
    if by_age and dated:
        order = np.argsort(-age if dated.larger_is_older else age)[: np.isfinite(age).sum()]
    layers = []
    if by == "phase":
        cut = phases(ordering)
        for at, colour in enumerate(distinct_colours(len(cut))):
            mark = Mark(colour, _CLASSES[at % 4][1], cut.names[at], series="Phase")
            layers.append(
                some_of(sites, np.flatnonzero((cut.of_site == at) & ~np.isnan(east)), mark)
            )
    for part, (colour, symbol) in zip(np.array_split(order, len(_CLASSES)), _CLASSES, strict=True):
        if len(part) and by != "phase":
            ends = [brief(age[site], 3) if by_age else str(rank[site]) for site in part[[0, -1]]]
            label = " to ".join(dict.fromkeys(ends)).replace("-", "−")
            series = (f"Age ({unit.strip()})" if unit else "Age") if by_age else "Rank"
            mark = Mark(colour, symbol, label, series=series)
            layers.append(some_of(sites, part[~np.isnan(east[part])], mark))
    if len(marked := marked[~np.isnan(east[marked])]):
        ring = some_of(sites, marked, TO_DATE._replace(symbol="O"))
        layers.append(replace(ring, priority=None))
    labels = ("Longitude (°)", "Latitude (°)") if data.in_degrees else ("Easting", "Northing")
    x, y = Axis(labels[0], span(east, margin=0.07)), Axis(labels[1], span(north, margin=0.07)[::-1])
    first = "The oldest sites are darkest. " if has_direction(ordering) and by != "phase" else ""
    unplaced = int(np.isnan(east).sum())
    return Figure(
        title=f"Map of the sites by {by}",
        plots=(Plot(x, y, tuple(layers), x_unit=x_unit),),
        note=f"{first}If the colours run across the map, the order may follow region and not time."
        + f" Sites with no coordinates ({unplaced}) are left out." * bool(unplaced),
        caveats=caveats(ordering),
        table=lambda: tables.build(ordering, "sites"),
    )
