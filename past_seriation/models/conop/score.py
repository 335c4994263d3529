"""The penalty of an order of events, from its definition. It shares nothing with the search."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import counted, quoted
from past_seriation.data.sections.sections import EventKind, Sections, Shift
from past_seriation.formats.strata.conop import read_solution
from past_seriation.methods.record import Scored
from past_seriation.settings import Settings

_MOST_NAMED = 200


def chosen(data: Sections, penalty: str, coexistence: str) -> tuple[str, str]:
    """The two options, with `auto` settled by the data's .cfg file or else by CONOP's custom."""
    usual = {"penalty": "interval", "coexistence": "ties"} | dict(data.defaults)
    return (
        usual["penalty"] if penalty == "auto" else penalty,
        usual["coexistence"] if coexistence == "auto" else coexistence,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Score:
    #: Per observation, the height at which the order places it, and what that costs.
    placed: NDArray[np.float64]
    cost: NDArray[np.float64]
    #: The (earlier, later) events of each constraint that the order reverses, k × 2.
    broken_pairs: NDArray[np.intp]
    #: The observations that had to move in a way that is not allowed. They cost nothing.
    forced: NDArray[np.intp]

    @property
    def penalty(self) -> float:
        return float(f"{self.cost.sum():.12g}")

    @property
    def broken(self) -> int:
        return len(self.broken_pairs) + len(self.forced)


def score(data: Sections, rank: NDArray[np.integer], penalty: str, coexistence: str) -> Score:
    """Score the order in which each event has this rank."""
    level = placed_levels(data, rank, penalty)
    placed, moved = np.empty(len(level)), level - data.level
    for seen, heights in zip(data.in_section, data.levels, strict=True):
        placed[seen] = heights[level[seen]]
    distance = np.abs(placed - data.height if penalty == "interval" else moved)
    allowed = (moved == 0) | (data.shift & np.where(moved > 0, Shift.UP, Shift.DOWN) > 0)
    weight = np.where(moved > 0, data.weights[:, 0], data.weights[:, 1])
    pairs = required_pairs(data, coexistence)
    return Score(
        placed=placed,
        cost=np.where(allowed, distance * weight, 0.0),
        broken_pairs=pairs[rank[pairs[:, 0]] > rank[pairs[:, 1]]],
        forced=np.flatnonzero(~allowed),
    )


def placed_levels(data: Sections, rank: NDArray[np.integer], penalty: str) -> NDArray[np.intp]:
    """Per observation, its level in the cheapest placement in which levels never fall."""
    placed = np.empty(len(data.event), np.intp)
    for seen, heights in zip(data.in_section, data.levels, strict=True):
        if not len(seen):
            continue
        seen = seen[np.argsort(rank[data.event[seen]])]
        scale = heights if penalty == "interval" else np.arange(len(heights), dtype=float)
        rise = scale - scale[data.level[seen], None]
        total = np.where(rise > 0, rise * data.weights[seen, :1], -rise * data.weights[seen, 1:])
        needed = np.where(rise > 0, Shift.UP, Shift.DOWN)
        forbidden = (rise != 0) & (data.shift[seen, None] & needed == 0)
        # One forbidden move costs more than all allowed ones, so the fewest are made.
        total[forbidden] = 1 + total.max(axis=1).sum()
        for at in range(1, len(seen)):
            total[at] += np.minimum.accumulate(total[at - 1])
        highest = len(heights) - 1
        for at in reversed(range(len(seen))):
            placed[seen[at]] = highest = int(total[at, : highest + 1].argmin())
    return placed


def required_pairs(data: Sections, coexistence: str) -> NDArray[np.intp]:
    """The distinct (earlier, later) events that every order must keep, k × 2."""
    n_events = len(data.events)
    dated = np.flatnonzero(data.event_kind == EventKind.DATE)
    older, younger = np.nonzero(data.event_ages[dated, :1] > data.event_ages[dated, 1])
    keys = [data.pairs @ [n_events, 1], dated[older] * n_events + dated[younger]]
    for seen in data.in_section if coexistence != "off" else ():
        fads, lads = (seen[data.kind[seen] == kind] for kind in (EventKind.FAD, EventKind.LAD))
        gap = data.level[lads] - data.level[fads, None]
        fad, lad = np.nonzero(gap >= 0 if coexistence == "ties" else gap > 0)
        keys.append(data.event[fads[fad]].astype(np.intp) * n_events + data.event[lads[lad]])
    return np.column_stack(np.divmod(np.unique(np.concatenate(keys)), n_events))


def score_file(data: Sections, settings: Settings, path: Path) -> Scored:
    rules = chosen(data, settings.value("penalty"), settings.value("coexistence"))
    scored, names = score(data, read_solution(path, data), *rules), data.events
    faults = [
        f"{quoted(names[earlier])} must come before {quoted(names[later])}."
        for earlier, later in scored.broken_pairs[:_MOST_NAMED].tolist()
    ]
    faults += [
        f"In the section {quoted(data.names[data.section[at]])}, {quoted(names[data.event[at]])} "
        f"would have to move {'up' if scored.placed[at] > data.height[at] else 'down'}."
        for at in scored.forced[:_MOST_NAMED].tolist()
    ]
    if scored.broken > len(faults):
        faults.append(f"And {scored.broken - len(faults):,} more.")
    headline = (
        f"The {rules[0]} penalty is {scored.penalty:,.10g}, with "
        f"{counted(scored.broken, 'constraint') if scored.broken else 'no constraint'} broken "
        f"(coexistence: {rules[1]})."
    )
    if scored.broken:
        headline += " So it cannot be compared with the penalty of an order that breaks none."
    facts = {"penalty": scored.penalty, "penalty_measure": rules[0], "coexistence": rules[1]}
    return Scored(headline, faults, facts | {"broken_constraints": scored.broken, "broken": faults})
