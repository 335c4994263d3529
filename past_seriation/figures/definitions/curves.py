"""The types' incidence curves, as a battleship plot."""

import numpy as np

from past_seriation.figures.definitions.common import (
    LEVEL,
    caveats,
    find_points,
    found_taxa,
    rank_axis,
    taxon_axis,
)
from past_seriation.figures.definitions.intervals import FIND_MARK, never_found, row_numbers
from past_seriation.figures.definitions.summaries import incidence_bands
from past_seriation.figures.figure import ACCENT, Areas, Figure, Mark, Plot
from past_seriation.posterior.fit.taxa import taxon_order
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.posterior.ordering import Ordering
from past_seriation.report.table import Field, Table, from_matrix

#: The share of a column that an incidence of 1 fills.
_FULL_WIDTH = 0.96


def curves_figure(ordering: Ordering) -> Figure:
    data = ordering.data
    taxa = found_taxa(data, taxon_order(ordering))
    bands = incidence_bands(ordering)[:, taxa]
    ranks = np.linspace(1, len(data.sites), bands.shape[2])
    names = [data.taxa[taxon] for taxon in taxa]

    def ships(band: int, label: str, strength: float) -> Areas:
        half = bands[band] * _FULL_WIDTH / 2
        x = row_numbers(taxa)[:, None] + np.hstack([half, -half[:, ::-1]])
        y = np.broadcast_to(np.concatenate([ranks, ranks[::-1]]), x.shape)
        return Areas(Mark(ACCENT, label=label, strength=strength), x, y)

    def read(x: float, y: float) -> str:
        column, rank = round(x) - 1, int(np.clip(round(y), 1, len(data.sites)))
        low, median, high = (np.interp(rank, ranks, band[column]) for band in bands)
        return (
            f"{names[column]} at rank {rank}: incidence {median:.2f}; "
            f"{LEVEL} band {low:.2f} to {high:.2f}"
        )

    def table() -> Table:
        columns = Field("taxon", "Taxon", names, names="taxon")
        return from_matrix(
            "curves", "Median incidence", Field("rank", "Rank", ranks), columns, bands[1].T
        )

    layers = (
        ships(2, f"High end of the {LEVEL} band", 0.22),
        ships(1, "Median", 0.5),
        ships(0, "Low end", 0.8),
        find_points(data, taxa, mean_rank(ordering) + 1, FIND_MARK, upright=True),
    )
    note = "The wider the shape, the more the type was in use; a full column is an incidence of 1."
    return Figure(
        title="Incidence curves",
        plots=(Plot(taxon_axis(data, taxa), rank_axis(len(data.sites)), layers, read),),
        note=note + never_found(len(data.taxa) - len(taxa)),
        caveats=caveats(ordering),
        table=table,
    )
