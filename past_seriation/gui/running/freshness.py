"""Whether a run still answers the question that the sheet and settings now ask."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.gui.running.choices import differences
from past_seriation.posterior.ordering import Ordering
from past_seriation.settings import Settings


def why_out_of_date(ordering: Ordering, data: Occurrences | None, settings: Settings) -> str:
    """Empty if it is up to date. Sorting the sheet or editing a text column changes nothing."""
    then = ordering.settings
    if (then.model, differences(then)) != (settings.model, differences(settings)):
        return "the settings have changed"
    order_counts = settings.model == "brower-kile" and settings.keep_site_order
    if data is None or not _same_data(ordering.data, data):
        same_knowledge = (then.constraints, then.exclusions) == (
            settings.constraints,
            settings.exclusions,
        )
        return "the sheet has changed" if same_knowledge else "the settings have changed"
    if order_counts and data.sites != ordering.data.sites:
        return "the order of the sheet has changed"
    return ""


def with_marks_of(ordering: Ordering, data: Occurrences) -> Ordering:
    """The run with the colours and symbols that its sites have now. They need no new run."""
    old, now = ordering.data, dict(zip(data.sites, range(len(data.sites)), strict=True))
    colours = tuple(data.colours[now[site]] for site in old.sites)
    symbols = tuple(data.symbols[now[site]] for site in old.sites)
    if (colours, symbols) == (old.colours, old.symbols):
        return ordering
    return replace(ordering, data=replace(old, colours=colours, symbols=symbols))


def _same_data(old: Occurrences, new: Occurrences) -> bool:
    if set(old.sites) != set(new.sites) or set(old.taxa) != set(new.taxa):
        return False
    return all(
        np.array_equal(first, second, equal_nan=first.dtype.kind == "f")
        for first, second in zip(_by_name(old), _by_name(new), strict=True)
    )


def _by_name(data: Occurrences) -> list[NDArray[np.generic]]:
    """What a run depends on, with the sites and taxa in the order of their names."""
    sites, taxa = np.argsort(data.sites), np.argsort(data.taxa)
    site_place, taxon_place = np.argsort(sites), np.argsort(taxa)
    rows, columns = np.nonzero(data.found == PRESENT)
    older, younger = site_place[data.precedes].T
    return [
        data.found[sites][:, taxa],
        data.counts[np.argsort(site_place[rows] * len(taxa) + taxon_place[columns])],
        np.sort(older * len(sites) + younger),
        np.array(data.groups)[sites],
        np.stack([data.age, data.max_age, data.min_age])[:, sites],
    ]
