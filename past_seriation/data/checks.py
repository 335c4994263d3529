"""What a table of occurrences cannot tell about the order."""

from collections.abc import Iterator

import numpy as np

from past_seriation.data.connected import connected_groups
from past_seriation.data.names import counted, joined, listed, quoted
from past_seriation.data.occurrences import ABSENT, PRESENT, Occurrences
from past_seriation.settings import Settings

_GROUPS_SHOWN = 4


def obstacle(data: Occurrences, settings: Settings) -> str | None:
    """Why the table cannot be seriated at all, if so."""
    filtered = data.dropped_sites or data.dropped_taxa
    subject = "After the filters, the table" if filtered else "The table"
    for names, kind, kinds in ((data.sites, "site", "sites"), (data.taxa, "taxon", "taxa")):
        if len(names) == 1:
            return (
                f"{subject} has only one {kind}, {quoted(names[0])}. "
                f"A seriation needs at least two {kinds}."
            )
    if not len(data.counts):
        return f"{subject} holds no presences, only zeros or blanks, so nothing orders the sites."
    counts_differ = settings.method.uses_counts(settings) and np.ptp(data.counts) > 0
    if not (counts_differ or (data.found == ABSENT).any()):
        advice = " Correspondence analysis can use the counts." if np.ptp(data.counts) else ""
        return (
            f"{subject} holds only presences and no absence, so nothing orders the sites.{advice}"
        )
    return None


def gaps(data: Occurrences, constraints_given: bool) -> Iterator[str]:
    """Warnings about the parts of the order that neither finds nor constraints can give."""
    present = data.found == PRESENT
    if empty := [data.sites[site] for site in np.flatnonzero(~present.any(axis=1))]:
        yield (
            f"{counted(len(empty), 'site has', 'sites have')} no finds, and the data cannot "
            f"place such a site: {listed(empty)}."
        )
    groups = connected_groups(present)
    if len(groups) > 1:
        shown = [
            f"{counted(len(group), 'site')} ({listed([data.sites[s] for s in group], 3)})"
            for group in groups[:_GROUPS_SHOWN]
        ]
        if len(groups) > _GROUPS_SHOWN:
            shown.append(counted(len(groups) - _GROUPS_SHOWN, "more group"))
        yield (
            f"The sites fall into {len(groups):,} unconnected groups that share no taxon, so the "
            f"data cannot give their relative order: {joined(shown)}. Seriate each group by "
            "itself, or link them with order constraints."
        )
    if not constraints_given:
        return
    constrained = data.constrained
    loose = [group for group in groups if len(group) > 1 and constrained[group].sum() < 2]
    if not len(data.precedes):
        yield (
            "The order constraints put no two of the analysed sites in order, so they leave the "
            "direction of time open."
        )
    elif loose:
        yield (
            "The order constraints leave the direction of time open among the sites that share "
            f"taxa with {listed([data.sites[group[0]] for group in loose])}: they order no two "
            "of those sites."
        )
