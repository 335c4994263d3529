"""Whether shared events tie all the sections together, and without contradiction."""

from collections.abc import Iterator

import numpy as np

from past_seriation.data.finds.connected import connected_groups
from past_seriation.data.names import counted, listed, quoted
from past_seriation.data.sections.sections import EventKind, Sections, Shift


def _linked_groups(data: Sections) -> list[np.ndarray]:
    """The sections that shared taxa, markers or dates link, in groups, the largest first."""
    link = np.where(data.kind == EventKind.DATE, len(data.taxa), data.event_taxon[data.event])
    holds = np.zeros((len(data.names), len(data.taxa) + 1), np.bool_)
    holds[data.section, link] = True
    return connected_groups(holds)


def why_uncorrelatable(data: Sections) -> str | None:
    if len(data.names) < 2:
        return (
            f"There is only one section, {quoted(data.names[0])}, so there is nothing to "
            "correlate it with. Add other sections, and name each in a column with the role "
            "Section. Range confidence intervals need only one."
        )
    if len(_linked_groups(data)[0]) < 2:
        return (
            f"No two of the sections {listed(data.names)} share an event, such as "
            f"{quoted(data.events[0])} of {quoted(data.names[data.section[0]])}, so they cannot "
            "be correlated. Check that each taxon is spelt the same way in all of them."
        )
    return (
        "There is only one event, so there is nothing to order." if len(data.events) < 2 else None
    )


def crossed_markers(data: Sections) -> Iterator[str]:
    """A warning, if two beds that mark one moment each lie in both orders."""
    is_fixed = (data.kind >= EventKind.MARKER) & (data.shift == Shift.FIXED)
    is_fixed &= np.bincount(data.event)[data.event] > 1
    below: dict[tuple[int, int], str] = {}
    for name, seen in zip(data.names, data.in_section, strict=True):
        seen = seen[is_fixed[seen]]
        pairs = np.argwhere(data.level[seen, None] < data.level[seen])
        for lower, upper in data.event[seen[pairs]].tolist():
            if (upper, lower) in below:
                yield (
                    f"Markers contradict each other: {quoted(data.events[lower])} lies below "
                    f"{quoted(data.events[upper])} in the section {quoted(name)}, and above it in "
                    f"{quoted(below[upper, lower])}."
                )
                return
            below[lower, upper] = name


def unlinked(data: Sections) -> Iterator[str]:
    """A warning, if nothing ties some sections to the rest."""
    main = _linked_groups(data)[0]
    apart = np.setdiff1d(data.section, main)
    if len(apart) and len(main) > 1:
        events = [data.events[e] for e in np.unique(data.event[np.isin(data.section, apart)])]
        yield (
            f"The {'section' if len(apart) == 1 else 'sections'} "
            f"{listed([data.names[section] for section in apart])} "
            f"{'shares' if len(apart) == 1 else 'share'} no event with the other "
            f"{counted(len(main), 'section')}. So the places of {listed(events, 4)} among the "
            "other events are arbitrary."
        )
