"""CONOP's own tables, and the figure of its search."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from past_seriation.data.sections.sections import Sections
from past_seriation.figures.catalogue import FigureEntry, FigureTopic
from past_seriation.figures.definitions.chains import search_figure
from past_seriation.figures.definitions.common import caveats
from past_seriation.figures.figure import Figure
from past_seriation.models.conop.fit import ConopFit
from past_seriation.posterior.composite import Composite
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import section_tables
from past_seriation.report.table import Field, Table
from past_seriation.report.tables import TableEntry


def events_table(ordering: Ordering) -> Table:
    data, fit = ordering.part(Sections), ordering.part(ConopFit)
    meaning = "Among the equally good orders that were met."
    return section_tables.events_table(
        ordering,
        Field("best_fit_low", "Equally good from", fit.least_rank + 1, meaning=meaning),
        Field("best_fit_high", "Equally good to", fit.most_rank + 1, meaning=meaning),
        Field("penalty", "Penalty", np.bincount(data.event, fit.cost), meaning="Its share."),
        Field("number", "Number", data.numbers[data.event_taxon], meaning="As in soln.dat."),
    )


def placements_table(ordering: Ordering) -> Table:
    data, placed = ordering.part(Sections), ordering.part(Composite).placed
    assert placed is not None
    return section_tables.observations_table(
        ordering,
        "placements",
        "Each event in each section: where it was seen, and where the order places it.",
        Field("placed", "Placed", data.as_given(placed)),
        Field("extension", "Extension", np.abs(placed - data.height)),
        Field("penalty", "Penalty", ordering.part(ConopFit).cost),
    )


def sections_table(ordering: Ordering) -> Table:
    data, fit = ordering.part(Sections), ordering.part(ConopFit)
    counts = np.array([len(seen) for seen in data.in_section])
    penalty = np.bincount(data.section, fit.cost, len(data.names))
    fields = (
        Field("section", "Section", data.names),
        Field("events", "Events", counts),
        Field("levels", "Levels", np.array([len(levels) for levels in data.levels])),
        Field("penalty", "Penalty", penalty),
        Field("penalty_per_event", "Penalty per event", penalty / np.maximum(counts, 1), 2),
    )
    note = "A section with a large penalty per event is poorly sampled, or disagrees with the rest."
    return Table("sections", "Sections", fields, note)


def history_table(ordering: Ordering) -> Table:
    fit = ordering.part(ConopFit)
    fields = (
        Field("pass", "Pass", np.arange(1, len(fit.history) + 1)),
        Field("seconds", "Seconds", fit.seconds, 2),
        Field("best", "Best order", fit.history[:, 0], 2),
        *(Field(f"search_{k}", f"Search {k}", own, 2) for k, own in enumerate(fit.history.T) if k),
    )
    return Table("history", "Search history", fields, "The penalty after each pass.")


def history_figure(ordering: Ordering) -> Figure:
    fit = ordering.part(ConopFit)
    figure = search_figure(fit.history, f"{fit.measure.capitalize()} penalty", fit.lower_bound)
    return replace(figure, caveats=caveats(ordering), table=partial(history_table, ordering))


def _history(ordering: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry("history", "History", partial(history_figure, ordering))


HISTORY = FigureTopic("history", "Search", "How the penalty fell.", _history, dock="convergence")
TABLES = (
    TableEntry("events", "Events", events_table),
    TableEntry("placements", "Placements", placements_table),
    TableEntry("sections", "Sections", sections_table),
    TableEntry("history", "Search history", history_table),
)
