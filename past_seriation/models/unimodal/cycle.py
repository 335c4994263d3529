"""One cycle of all the moves, on every rung of a ladder (section 5.4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inner, kernel, lean_kernel
from past_seriation.compiled.swaps import Rungs, swap_rungs
from past_seriation.models.unimodal.curve_moves import KINDS, SIDE, move_curves, redraw_sides
from past_seriation.models.unimodal.likelihood import prepare_sites, prepare_taxa
from past_seriation.models.unimodal.site_moves import exchange_sites, move_richness
from past_seriation.models.unimodal.state import (
    CurvePrior,
    CurveState,
    CurveTable,
    ramp_index,
    replica,
)


class Schedule(NamedTuple):
    """The sweeps of one cycle."""

    #: The kind of each sweep over the curves.
    curves: NDArray[np.intp]
    richness: int
    #: How far each sweep of exchanges reaches.
    exchanges: NDArray[np.intp]


def full_schedule(n_sites: int) -> Schedule:
    # Exchanges are cheap, and long ones are what lets a group of graves pass through another.
    near, far = 10, max(15, n_sites // 8)
    reaches = np.minimum([far, near, n_sites // 2, far, near, 2], max(1, n_sites // 2))
    return Schedule(curves=np.array(KINDS, np.intp), richness=1, exchanges=reaches.astype(np.intp))


@inner
def _cycle(
    states: CurveState,
    index: int,
    table: CurveTable,
    prior: CurvePrior,
    schedule: Schedule,
    power: float,
    rng: np.random.Generator,
) -> float:
    """Move one replica's curves and then its sites. Returns its untempered log-likelihood."""
    state = replica(states, index)
    prepare_taxa(state, table)
    for kind in schedule.curves:
        if kind == SIDE:
            redraw_sides(state, table, power, rng)
        else:
            move_curves(state, table, prior, power, kind, rng)
    prepare_sites(state, table)
    for _ in range(schedule.richness):
        move_richness(state, table, power, rng)
    for farthest in schedule.exchanges:
        exchange_sites(state, table, power, farthest, rng)
    return table.site_log_likelihood.sum()


@lean_kernel
def run_cycles(
    states: CurveState,
    rungs: Rungs,
    fits: NDArray[np.float64],
    table: CurveTable,
    prior: CurvePrior,
    schedule: Schedule,
    count: int,
    rng: np.random.Generator,
) -> None:
    """Take `count` cycles of every replica, each with the target prior × likelihood ^ power.

    After each cycle neighbouring rungs may swap. `states` and `rungs` are updated in place, and
    `fits` gets each replica's untempered log-likelihood.
    """
    for _ in range(count):
        for rung in range(len(fits)):
            index = int(rungs.replica[rung])
            fits[index] = _cycle(states, index, table, prior, schedule, rungs.power[rung], rng)
        swap_rungs(rungs, fits, rng)


@lean_kernel
def evaluate(states: CurveState, index: int, table: CurveTable) -> float:
    """A replica's log-likelihood. It leaves the replica's curves in `table.incidence`."""
    prepare_sites(replica(states, index), table)
    return table.site_log_likelihood.sum()


@kernel
def centres(limits: NDArray[np.intp], ramps: NDArray[np.float32]) -> NDArray[np.float64]:
    """Per taxon, its curve's centre of gravity z, which may lie beyond the sites (section 3.6).

    z = Σ t · p[t] / Σ p[t] over the positions a ≤ t ≤ c, where p is the incidence. `limits` and
    `ramps` are one replica's, as in `CurveState`.
    """
    centre = np.empty(len(limits))
    for taxon in range(len(limits)):
        ramp, peak = ramps[taxon], limits[taxon, 1]
        weight, moment = 1.0, 0.0
        for side in range(2):
            length = limits[taxon, side + 1] - limits[taxon, side]
            top = ramp[ramp_index(len(ramp), side, length)]
            for step in range(length):
                share = ramp[ramp_index(len(ramp), side, step)] / top
                weight += share
                moment += share * (length - step) * (2 * side - 1)
        centre[taxon] = peak + moment / weight
    return centre
