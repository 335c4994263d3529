"""PAST's tables for RASC and CONOP: a row for each section and a column for each event."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import distinct, quoted
from past_seriation.data.sections.event_cells import KINDS, USUAL_NOTES
from past_seriation.data.sections.sections import EventKind, Sections
from past_seriation.data.sections.sightings import Sighting, sheet_of
from past_seriation.data.sheet import cells
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError

_WORD = "FAD|LAD|FO|LO|marker"
_NAMED_LAST = re.compile(rf"(?P<taxon>.+?)[\s_.:(-]+(?P<word>{_WORD})\)?", re.IGNORECASE)
_NAMED_FIRST = re.compile(rf"(?P<word>{_WORD})[\s_.:-]+(?P<taxon>.+)", re.IGNORECASE)
#: The share of ranges that must run one way for neighbouring columns to be taken as pairs.
_MOSTLY = 0.75


def named_event(heading: str) -> tuple[str, EventKind] | None:
    """The taxon and the kind of event in a heading such as `Bos FAD` or `LAD_Bos`."""
    found = _NAMED_LAST.fullmatch(heading) or _NAMED_FIRST.fullmatch(heading)
    return (found["taxon"], KINDS[found["word"].lower()]) if found else None


def in_pairs(values: NDArray[np.float64]) -> bool:
    """Whether neighbouring columns look like FADs and LADs. NaN marks an event not seen."""
    if values.shape[1] % 2 or values.shape[1] < 4:
        return False
    fad, lad = values[:, ::2], values[:, 1::2]
    if np.count_nonzero(lad < fad) > np.count_nonzero(lad > fad):
        fad, lad = -fad, -lad
    rising, falling = np.count_nonzero(lad > fad), np.count_nonzero(lad < fad)
    lone, both = np.sum(np.isnan(fad) != np.isnan(lad)), np.sum(np.isnan(fad) & np.isnan(lad))
    if lone > 0.02 * fad.size or rising <= max(3, _MOSTLY * (rising + falling)):
        return False
    # Single events that are listed in order rise too, but also from each pair to the next.
    onward = np.sign(fad[:, 1:] - lad[:, :-1])
    return bool(both >= max(2, 10 * lone) or np.nansum(onward) <= 0)


def samples_from_events(table: Sheet, paired: bool | None = None) -> Sheet:
    """The sheet of samples that a table of sections × events describes.

    Headings that say FAD or LAD name the events. Otherwise `paired` says whether the columns are
    FADs and LADs in turn, and None asks for a guess. Values rise upward, unless most LADs have
    smaller ones than their FADs, which makes them depths.
    """
    rows = [at for at, row in enumerate(table.rows) if row.included]
    columns = [c for c in table.columns if c.included and c.role is not Role.GROUP]
    sections = distinct([table.rows[row].name for row in rows], "Section")
    if not (rows and columns):
        raise InputError("The table is empty: it needs sections in rows and events in columns.")
    values = np.column_stack([_levels(column, rows, sections) for column in columns])
    events = _events([column.name for column in columns], values, paired)
    is_depth = _falls(events, values)
    sightings = (
        Sighting(sections[row], taxon, USUAL_NOTES[kind], -value if is_depth else value)
        for row, levels in enumerate(values.tolist())
        for (taxon, kind), value in zip(events, levels, strict=True)
        if not np.isnan(value)
    )
    sheet = sheet_of(sightings, is_depth, [taxon for taxon, _ in events])
    reading = "depths, since LADs have the smaller ones" if is_depth else "rising upward"
    note = (
        "The table was read as sections in rows and events in columns, with 0 for an event that "
        f"was not seen. Its numbers were taken as {reading}."
    )
    if not any(named_event(column.name) for column in columns):
        is_paired = events[0][1] is EventKind.FAD
        note += (
            " Its columns were taken as FADs and LADs in turn."
            if is_paired
            else " Each column is a single event; to mark ranges, head them as “Bos FAD”."
        )
    return Sheet(sheet.rows, sheet.columns, (*table.warnings, note))


def _levels(column: Column, rows: Sequence[int], sections: Sequence[str]) -> list[float]:
    levels = []
    for row, section in zip(rows, sections, strict=True):
        try:
            levels.append(cells.measure(column[row]) or np.nan)
        except ValueError as error:
            raise InputError(
                f"Section {quoted(section)}, event {quoted(column.name)}: {quoted(column[row])} "
                f"{error}. Give the event's level, or 0 if it was not seen."
            ) from None
    return levels


def _events(
    headings: Sequence[str], values: NDArray[np.float64], paired: bool | None
) -> list[tuple[str, EventKind]]:
    named = [named_event(heading) for heading in headings]
    if any(named) or not (in_pairs(values) if paired is None else paired):
        plain = distinct(headings, "Event")
        return [event or (plain[at], EventKind.UNPAIRED) for at, event in enumerate(named)]
    if len(headings) % 2:
        raise InputError(
            f"The columns should be FADs and LADs in turn, but the last, {quoted(headings[-1])}, "
            "has no partner."
        )
    taxa = distinct([_taxon(*headings[at : at + 2]) for at in range(0, len(headings), 2)], "Taxon")
    return [(taxon, kind) for taxon in taxa for kind in (EventKind.FAD, EventKind.LAD)]


def _taxon(first: str, second: str) -> str:
    """The name that two headings share, as in `Bos base` and `Bos top`; otherwise the first."""
    stem, other = (re.sub(r"[ _]+[^ _]+$", "", heading) for heading in (first, second))
    return stem if stem == other and first != second else first


def _falls(events: Sequence[tuple[str, EventKind]], values: NDArray[np.float64]) -> bool:
    column = {event: at for at, event in enumerate(events)}
    votes: Counter[float] = Counter()
    for (taxon, kind), fad in column.items():
        if kind is EventKind.FAD and (taxon, EventKind.LAD) in column:
            votes.update(np.sign(values[:, column[taxon, EventKind.LAD]] - values[:, fad]).tolist())
    return votes[-1] > votes[1]


def events_from_samples(data: Sections) -> Sheet:
    """The table of sections × events, with values that rise upward.

    It has no place for weights or ages. Since 0 means not seen, a section with an event at height
    0 is given as counted from 1 at its lowest event.
    """
    values = np.zeros((len(data.names), len(data.events)))
    for section, (seen, levels) in enumerate(zip(data.in_section, data.levels, strict=True)):
        lift = 1 - levels[0] if (levels == 0).any() else 0
        values[section, data.event[seen]] = data.height[seen] + lift
    fixed = data.event_kind >= EventKind.MARKER
    return Sheet(
        tuple(map(Row, data.names)),
        tuple(
            Column.from_cells(f"{name} marker" if is_fixed else name, (f"{v:.12g}" for v in levels))
            for name, is_fixed, levels in zip(data.events, fixed, values.T.tolist(), strict=True)
        ),
    )
