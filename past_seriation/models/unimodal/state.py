"""The arrays that the kernels work on.

A curve is its limits a ≤ b ≤ c, its height, and a ramp for each side. A ramp is the running sums
S[0] < S[1] < … of standard exponentials. On a side of length k, S[i] / S[k] for i < k are sorted
uniform numbers, which is equation 4; beyond it lies a uniform share of the lowest value, which is
equations 5 and 6. So the ramps' prior does not depend on the limits or the height, and those can
change by any amount with no change of dimension. A ramp is drawn only as far as it is needed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline
from past_seriation.compiled.lanes import WIDTH, padded
from past_seriation.compiled.order import PrecedenceLists, precedence
from past_seriation.compiled.references import by_reference
from past_seriation.data.occurrences import ABSENT, PRESENT
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings

EARLY, LATE = 0, 1


class UnimodalCurve(NamedTuple):
    """The paper's a, b, c and p_b. Positions count from 0 and lie within −N … 2N − 1."""

    first: int
    peak: int
    last: int
    height: float


class CurvePrior(NamedTuple):
    n_sites: int
    log_decay: float
    peak_power: float
    triangular: bool


class CurveState(NamedTuple):
    """One replica, or with one more leading axis all the replicas of a ladder."""

    #: The site at each position, and the position of each site.
    order: NDArray[np.int32]
    rank: NDArray[np.int32]
    #: Per site, the factor by which its chances of a find are scaled.
    richness: NDArray[np.float32]
    #: Taxon × (first, peak, last).
    limits: NDArray[np.intp]
    #: Per taxon, the incidence at its peak.
    height: NDArray[np.float64]
    #: Taxon × side: the incidence beyond the limit, as a share of that at the limit.
    floor: NDArray[np.float32]
    #: Per taxon: a margin, the early ramp, the late ramp backwards, and a margin.
    ramps: NDArray[np.float32]
    #: Taxon × side: how much of the ramp has been drawn.
    drawn: NDArray[np.int32]


@by_reference
class CurveTable(NamedTuple):
    """The data, and the workspace that the replicas share. Rows are padded to whole vectors."""

    #: Site × taxon: 1 present, −1 absent, 0 missing.
    sign: NDArray[np.float32]
    constraints: PrecedenceLists
    #: Taxon × position: the sign times the richness of the site there.
    slope: NDArray[np.float32]
    #: Position × taxon: the curves' values.
    incidence: NDArray[np.float32]
    #: Log-likelihoods of each site and of each taxon.
    site_log_likelihood: NDArray[np.float64]
    taxon_log_likelihood: NDArray[np.float64]
    #: A copy of a ramp, kept while another is proposed.
    saved_ramp: NDArray[np.float32]


def prior_of(problem: Problem, settings: Settings) -> CurvePrior:
    return CurvePrior(
        n_sites=len(problem.found),
        log_decay=math.log(settings.span_decay),
        peak_power=float(settings.peak_power),
        triangular=settings.peak_prior == "triangular",
    )


def table_of(problem: Problem) -> CurveTable:
    n_sites, n_taxa = problem.found.shape
    sign = np.zeros((n_sites, padded(n_taxa)), np.float32)
    sign[:, :n_taxa][problem.found == PRESENT] = 1
    sign[:, :n_taxa][problem.found == ABSENT] = -1
    return CurveTable(
        sign=sign,
        constraints=precedence(problem.precedes, n_sites),
        slope=np.zeros((n_taxa, padded(n_sites)), np.float32),
        incidence=np.zeros_like(sign),
        site_log_likelihood=np.zeros(n_sites),
        taxon_log_likelihood=np.zeros(n_taxa),
        saved_ramp=np.zeros(3 * n_sites, np.float32),
    )


def blank_states(n_replicas: int, n_sites: int, n_taxa: int) -> CurveState:
    def zeros(kind: type, *shape: int) -> NDArray:
        return np.zeros((n_replicas, *shape), kind)

    return CurveState(
        order=zeros(np.int32, n_sites),
        rank=zeros(np.int32, n_sites),
        richness=zeros(np.float32, n_sites),
        limits=zeros(np.intp, n_taxa, 3),
        height=zeros(np.float64, n_taxa),
        floor=zeros(np.float32, n_taxa, 2),
        ramps=zeros(np.float32, n_taxa, 6 * n_sites + 2 * WIDTH),
        drawn=zeros(np.int32, n_taxa, 2),
    )


@inline
def replica(states: CurveState, index: int) -> CurveState:
    """Views of one replica's part of each array.

    They hold no references, so a `kernel`, which counts references, must not call this.
    """
    return CurveState(
        states.order[index],
        states.rank[index],
        states.richness[index],
        states.limits[index],
        states.height[index],
        states.floor[index],
        states.ramps[index],
        states.drawn[index],
    )


@inline
def curve_of(state: CurveState, taxon: int) -> UnimodalCurve:
    """A taxon's limits and height."""
    limits = state.limits
    return UnimodalCurve(limits[taxon, 0], limits[taxon, 1], limits[taxon, 2], state.height[taxon])


@inline
def set_curve(state: CurveState, taxon: int, curve: UnimodalCurve) -> None:
    """Store a taxon's limits and height."""
    state.limits[taxon, 0], state.limits[taxon, 1], state.limits[taxon, 2] = curve[:3]
    state.height[taxon] = curve.height


@inline
def ramp_index(width: int, side: int, step: int) -> int:
    """Where S[step] of this side lies in a taxon's row of `ramps`, which has this width.

    The late ramp is stored backwards, so that both sides are read forwards in time.
    """
    return WIDTH + step if side == EARLY else width - WIDTH - 1 - step


@inline
def ramp_length(curve: UnimodalCurve, side: int) -> int:
    """The number of positions from this side's limit to the peak, both included."""
    return 1 + (curve.peak - curve.first if side == EARLY else curve.last - curve.peak)


@inline
def draw_ramp(
    ramp: NDArray[np.float32], side: int, start: int, stop: int, rng: np.random.Generator
) -> None:
    """Draw S[i] = S[i − 1] + Exponential(1) for start ≤ i < stop, in one taxon's row of ramps."""
    level = np.float64(ramp[ramp_index(len(ramp), side, start - 1)]) if start else 0.0
    for step in range(start, stop):
        level += rng.standard_exponential()
        ramp[ramp_index(len(ramp), side, step)] = level


@inline
def extend_ramps(
    state: CurveState, taxon: int, curve: UnimodalCurve, rng: np.random.Generator
) -> None:
    """Draw the taxon's ramps as far as this curve needs them."""
    for side in range(2):
        needed = ramp_length(curve, side)
        if state.drawn[taxon, side] < needed:
            draw_ramp(state.ramps[taxon], side, state.drawn[taxon, side], needed, rng)
            state.drawn[taxon, side] = needed
