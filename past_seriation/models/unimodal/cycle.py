"""One cycle of all the moves, on every rung of a ladder (section 5.4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline, inner, kernel, lean_kernel
from past_seriation.compiled.swaps import Rungs, swap_rungs
from past_seriation.models.unimodal.curve_moves import (
    INDEPENDENT,
    KINDS,
    SIDE,
    move_curves,
    redraw_sides,
)
from past_seriation.models.unimodal.likelihood import prepare_sites, prepare_taxa
from past_seriation.models.unimodal.site_moves import exchange_sites, move_richness
from past_seriation.models.unimodal.state import (
    CurvePrior,
    CurveState,
    CurveTable,
    ramp_index,
    replica,
)

_SITES_FOR_EVERY_SWEEP = 160


class Schedule(NamedTuple):
    """The sweeps of one cycle."""

    #: The kind of each sweep over the curves.
    curves: NDArray[np.intp]
    richness: int
    #: How far each sweep of exchanges reaches.
    exchanges: NDArray[np.intp]
    #: The chance that a sweep of exchanges or of INDEPENDENT is made. That of SIDE is its square.
    chance: float = 1.0


def schedule_for(prior: CurvePrior, is_paper: bool) -> Schedule:
    """On a small table the costliest sweeps take turns, since the other moves limit the mixing.

    That holds for the flat prior. One that favours short ranges needs every sweep.
    """
    n_sites, is_flat = prior.n_sites, not (prior.log_decay or prior.peak_power or prior.triangular)
    # Long exchanges are what lets a group of graves pass through another.
    near, far = 10, max(15, n_sites // 8)
    reaches = np.minimum([far, near, n_sites // 2, far, near, 2], max(1, n_sites // 2))
    least = 0.5 if is_flat and not is_paper else 1.0
    chance = min(1.0, max(least, n_sites / _SITES_FOR_EVERY_SWEEP))
    return Schedule(np.array(KINDS, np.intp), 1, reaches.astype(np.intp), chance)


@inline
def _happens(chance: float, rng: np.random.Generator) -> bool:
    return chance == 1 or rng.random() < chance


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
            if _happens(schedule.chance * schedule.chance, rng):
                redraw_sides(state, table, power, rng)
        elif kind != INDEPENDENT or _happens(schedule.chance, rng):
            move_curves(state, table, prior, power, kind, rng)
    prepare_sites(state, table)
    for _ in range(schedule.richness):
        move_richness(state, table, power, rng)
    for farthest in schedule.exchanges:
        if _happens(schedule.chance, rng):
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
