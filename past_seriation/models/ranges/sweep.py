"""One iteration of the default sampler, for every replica of a chain."""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import lean_kernel
from past_seriation.compiled.swaps import Rungs, swap_rungs
from past_seriation.models.ranges.blocks import Blocks, move_block, room_for_blocks, turn_round
from past_seriation.models.ranges.effort import Exposure, draw_effort, room_for_exposure
from past_seriation.models.ranges.filling import fill_ratios
from past_seriation.models.ranges.limits import (
    Endings,
    draw_ranges,
    log_weight_of_ranges,
    room_for_endings,
)
from past_seriation.models.ranges.rates import draw_rates
from past_seriation.models.ranges.ratios import Ratios, room_for_ratios
from past_seriation.models.ranges.sites import Gaps, move_sites, room_for_gaps
from past_seriation.models.ranges.state import (
    Doubles,
    Errors,
    Integers,
    State,
    Table,
    replica_of,
)

_TURN_CHANCE = 0.1


class Room(NamedTuple):
    """Working arrays, which a chain's replicas use in turn."""

    ratios: Ratios
    endings: Endings
    gaps: Gaps
    blocks: Blocks
    exposure: Exposure
    alive_cells: Integers


def room_for(table: Table) -> Room:
    return Room(
        room_for_ratios(table),
        room_for_endings(table),
        room_for_gaps(table),
        room_for_blocks(table),
        room_for_exposure(table),
        np.zeros_like(table.taxon_cells),
    )


@lean_kernel
def run_sweeps(
    table: Table,
    states: State,
    rungs: Rungs,
    log_likelihood: Doubles,
    summed_fit: Doubles,
    room: Room,
    count: int,
    block_moves: int,
    rng: np.random.Generator,
) -> None:
    """Keeps each replica's untempered log-likelihood in `log_likelihood`.

    If `summed_fit` has room, it gets the tempered log-likelihood as each sweep begins, with the
    ranges summed out.
    """
    ratios, endings = room.ratios, room.endings
    for sweep in range(count):
        for rung in range(len(rungs.power)):
            replica, power = rungs.replica[rung], rungs.power[rung]
            state = replica_of(states, replica)
            fill_ratios(table, state, power, ratios)
            present = log_weight_of_ranges(ratios, state) if len(summed_fit) else 0.0
            weight = draw_ranges(table, ratios, state, endings, rng)
            if len(summed_fit):
                summed_fit[sweep] = power * log_likelihood[replica] - present + weight
            for _ in range(block_moves):
                weight = move_block(table, ratios, state, weight, room.blocks, endings, rng)
            if len(table.rules.older) and rng.random() < _TURN_CHANCE:
                turn_round(table, ratios, state, weight, room.blocks, endings, rng)
            move_sites(table, ratios, state, room.gaps, rng)
            if table.errors == Errors.UNEVEN:
                log_likelihood[replica] = draw_effort(table, state, power, room.exposure, rng)
            else:
                log_likelihood[replica] = draw_rates(table, state, power, room.alive_cells, rng)
        swap_rungs(rungs, log_likelihood, rng)
