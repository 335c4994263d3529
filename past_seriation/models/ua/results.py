"""The tables and figures of Unitary Associations."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from past_seriation.data.sections.sections import Sections
from past_seriation.figures.catalogue import FigureEntry, FigureTopic
from past_seriation.figures.definitions.common import caveats, named_axis
from past_seriation.figures.figure import (
    ACCENT,
    BLANK,
    FAINT,
    FIRST_COLOUR,
    INK,
    WARNING,
    Cells,
    Figure,
    Mark,
    Names,
    Numbers,
    Plot,
)
from past_seriation.models.ua.fit import Associations
from past_seriation.posterior.composite import Composite
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import section_tables
from past_seriation.report.table import Field, Table, from_matrix, from_rows
from past_seriation.report.tables import TableEntry

_RELATIONS = (
    Mark(ACCENT, label="Seen together"),
    Mark(WARNING, label="Virtual coexistence"),
    Mark(INK, label="Row below column", strength=0.65),
    Mark(FAINT, label="Row above column", strength=0.35),
)
_IDENTIFIED = (Mark(FAINT, label="Within a range", strength=0.45), Mark(INK, label="Identified"))


def _taxa_upward(fit: Associations) -> Numbers:
    first, last = fit.members.argmax(axis=0), -fit.members[::-1].argmax(axis=0)
    order = np.lexsort((last, first))
    return order[fit.members.sum(axis=0)[order] > 0]


def _listed(data: Sections, sets: Numbers) -> list[str]:
    return ["; ".join(data.taxa[taxon] for taxon in np.flatnonzero(own)) for own in sets]


def events_table(ordering: Ordering) -> Table:
    scale = ordering.part(Composite)
    meaning = "The lowest association of a FAD's taxon, or the highest of a LAD's."
    own = Field("association", "Association", scale.position[scale.events], 0, meaning)
    return section_tables.events_table(ordering, own)


def associations_table(ordering: Ordering) -> Table:
    data, fit = ordering.part(Sections), ordering.part(Associations)
    around = np.pad(fit.members, ((1, 1), (0, 0)))
    fields = (
        Field("association", "Association", np.arange(1, len(fit.members) + 1)),
        Field("zone", "Suggested zone", fit.zone + 1, meaning="Those of one zone are merged."),
        Field("d", "D", fit.dissimilarity, 3, "Guex's dissimilarity from the one below."),
        Field(
            "sections", "Sections", (fit.reproducibility == 2).sum(axis=0), None, "That show it."
        ),
        Field("n_taxa", "Taxa", fit.members.sum(axis=1)),
        Field("first", "First appearances", _listed(data, fit.members & ~around[:-2])),
        Field("last", "Last appearances", _listed(data, fit.members & ~around[2:])),
        Field("taxa", "All its taxa", _listed(data, fit.members)),
    )
    return Table("associations", "Associations", fields, "Association 1 is the oldest.")


def samples_table(ordering: Ordering) -> Table:
    fit = ordering.part(Associations)
    lowest, highest = np.where(fit.spans >= 0, fit.spans + 1, np.nan).T
    marks = np.where(np.isin(np.arange(len(lowest)), fit.horizons), "yes", "").tolist()
    return section_tables.samples_table(
        ordering,
        Field("association_low", "From association", lowest, 0, "The lowest with all its taxa."),
        Field("association_high", "To association", highest, 0, "The highest with all its taxa."),
        Field("maximal_horizon", "Maximal horizon", marks, meaning="No other sample contains it."),
    )


def cliques_table(ordering: Ordering) -> Table:
    data, fit = ordering.part(Sections), ordering.part(Associations)
    fields = (
        Field("clique", "Clique", np.arange(1, len(fit.cliques) + 1)),
        Field("horizon", "Horizon", fit.clique_names, meaning="With * if the clique holds more."),
        Field("n_taxa", "Taxa", fit.cliques.sum(axis=1)),
        Field("taxa", "All its taxa", _listed(data, fit.cliques)),
    )
    return Table("cliques", "Maximal cliques", fields, "Groups of taxa that all coexist.")


def contradictions_table(ordering: Ordering) -> Table:
    fit = ordering.part(Associations)
    note = "Of a kind that has very many, only the first are named; the summary counts them all."
    return from_rows("contradictions", "Contradictions", ("Kind", "What"), fit.contradictions, note)


def _numbered(fit: Associations) -> list[str]:
    return [f"UA {number}" for number in range(1, len(fit.members) + 1)]


def reproducibility_table(ordering: Ordering) -> Table:
    fit = ordering.part(Associations)
    return from_matrix(
        "reproducibility",
        "Reproducibility",
        Field("section", "Section", ordering.part(Sections).names),
        Field("association", "Association", _numbered(fit)),
        fit.reproducibility,
        "2: a sample fits this association alone. 1: a sample fits it among others.",
    )


def relations_table(ordering: Ordering) -> Table:
    data, fit = ordering.part(Sections), ordering.part(Associations)
    taxa = _taxa_upward(fit)
    names = Field("taxon", "Taxon", [data.taxa[taxon] for taxon in taxa], names="taxon")
    note = "1: seen together. 2: virtual coexistence. 3: the row lies below the column. 4: above."
    matrix = fit.relation[np.ix_(taxa, taxa)]
    return from_matrix("relations", "Relations of taxa", names, names, matrix, note)


def _matrix(
    x: tuple[str, Names], y: tuple[str, Names], kinds: Numbers, marks: Sequence[Mark]
) -> Plot:
    def read(across: float, down: float) -> str:
        row, column = round(down) - 1, round(across) - 1
        kind = marks[kinds[row, column] - 1].label if kinds[row, column] else "Not known"
        return f"{y[1].names[row]}, {x[1].names[column]}: {kind.lower()}"

    codes = np.where(kinds > 0, FIRST_COLOUR - 1 + kinds, BLANK).astype(np.uint8)
    return Plot(named_axis(*x), named_axis(*y), (Cells(codes, tuple(marks), True),), read)


def reproducibility_figure(ordering: Ordering) -> Figure:
    data, fit = ordering.part(Sections), ordering.part(Associations)
    names = [
        f"{name}, zone {zone + 1}" for name, zone in zip(_numbered(fit), fit.zone, strict=True)
    ]
    merged = np.flatnonzero((np.bincount(fit.zone) > 1)[fit.zone][::-1])
    strips = ((Mark(WARNING, label="Merge suggested"), merged),) if len(merged) else ()
    y = "Association (oldest at the base)", Names(names[::-1], strips=strips)
    plot = _matrix(("Section", Names(data.names)), y, fit.reproducibility.T[::-1], _IDENTIFIED)
    return Figure(
        title="Reproducibility matrix",
        plots=(plot,),
        note="Associations are merged until some section shows each zone below the next.",
        caveats=caveats(ordering),
        table=partial(reproducibility_table, ordering),
    )


def relations_figure(ordering: Ordering) -> Figure:
    data, fit = ordering.part(Sections), ordering.part(Associations)
    taxa = _taxa_upward(fit)
    x, y = (("Taxon", Names([data.taxa[t] for t in own], "taxon")) for own in (taxa, taxa[::-1]))
    return Figure(
        title="Biostratigraphic graph",
        plots=(_matrix(x, y, fit.relation[np.ix_(taxa[::-1], taxa)], _RELATIONS),),
        note="A superposition on the wrong side of the diagonal is a contradiction.",
        table=partial(relations_table, ordering),
    )


def _entries(ordering: Ordering) -> Iterator[FigureEntry]:
    yield FigureEntry(
        "reproducibility", "Reproducibility", partial(reproducibility_figure, ordering)
    )
    yield FigureEntry("relations", "Biostratigraphic graph", partial(relations_figure, ordering))


ASSOCIATIONS = FigureTopic(
    "associations", "Associations", "Where each is seen, and why.", _entries, is_first=True
)
#: Ranks within an association are arbitrary, so a figure of them would mislead.
NO_RANKS = FigureTopic("ranks", "", "", lambda _: iter(()))
TABLES = (
    TableEntry("events", "Events", events_table),
    TableEntry("associations", "Associations", associations_table),
    TableEntry("samples", "Samples", samples_table),
    TableEntry("contradictions", "Contradictions", contradictions_table),
    TableEntry("cliques", "Maximal cliques", cliques_table),
    TableEntry("reproducibility", "Reproducibility", reproducibility_table, is_matrix=True),
    TableEntry("relations", "Relations of taxa", relations_table, is_matrix=True),
)
