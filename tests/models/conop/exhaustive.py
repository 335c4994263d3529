"""CONOP by enumeration of every order and every placement, and random small problems."""

from functools import cache
from itertools import combinations_with_replacement, permutations, product

import numpy as np

from past_seriation.data.sections.sightings import sightings_of
from tests.sections import listed_sections

FAD, LAD, DATE, DOWN, UP = 1, 2, 5, 1, 2


def feasible_orders(data, penalty, coexistence):
    """The penalty of each allowed order, by the events' ranks."""
    seen = list(zip(data.event.tolist(), sightings_of(data), strict=True))
    required = {
        (first, last)
        for (first, a), (last, b) in product(seen, seen)
        if _must_precede(a, b, coexistence)
    }

    @cache
    def cheapest(section, events):
        own = {event: one for event, one in seen if one.section == section}
        levels = sorted({one.height for one in own.values()})
        scale = {h: h if penalty == "interval" else at for at, h in enumerate(levels)}
        return min(
            sum(
                _cost(own[e].note, scale[h] - scale[own[e].height])
                for e, h in zip(events, placed, strict=True)
            )
            for placed in combinations_with_replacement(levels, len(events))
        )

    members = {name: {e for e, one in seen if one.section == name} for name in data.names}
    found = {}
    for order in permutations(range(len(data.events))):
        rank = tuple(map(order.index, range(len(order))))
        if all(rank[first] < rank[last] for first, last in required):
            total = sum(
                cheapest(s, tuple(e for e in order if e in own)) for s, own in members.items()
            )
            if total < np.inf:
                found[rank] = total
    return found


def _must_precede(a, b, coexistence):
    if a.note.kind == b.note.kind == DATE:
        return a.note.ages[0] > b.note.ages[1]
    if (a.note.kind, b.note.kind) != (FAD, LAD):
        return False
    below = {"ties": a.height <= b.height, "strict": a.height < b.height, "off": False}
    return a.taxon == b.taxon or (a.section == b.section and below[coexistence])


def _cost(note, rise):
    if rise and not note.shift & (UP if rise > 0 else DOWN):
        return np.inf
    return abs(rise) * note.weights[rise < 0]


def random_sections(rng, is_plain):
    """Six events or fewer. Unless plain, with weights, odd moves, lone ends, markers and dates."""
    lines = []
    others = (
        []
        if is_plain
        else rng.choice(["event", "marker", "date", "date", "FAD"], rng.choice([2, 2, 4]))
    )
    ages = rng.integers(1, 6, 4)
    for section in "ABC":
        heights = np.cumsum(rng.integers(1, 5, 4))
        named = [
            (f"T{taxon}", end, height)
            for taxon in range(3 - len(others) // 2)
            if rng.random() < 0.85
            for end, height in zip(("FAD", "LAD"), np.sort(rng.choice(heights, 2)), strict=True)
        ]
        named += [
            (
                f"X{at}",
                f"date {ages[at]} to {ages[at] + 1}" if kind == "date" else kind,
                rng.choice(heights),
            )
            for at, kind in enumerate(others)
        ]
        for taxon, event, height in named:
            if not is_plain and rng.random() < (0.15 if taxon[0] == "T" else 0.4):
                continue
            if not is_plain and rng.random() < 0.15:
                event += " " + rng.choice(["fixed", "down", "up", "either"])
            if not is_plain and rng.random() < 0.3:
                event += f" weight {rng.integers(0, 4)}/{rng.integers(1, 4)}"
            lines.append(f"{section}, {taxon}, {event}, {height}")
    return listed_sections(*lines)
