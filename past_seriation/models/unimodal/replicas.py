"""Making, copying, mirroring and saving the replicas of a ladder, outside the kernels."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.lanes import WIDTH
from past_seriation.compiled.swaps import Rungs
from past_seriation.errors import DamagedChains
from past_seriation.models.unimodal.state import EARLY, LATE, CurveState, blank_states
from past_seriation.sampling.protocol import ChainState, Problem
from past_seriation.sampling.tempering import ladder


def first_state(order: NDArray[np.int32], n_taxa: int) -> CurveState:
    """One replica with this order, and curves that favour no position."""
    states = blank_states(1, len(order), n_taxa)
    set_order(states, 0, order)
    states.richness[:] = states.height[:] = states.floor[:] = 0.5
    states.limits[:] = -1
    states.drawn[:] = 1
    states.ramps[_is_drawn(states)] = 1
    return states


def set_order(states: CurveState, index: int, order: NDArray[np.int32]) -> None:
    states.order[index] = order
    states.rank[index] = np.argsort(order)


def copies(states: CurveState, index: int, count: int) -> CurveState:
    return CurveState._make(np.repeat(part[index : index + 1], count, axis=0) for part in states)


def mirror(states: CurveState, index: int) -> None:
    """Reverse time in one replica, which changes neither its prior nor its likelihood."""
    set_order(states, index, states.order[index, ::-1].copy())
    states.limits[index] = states.order.shape[1] - 1 - states.limits[index, :, ::-1]
    for part in (states.floor, states.ramps, states.drawn):
        part[index] = part[index, :, ::-1]


def packed(states: CurveState, rungs: Rungs) -> ChainState:
    """Copies of the arrays, without the parts of the ramps that have not been drawn."""
    parts = states._asdict() | rungs._asdict()
    saved = {name: part.copy() for name, part in parts.items() if name not in ("rank", "ramps")}
    return saved | {"ramps": states.ramps[_is_drawn(states)]}


def unpacked(saved: ChainState, problem: Problem) -> tuple[CurveState, Rungs]:
    """The reverse of `packed`. Kernels check no bounds, so what a file held is checked here."""
    try:
        rungs = ladder(saved["power"].reshape(len(saved["order"])))
        states = blank_states(len(rungs.power), *problem.found.shape)
        for name, part in (states._asdict() | rungs._asdict()).items():
            if name not in ("rank", "ramps"):
                part[:] = saved[name].reshape(part.shape)
        states.ramps[_is_drawn(states)] = saved["ramps"]
    except (KeyError, ValueError, TypeError) as error:
        raise DamagedChains from error
    states.rank[:] = np.argsort(states.order)
    if not _is_sound(states, rungs, problem):
        raise DamagedChains
    return states, rungs


def _is_sound(states: CurveState, rungs: Rungs, problem: Problem) -> bool:
    n_sites = len(problem.found)
    older, younger = problem.precedes.T
    ramps = states.ramps[_is_drawn(states)]
    checks = (
        rungs.power[0] == 1,
        (rungs.power >= 0) & (rungs.power <= 1),
        np.sort(rungs.replica) == np.arange(len(rungs.replica)),
        np.sort(states.order) == np.arange(n_sites),
        states.rank[:, older] < states.rank[:, younger],
        (states.limits >= -n_sites) & (states.limits < 2 * n_sites),
        np.diff(states.limits) >= 0,
        (np.diff(states.limits) < states.drawn) & (states.drawn <= 3 * n_sites),
        (ramps > 0) & np.isfinite(ramps),
        *((part > 0) & (part <= 1) for part in (states.richness, states.height, states.floor)),
    )
    return all(np.all(check) for check in checks)


def _is_drawn(states: CurveState) -> NDArray[np.bool_]:
    step = np.arange(states.ramps.shape[2]) - WIDTH
    drawn = (step >= 0) & (step < states.drawn[..., EARLY, None])
    drawn |= (step[::-1] >= 0) & (step[::-1] < states.drawn[..., LATE, None])
    return drawn
