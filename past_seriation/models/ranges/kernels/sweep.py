"""One iteration of the default sampler, for every replica of a chain."""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.references import by_reference
from past_seriation.compiled.swaps import Rungs, swap_rungs
from past_seriation.models.ranges.kernels.blocks import (
    BlockWorkspace,
    block_workspace,
    move_block,
    move_end,
    reverse_order,
)
from past_seriation.models.ranges.kernels.commonness import leap_commonness
from past_seriation.models.ranges.kernels.effort import (
    EffortWorkspace,
    draw_effort,
)
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.limits import (
    LimitWorkspace,
    draw_ranges,
    limit_workspace,
)
from past_seriation.models.ranges.kernels.rates import draw_rates
from past_seriation.models.ranges.kernels.ratios import Ratios, empty_ratios
from past_seriation.models.ranges.kernels.sites import SiteWorkspace, move_sites, site_workspace
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    Integers,
    RangeState,
    RangeTable,
    replica_of,
)
from past_seriation.models.ranges.kernels.tether import Tether, distance_from_anchor, tether_for

#: The columns of a sweep's row in `held`.
PULL, LOG_WEIGHT, DISTANCE = range(3)
_REVERSAL_CHANCE, _LEAP_CHANCE, _END_CHANCE = 0.1, 0.2, 0.5


@by_reference
class SweepWorkspace(NamedTuple):
    """Working arrays, which a chain's replicas use in turn."""

    ratios: Ratios
    endings: LimitWorkspace
    sites: SiteWorkspace
    blocks: BlockWorkspace
    tether: Tether
    #: 2 × M, for `count_alive_cells`.
    alive_cells: Integers
    every_site: Integers
    #: The sites that a sweep moves again, and how often.
    slow_sites: Integers
    slow_passes: int


def sweep_workspace(table: RangeTable) -> SweepWorkspace:
    return SweepWorkspace(
        empty_ratios(table),
        limit_workspace(table),
        site_workspace(table),
        block_workspace(table),
        tether_for(len(table.found)),
        np.zeros_like(table.taxon_cells),
        every_site=np.arange(len(table.found), dtype=np.int32),
        slow_sites=np.zeros(0, np.int32),
        slow_passes=0,
    )


@lean_kernel
def run_sweeps(
    table: RangeTable,
    states: RangeState,
    rungs: Rungs,
    log_likelihood: Doubles,
    held: Doubles,
    work: SweepWorkspace,
    effort: EffortWorkspace | None,
    count: int,
    block_moves: int,
    rng: np.random.Generator,
) -> None:
    """Take `count` sweeps of every replica, each with the target prior × likelihood ^ power.

    A sweep draws the ranges, moves blocks, moves each site and updates the error rates. Then
    neighbouring rungs may swap. `log_likelihood` holds each replica's untempered log-likelihood.

    If `held` has a row for each sweep, there is one replica, its rates stay as they are, and
    `block_moves` must be 0. The row gives the tether's strength, and gets the log W of
    `draw_ranges` as the sweep begins and the distance from the anchor as it ends.
    """
    ratios, endings, tether = work.ratios, work.endings, work.tether
    for sweep in range(count):
        pull = held[sweep, PULL] if len(held) else 0.0
        for rung in range(len(rungs.power)):
            replica, power = rungs.replica[rung], rungs.power[rung]
            state = replica_of(states, replica)
            if effort is not None and not len(held) and rng.random() < _LEAP_CHANCE:
                leap_commonness(table, state, power, ratios, endings, effort, rng)
            if sweep == 0 or not len(held):
                fill_ratios(table, state, power, ratios, effort)
            first = weight = draw_ranges(table, ratios, state, endings, rng)
            for _ in range(block_moves):
                weight = move_block(table, ratios, state, weight, work.blocks, endings, rng)
            if block_moves and rng.random() < _END_CHANCE:
                weight = move_end(table, ratios, state, weight, work.blocks, endings, rng)
            if block_moves and len(table.constraints.older) and rng.random() < _REVERSAL_CHANCE:
                reverse_order(table, ratios, state, weight, work.blocks, endings, rng)
            for again in range(1 if len(held) else 1 + work.slow_passes):
                if again:
                    draw_ranges(table, ratios, state, endings, rng)
                sites = work.slow_sites if again else work.every_site
                move_sites(table, ratios, state, sites, work.sites, tether, pull, rng)
            if len(held):
                held[sweep, LOG_WEIGHT] = first
                held[sweep, DISTANCE] = distance_from_anchor(tether, state.order)
            elif effort is None:
                log_likelihood[replica] = draw_rates(table, state, power, work.alive_cells, rng)
            else:
                log_likelihood[replica] = draw_effort(table, state, power, effort, rng)
        swap_rungs(rungs, log_likelihood, rng)
