"""From events seen in sections, however a file lists them, to the one sheet of samples × taxa."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from past_seriation.data.names import quoted
from past_seriation.data.sections.event_cells import USUAL_NOTES, EventNote
from past_seriation.data.sections.sections import EventKind, Sections, Shift, event_name
from past_seriation.data.sheet.limits import check_size
from past_seriation.data.sheet.sheet import Column, Role, Row, Sheet
from past_seriation.errors import InputError

_PLAIN_RANGE = {USUAL_NOTES[EventKind.FAD], USUAL_NOTES[EventKind.LAD]}
_ABSENT, _FOUND, _UNKNOWN = range(3)


class Sighting(NamedTuple):
    section: str
    taxon: str
    note: EventNote
    #: A depth is a negative height.
    height: float


def check_ends(section: str, taxon: str, fad: float, lad: float, is_depth: bool) -> None:
    """Refuse a LAD that lies below its own FAD. Both are given as heights."""
    if lad < fad:
        axis, sign = ("depth", -1) if is_depth else ("height", 1)
        raise InputError(
            f"In the section {quoted(section)}, the LAD of {quoted(taxon)} ({axis} "
            f"{sign * lad + 0:g}) lies below its FAD ({axis} {sign * fad + 0:g}). Correct one of "
            f"them, or check that these numbers are {axis}s."
        )


def sheet_of(sightings: Iterable[Sighting], is_depth: bool, taxa: Sequence[str] = ()) -> Sheet:
    """A row for each level of each section, top first, and a column for each taxon or marker.

    A taxon has 1 at its FAD and LAD, and ? between them, where the file does not say whether it
    was found. What that cannot express goes in an Event column. `taxa` fixes the first columns.
    """
    seen: dict[str, dict[str, dict[EventKind, Sighting]]] = {t: defaultdict(dict) for t in taxa}
    heights: dict[str, set[float]] = defaultdict(set)
    for one in sightings:
        kinds = seen.setdefault(one.taxon, defaultdict(dict))[one.section]
        if (other := kinds.setdefault(one.note.kind, one)).height != one.height:
            at = [abs(s.height) if is_depth else s.height for s in (other, one)]
            raise InputError(
                f"In the section {quoted(one.section)}, "
                f"{quoted(event_name(one.taxon, one.note.kind))} is given twice, at {at[0]:g} and "
                f"at {at[1]:g}. Keep one of them."
            )
        heights[one.section].add(one.height)
    places = [(name, h) for name, own in heights.items() for h in sorted(own, reverse=True)]
    check_size(len(places), len(seen) + 2, "The events would make", "Take fewer sections.")
    row_of = {place: row for row, place in enumerate(places)}
    given = [f"{(-height if is_depth else height) + 0:.12g}" for _, height in places]
    role = Role.DEPTH if is_depth else Role.HEIGHT
    return Sheet(
        tuple(Row(f"{name} {text}") for (name, _), text in zip(places, given, strict=True)),
        (
            Column.from_cells("Section", (name for name, _ in places), Role.SECTION),
            Column.from_cells(role.capitalize(), given, role),
            *(_column(taxon, own, row_of, is_depth) for taxon, own in seen.items()),
        ),
    )


def _column(
    taxon: str,
    seen: dict[str, dict[EventKind, Sighting]],
    row_of: dict[tuple[str, float], int],
    is_depth: bool,
) -> Column:
    codes = np.full(len(row_of), _ABSENT, np.uint8)
    for section, kinds in seen.items():
        if EventKind.FAD in kinds and EventKind.LAD in kinds:
            fad, lad = kinds[EventKind.FAD].height, kinds[EventKind.LAD].height
            check_ends(section, taxon, fad, lad, is_depth)
            top, base = row_of[section, lad], row_of[section, fad]
            codes[top:base] = _UNKNOWN
            codes[[top, base]] = _FOUND
    if all({one.note for one in kinds.values()} == _PLAIN_RANGE for kinds in seen.values()):
        return Column(taxon, ("0", "1", "?"), codes)
    cells = [""] * len(row_of)
    for section, kinds in seen.items():
        for _, one in sorted(kinds.items()):
            row = row_of[section, one.height]
            cells[row] += f"; {one.note}" if cells[row] else str(one.note)
    return Column.from_cells(taxon, cells, Role.EVENT)


def sightings_of(data: Sections) -> list[Sighting]:
    """Every observation, sorted by event and then section."""
    sightings = []
    for at, event in enumerate(data.event.tolist()):
        kind, (up, down) = EventKind(data.event_kind[event]), data.weights[at].tolist()
        note = USUAL_NOTES[kind]._replace(shift=Shift(int(data.shift[at])), weights=(up, down))
        if kind is EventKind.DATE:
            note = note._replace(ages=tuple(data.event_ages[event].tolist()))
        section, taxon = data.names[data.section[at]], data.taxa[data.event_taxon[event]]
        sightings.append(Sighting(section, taxon, note, float(data.height[at])))
    return sightings
