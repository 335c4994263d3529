"""One iteration of the default sampler, for every replica of a chain."""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.swaps import Rungs, swap_rungs
from past_seriation.models.ranges.kernels.blocks import (
    BlockWorkspace,
    block_workspace,
    move_block,
    reverse_order,
)
from past_seriation.models.ranges.kernels.effort import (
    EffortWorkspace,
    draw_effort,
    effort_workspace,
)
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.limits import (
    LimitWorkspace,
    draw_ranges,
    limit_workspace,
    log_weight_of_ranges,
)
from past_seriation.models.ranges.kernels.rates import draw_rates
from past_seriation.models.ranges.kernels.ratios import Ratios, empty_ratios
from past_seriation.models.ranges.kernels.sites import SiteWorkspace, move_sites, site_workspace
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    Integers,
    RangeState,
    RangeTable,
    replica_of,
)

_REVERSAL_CHANCE = 0.1


class SweepWorkspace(NamedTuple):
    """Working arrays, which a chain's replicas use in turn."""

    ratios: Ratios
    endings: LimitWorkspace
    gaps: SiteWorkspace
    blocks: BlockWorkspace
    effort: EffortWorkspace
    #: 2 × M, for `count_alive_cells`.
    alive_cells: Integers


def sweep_workspace(table: RangeTable) -> SweepWorkspace:
    return SweepWorkspace(
        empty_ratios(table),
        limit_workspace(table),
        site_workspace(table),
        block_workspace(table),
        effort_workspace(table),
        np.zeros_like(table.taxon_cells),
    )


@lean_kernel
def run_sweeps(
    table: RangeTable,
    states: RangeState,
    rungs: Rungs,
    log_likelihood: Doubles,
    marginal: Doubles,
    work: SweepWorkspace,
    count: int,
    block_moves: int,
    rng: np.random.Generator,
) -> None:
    """Take `count` sweeps of every replica, each with the target prior × likelihood ^ power.

    A sweep draws the ranges, moves blocks, moves each site and updates the error rates. Then
    neighbouring rungs may swap. `log_likelihood` holds each replica's untempered log-likelihood.
    Unless `marginal` is empty, it gets the tempered log-likelihood as each sweep begins, with the
    ranges summed out.
    """
    ratios, endings = work.ratios, work.endings
    for sweep in range(count):
        for rung in range(len(rungs.power)):
            replica, power = rungs.replica[rung], rungs.power[rung]
            state = replica_of(states, replica)
            fill_ratios(table, state, power, ratios)
            present = log_weight_of_ranges(ratios, state) if len(marginal) else 0.0
            weight = draw_ranges(table, ratios, state, endings, rng)
            if len(marginal):
                marginal[sweep] = power * log_likelihood[replica] - present + weight
            for _ in range(block_moves):
                weight = move_block(table, ratios, state, weight, work.blocks, endings, rng)
            if len(table.constraints.older) and rng.random() < _REVERSAL_CHANCE:
                reverse_order(table, ratios, state, weight, work.blocks, endings, rng)
            move_sites(table, ratios, state, work.gaps, rng)
            if table.error_model == ErrorModel.UNEVEN:
                log_likelihood[replica] = draw_effort(table, state, power, work.effort, rng)
            else:
                log_likelihood[replica] = draw_rates(table, state, power, work.alive_cells, rng)
        swap_rungs(rungs, log_likelihood, rng)
