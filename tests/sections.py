"""Small sections for tests."""

from past_seriation.data.sections.event_cells import events_in
from past_seriation.data.sections.prepare import sections_of
from past_seriation.data.sections.sightings import Sighting, sheet_of


def listed_sheet(*lines):
    """Each line is `section, taxon, event, height`, as in a list of events."""
    rows = ([part.strip() for part in line.split(",")] for line in lines)
    return sheet_of(
        (Sighting(s, t, note, float(h)) for s, t, e, h in rows for note in events_in(e)), False
    )


def listed_sections(*lines):
    return sections_of(listed_sheet(*lines))


def ranges_sheet(**sections):
    """Per section, a mapping of each taxon to its (FAD, LAD)."""
    return listed_sheet(
        *(
            f"{section}, {taxon}, {end}, {height}"
            for section, ranges in sections.items()
            for taxon, ends in ranges.items()
            for end, height in zip(("FAD", "LAD"), ends, strict=True)
        )
    )
