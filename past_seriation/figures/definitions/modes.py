"""Competing orders: their masses, each one's matrix, and its ranks against the first's."""

from dataclasses import replace

import numpy as np

from past_seriation.figures.definitions.common import caveats, named_axis
from past_seriation.figures.definitions.intervals import row_numbers, rows_plot
from past_seriation.figures.definitions.matrices import reordered_figure
from past_seriation.figures.definitions.scatters import ranks_plot
from past_seriation.figures.figure import (
    ACCENT,
    INK,
    Axis,
    Bars,
    Figure,
    Layer,
    Mark,
    Names,
    Points,
)
from past_seriation.posterior.gravity import taxon_order_given
from past_seriation.posterior.modes import Modes
from past_seriation.posterior.ordering import Ordering
from past_seriation.report import run_tables
from past_seriation.report.site_tables import site_names
from past_seriation.report.table import Field, Table


def _at_bandwidth(modes: Modes) -> str:
    return f"Bandwidth {modes.bandwidth:.3g} places."


def masses_figure(ordering: Ordering, modes: Modes) -> Figure:
    mass, by_chain = np.array([mode.mass for mode in modes.modes]), modes.chain_masses
    rows = row_numbers(mass)
    layers: list[Layer] = [
        Bars(Mark(ACCENT, label="All chains", strength=0.55), rows, 0 * mass, mass, 0.7),
        Points(Mark(INK, "O", "One chain"), by_chain.ravel(), np.tile(rows, len(by_chain))),
    ]

    def read(row: int) -> str:
        away = f"; {modes.modes[row].distance:.1f} places a site from mode 1" if row else ""
        return f"mass {mass[row]:.3f}{away}"

    x, y = (
        Axis("Mass (probability)", (-0.015, 1.015)),
        named_axis("Mode", Names(list(map(str, rows)))),
    )
    plot = rows_plot(x, y, layers, read)
    return Figure(
        title="Masses of the modes",
        plots=(plot,),
        note="A mode is an order with many draws near it. Chains that mix well agree on its mass.",
        caveats=(_at_bandwidth(modes), *caveats(ordering)),
        table=lambda: run_tables.modes_table(ordering, modes),
    )


def mode_matrix_figure(ordering: Ordering, modes: Modes, index: int) -> Figure:
    mode = modes.modes[index]
    figure = reordered_figure(ordering, mode.order, taxon_order_given(ordering, mode.rank))
    return replace(
        figure,
        title=f"Data in the order of mode {index + 1} (mass {mode.mass:.2f})",
        note="A filled cell is a find. The taxa are ordered by their centres of gravity.",
        caveats=(_at_bandwidth(modes), *figure.caveats),
    )


def mode_ranks_figure(ordering: Ordering, modes: Modes, index: int) -> Figure:
    items, first, mode = ordering.items, modes.modes[0], modes.modes[index]
    ranks, titles = (first.rank + 1, mode.rank + 1), ("mode 1", f"mode {index + 1}")

    def table() -> Table:
        fields = [site_names(ordering)]
        fields += [Field(t, f"Rank in {t}", rank) for t, rank in zip(titles, ranks, strict=True)]
        return Table("mode_ranks", "Ranks in two modes", tuple(fields)).reordered(first.order)

    return Figure(
        title=f"Mode {index + 1} (mass {mode.mass:.2f}) against mode 1 (mass {first.mass:.2f})",
        plots=(ranks_plot(items.names, ranks, titles, items),),
        note="A stretch off the diagonal has moved as a block; one that falls is reversed.",
        caveats=(_at_bandwidth(modes), *caveats(ordering)),
        table=table,
    )
