"""Turning a replica's error rates into the tempered likelihood ratios that moves read."""

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import exp, log
from past_seriation.compiled.lanes import (
    WIDTH,
    Lanes,
    counting,
    floats,
    largest,
    load,
    store,
    where,
)
from past_seriation.models.ranges.kernels.effort import EffortWorkspace, log_ratios_of_effort
from past_seriation.models.ranges.kernels.rates import log_ratios_of_rates
from past_seriation.models.ranges.kernels.ratios import Ratios
from past_seriation.models.ranges.kernels.state import RangeState, RangeTable, cell_at


@inner
def fill_ratios(
    table: RangeTable,
    state: RangeState,
    power: float,
    ratios: Ratios,
    effort: EffortWorkspace | None,
) -> None:
    """Fill `ratios` with r = (P(cell | alive) / P(cell | dead)) ^ power; a missing cell has 1.

    `effort` is None unless sampling is uneven.
    """
    if effort is None:
        log_ratios_of_rates(table, state, ratios)
    else:
        log_ratios_of_effort(table, state, ratios)
    steepest, most_factor = floats(1), 0.0
    for site in range(len(ratios.site_factor)):
        ratios.site_factor[site] *= power
        most_factor = max(most_factor, ratios.site_factor[site])
    for at in range(0, len(ratios.taxon_factor), WIDTH):
        steepest = _larger_size(steepest, load(ratios.taxon_factor, at) * most_factor)
    for at in range(0, len(ratios.cell_log), WIDTH):
        present = counting() + at < table.cell_start[0, -1]
        log_ratio = where(present, load(ratios.cell_log, at) * power, 0)
        store(ratios.cell_log, at, log_ratio)
        store(ratios.cell_log_either, at, exp(log_ratio))
        steepest = _larger_size(steepest, log_ratio)
    ratios.steepest[0] = largest(steepest)
    if effort is not None:
        _fill_dense(table, ratios)
    else:
        for at in range(0, len(ratios.present), WIDTH):
            store(ratios.present, at, exp(load(ratios.present, at) * power))
            store(ratios.absent, at, exp(load(ratios.taxon_factor, at) * -power))
    for at in range(0, len(ratios.cell_log), WIDTH):
        store(ratios.cell_log_either, at, log(1 + load(ratios.cell_log_either, at)))


@inline
def _larger_size(size: Lanes, value: Lanes) -> Lanes:
    return max(size, max(value, 0 - value))


@inline
def _fill_dense(table: RangeTable, ratios: Ratios) -> None:
    """Fill `dense` with every cell's r: first as if all were absences, then the listed cells.

    At this point `cell_log_either` holds the listed cells' r itself.
    """
    for block in range(len(ratios.dense)):
        rows, falling = ratios.dense[block], 0 - load(ratios.taxon_factor, WIDTH * block)
        for site in range(len(rows)):
            store(rows, WIDTH * site, exp(falling * ratios.site_factor[site]))
    for cell in range(len(table.cell_site)):
        row, taxon = cell_at(table, cell)
        ratios.dense[taxon // np.uint32(WIDTH), row, taxon % np.uint32(WIDTH)] = (
            ratios.cell_log_either[cell]
        )
