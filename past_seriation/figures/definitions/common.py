"""The axes, marks and words that the figures share."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from past_seriation.concerns import Verdict
from past_seriation.data.names import natural_key
from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.data.sheet.marks import COLOURS, SYMBOLS
from past_seriation.figures.figure import (
    ACCENT,
    BAR,
    INK,
    LINE,
    WARNING,
    Axis,
    Kind,
    Layer,
    Links,
    Mark,
    Names,
    Numbers,
    Points,
)
from past_seriation.posterior.ages.to_date import can_advise, to_date
from past_seriation.posterior.chronology.phases import phases
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.order.old_end import has_direction
from past_seriation.posterior.order.ranks import INTERVAL, site_order
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.report.verdict import verdict, verdict_line

LEVEL = f"{INTERVAL:.0%}"
TO_DATE = Mark(WARNING, "Star", "Worth dating next")
#: So many of the sites to date are marked, but no more than this share of all.
_MOST_MARKED, _MARKED_SHARE = 10, 0.2
PHASE_BOUNDARY = Mark(WARNING, LINE, "Phase boundary")
HARD_SITE = Mark(INK, "Fill diamond", "Hard site")

#: For more groups than there are distinct colours: Paul Tol's colour-blind-safe rainbow, in brief.
_RAINBOW = np.array(
    [
        (111, 76, 155),
        (85, 104, 184),
        (77, 138, 198),
        (89, 165, 169),
        (119, 183, 125),
        (190, 188, 72),
        (228, 156, 57),
        (230, 103, 46),
        (184, 34, 30),
    ]
)


def caveats(ordering: Ordering) -> tuple[str, ...]:
    """What nobody should read a figure of this run without knowing."""
    found = [] if verdict(ordering) is Verdict.GOOD else [verdict_line(ordering)]
    if ordering.direction is Direction.ARBITRARY:
        found.append("The direction of time is arbitrary.")
    elif not has_direction(ordering):
        found.append("The direction of time is open.")
    return tuple(found)


def brief(value: float, digits: int) -> str:
    """To so many significant digits at most, and with no thousands mark, which years lack."""
    return np.format_float_positional(value, digits, fractional=False, trim="-")


def distinct_colours(count: int) -> list[str]:
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    places, stops = np.linspace(0, len(_RAINBOW) - 1, count), np.arange(len(_RAINBOW))
    channels = np.column_stack([np.interp(places, stops, channel) for channel in _RAINBOW.T])
    return ["#" + bytes(colour).hex() for colour in channels.round().astype(np.uint8)]


def site_marks(items: Items) -> list[Mark | None]:
    """Per site: its row's colour and symbol, else its group's; None if it has neither."""
    groups = sorted(set(items.groups) - {""}, key=natural_key)
    colours, symbols = distinct_colours(len(groups)), list(SYMBOLS)
    usual = {group: (colours[at], symbols[at % len(symbols)]) for at, group in enumerate(groups)}
    marks: list[Mark | None] = []
    for group, colour, symbol in zip(items.groups, items.colours, items.symbols, strict=True):
        usual_colour, usual_symbol = usual.get(group, (ACCENT, "Dot"))
        mark = Mark(colour or usual_colour, symbol or usual_symbol, group, series="Group")
        marks.append(mark if group or colour or symbol else None)
    return marks


def by_mark(marks: Sequence[Mark | None]) -> list[tuple[Mark, Numbers]]:
    """Each distinct mark with the indices that have it, in the order of their labels."""
    indices: dict[Mark, list[int]] = {}
    for index, mark in enumerate(marks):
        if mark:
            indices.setdefault(mark, []).append(index)
    in_order = sorted(indices, key=lambda mark: natural_key(mark.label))
    return [(mark, np.array(indices[mark])) for mark in in_order]


def site_strips(items: Items, sites: Numbers) -> list[tuple[Mark, Numbers]]:
    """The colours of these sites, where they have one."""
    marks = site_marks(items)
    shown = (marks[site] for site in sites)
    return by_mark([m._replace(symbol=BAR) if m and m.colour != ACCENT else None for m in shown])


def named_points(
    mark: Mark, x: Numbers, y: Numbers, names: Names, read: Callable[[int], str], priority: Numbers
) -> Points:
    """One for each name. NaN leaves a point out, and a priority below 0 leaves it unnamed."""
    return Points(mark, x, y, names, np.arange(len(x)), read, priority)


def some_of(points: Points, part: Numbers, mark: Mark) -> Points:
    """The named points with these indices, in another mark."""
    read = points.read
    assert read and points.which is not None and points.priority is not None
    x, y, which, priority = (
        one[part] for one in (points.x, points.y, points.which, points.priority)
    )
    return Points(mark, x, y, points.subjects, which, lambda at: read(part[at]), priority)


def in_row_symbols(points: Points, items: Items) -> list[Points]:
    """Named points of these items, as a layer for each colour and symbol."""
    assert points.subjects is not None
    own = dict(zip(items.names, site_marks(items), strict=True))
    placed = zip(points.subjects.names, np.isfinite(points.x + points.y), strict=True)
    marks = [(own[name] or points.mark) if is_placed else None for name, is_placed in placed]
    return [some_of(points, part, mark) for mark, part in by_mark(marks)]


def find_points(
    data: Occurrences, taxa: Numbers, place: Numbers, mark: Mark, *, upright: bool = False
) -> Points:
    """A dot for each find of these taxa, in its taxon's row at its site's place."""
    site, row = np.nonzero((data.found == PRESENT)[:, taxa] & np.isfinite(place)[:, None])
    x, y = (row + 1, place[site]) if upright else (place[site], row + 1)

    def read(at: int) -> str:
        return f"{data.taxa[taxa[row[at]]]} found at {data.sites[site[at]]}"

    return Points(mark, x, y, Names(data.sites, "site"), site, read, is_detail=True)


def named_axis(label: str, names: Names, *, is_time: bool = False) -> Axis:
    return Axis(label, (0.5, max(1, len(names.names)) + 0.5), names, is_time)


def site_axis(items: Items, sites: Numbers, *, is_time: bool = True) -> Axis:
    hard = np.flatnonzero(items.constrained[sites])
    flags = ((HARD_SITE, hard),) if len(hard) else ()
    names = [items.names[site] for site in sites]
    strips = tuple(site_strips(items, sites))
    return named_axis(items.noun.capitalize(), Names(names, "site", strips, flags), is_time=is_time)


def sites_to_mark(ordering: Ordering) -> Numbers:
    """The first few of the sites whose dates would tell most."""
    if not can_advise(ordering):
        return np.arange(0)
    count = min(_MOST_MARKED, int(np.ceil(_MARKED_SHARE * len(ordering.items))))
    return to_date(ordering).sites[:count]


def advising_axis(ordering: Ordering, sites: Numbers) -> Axis:
    """A `site_axis` on which the sites to date are flagged."""
    axis = site_axis(ordering.items, sites)
    rows = np.flatnonzero(np.isin(sites, sites_to_mark(ordering)))
    if axis.names is None or not len(rows):
        return axis
    return replace(axis, names=replace(axis.names, flags=(*axis.names.flags, (TO_DATE, rows))))


def phase_lines(ordering: Ordering, sites: Numbers, x: Axis) -> list[Layer]:
    """The boundaries across a figure whose rows are the sites, if those are in the run's order."""
    edges = phases(ordering).edges[1:-1] + 0.5
    if not len(edges) or not np.array_equal(sites, site_order(ordering)):
        return []
    starts, ends = (np.column_stack([np.full(len(edges), end), edges]) for end in x.ends)
    return [Links(PHASE_BOUNDARY, starts, ends)]


def taxon_axis(data: Occurrences, taxa: Numbers, *, is_time: bool = True) -> Axis:
    names = Names([data.taxa[taxon] for taxon in taxa], "taxon")
    return named_axis("Taxon", names, is_time=is_time)


def axis_of(kind: Kind, ordering: Ordering, indices: Numbers, *, is_time: bool = True) -> Axis:
    if kind == "site":
        return site_axis(ordering.items, indices, is_time=is_time)
    return taxon_axis(ordering.data, indices, is_time=is_time)


def rank_axis(n_sites: int, label: str = "Rank") -> Axis:
    spare = max(0.5, 0.018 * n_sites)
    return Axis(label, (1 - spare, n_sites + spare), is_time=True, ticks="rank")


def span(*values: Numbers, margin: float = 0.04) -> tuple[float, float]:
    """From a little below the least to a little above the greatest."""
    known = np.concatenate([np.ravel(part) for part in values])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    is_flat = high - low <= 1e-9 * max(abs(low), abs(high), 1e-3)
    spare = 0.1 * (abs(high) or 1) if is_flat else margin * (high - low)
    return low - spare, high + spare


def found_taxa(data: Occurrences, taxa: Numbers) -> Numbers:
    """Those of the taxa that occur at all. The data say nothing of when the others lived."""
    return taxa[(data.found == PRESENT).any(axis=0)[taxa]]
