"""The taxa given the sites.

With its commonness summed out, a taxon's curve f has the log likelihood
Σ clumps[t] · log f(t) − (shape + Σ clumps) · log(rate + Σ exposure[t] · f(t)) over the cells t.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.scalar_math import exp32, log32
from past_seriation.models.timeline.kernels.arithmetic import F, accepts, jump, normal_ratio
from past_seriation.models.timeline.kernels.finds import Finds
from past_seriation.models.timeline.kernels.state import (
    COMMONNESS_RATE,
    COMMONNESS_SHAPE,
    FACTOR_SHAPE,
    OVERHANG,
    SQUARENESS,
    STRAYS,
    STRAYS_SD,
    WIDTH,
    WIDTH_SPREAD,
    CurveWorkspace,
    TimelineState,
    within_prior,
)

#: A flank lies this many widths from the centre.
_FLANK = 1.4
_SHIFT, _WIDEN, _STRAY, _ONE_FLANK = range(4)
#: The share of shifts that may go anywhere on the axis.
_ANYWHERE = 0.1
#: A curve keeps about the same spread if log σ + this / β stays the same.
_WIDENING = 0.9
#: Gamma draws of small shape can underflow, and their logarithms are needed.
TINY = 1e-30


@inner
def _trace(work: CurveWorkspace, centre: float, width: float, power: float, strays: float) -> None:
    """Put f = c + exp(−|(t − μ) / σ|^β / β) and log f, at each cell's middle, in `work.spare`."""
    curve, log_curve = work.spare[0], work.spare[1]
    n_cells, beta, fall, floor = len(curve), F(power), F(-1 / power), F(strays)
    middle, scale = F(centre * n_cells - 0.5), F(1 / (width * n_cells))
    # Short loops overlap better in the processor than one long chain of dependent steps.
    for cell in range(n_cells):
        curve[cell] = beta * log32(abs(F(np.int32(cell)) - middle) * scale + F(1e-9))
    for cell in range(n_cells):
        curve[cell] = fall * exp32(curve[cell])
    for cell in range(n_cells):
        curve[cell] = floor + exp32(curve[cell])
    for cell in range(n_cells):
        log_curve[cell] = log32(curve[cell])


@inline
def _keep(work: CurveWorkspace, taxon: int) -> None:
    for cell in range(work.spare.shape[1]):
        work.curve[taxon, cell] = work.spare[0, cell]
    for cell in range(work.spare.shape[1]):
        work.log_curve[taxon, cell] = work.spare[1, cell]


@inner
def trace_curves(state: TimelineState, work: CurveWorkspace) -> None:
    """Bring the workspace's curves and factors into line with the state."""
    power = math.exp(state.shared[SQUARENESS])
    for taxon in range(len(state.centre)):
        width, strays = math.exp(state.log_width[taxon]), math.exp(state.log_strays[taxon])
        _trace(work, state.centre[taxon], width, power, strays)
        _keep(work, taxon)
        for province in range(state.factor.shape[1]):
            work.log_factor[taxon, province] = math.log(state.factor[taxon, province])


@inner
def tally(finds: Finds, state: TimelineState, work: CurveWorkspace) -> None:
    """Fill the workspace's `effort`, `clumps` and `exposure` from the sites' places."""
    n_provinces, n_cells = work.effort.shape
    for province in range(n_provinces):
        for cell in range(n_cells):
            work.effort[province, cell] = 0
    for site in range(len(state.place)):
        work.effort[state.province[site], int(state.place[site])] += state.effort[site]
    for taxon in range(len(state.centre)):
        clumps, exposure = work.clumps[taxon], work.exposure[taxon]
        for cell in range(n_cells):
            clumps[cell] = exposure[cell] = 0
        for province in range(n_provinces):
            factor, effort = state.factor[taxon, province], work.effort[province]
            for cell in range(n_cells):
                exposure[cell] += F(factor * effort[cell])
    for find in range(len(finds.site)):
        work.clumps[finds.taxon[find], int(state.place[finds.site[find]])] += state.clumps[find]
    for gap in range(len(finds.missing_site)):
        site, taxon = finds.missing_site[gap], finds.missing_taxon[gap]
        cell = int(state.place[site])
        unspent = state.effort[site] * state.factor[taxon, state.province[site]]
        work.exposure[taxon, cell] = max(0.0, work.exposure[taxon, cell] - unspent)


@inline
def _fit(
    work: CurveWorkspace, taxon: int, proposed: bool, shape: float, rate: float
) -> tuple[float, float, float]:
    """The log likelihood of the present or the proposed curve, and p's Gamma shape and rate.

    `shape` and `rate` are those of p's prior.
    """
    curve = work.spare[0] if proposed else work.curve[taxon]
    log_curve = work.spare[1] if proposed else work.log_curve[taxon]
    clumps, exposure = work.clumps[taxon], work.exposure[taxon]
    at_finds = total = exposed = F(0)
    for cell in range(len(curve)):
        at_finds += clumps[cell] * log_curve[cell]
        total += clumps[cell]
        exposed += exposure[cell] * curve[cell]
    shape, rate = shape + float(total), rate + float(exposed)
    return float(at_finds) - shape * math.log(rate), shape, rate


@inner
def move_curves(
    state: TimelineState, work: CurveWorkspace, rng: np.random.Generator, turn: int
) -> None:
    """Two Metropolis steps on each curve, and then its p from the Gamma conditional.

    The steps shift the curve and change its strays on even turns; on odd turns they change its
    width, and move one flank while the other stays.
    """
    shared = state.shared
    shape, rate = math.exp(shared[COMMONNESS_SHAPE]), math.exp(shared[COMMONNESS_RATE])
    power, width_sd = math.exp(shared[SQUARENESS]), math.exp(shared[WIDTH_SPREAD])
    for taxon in range(len(state.centre)):
        fit, p_shape, p_rate = _fit(work, taxon, False, shape, rate)
        size = 1 / math.sqrt(1 + p_shape)
        for move in range(turn % 2, 4, 2):
            centre, step = state.centre[taxon], jump(rng)
            log_width, log_strays = state.log_width[taxon], state.log_strays[taxon]
            width, prior = math.exp(log_width), 0.0
            if move == _SHIFT and rng.random() < _ANYWHERE:
                centre = (1 + 2 * OVERHANG) * rng.random() - OVERHANG
            elif move == _SHIFT:
                centre += 1.5 * size * step * width
            elif move == _STRAY:
                prior = normal_ratio(log_strays - shared[STRAYS], step, STRAYS_SD)
                log_strays += step
            else:
                prior = normal_ratio(log_width - shared[WIDTH], size * step, width_sd)
                log_width += size * step
                was, width = width, math.exp(log_width)
                if move == _ONE_FLANK:
                    centre += (width - was) * (_FLANK if rng.random() < 0.5 else -_FLANK)
            if not -OVERHANG < centre < 1 + OVERHANG:
                continue
            _trace(work, centre, width, power, math.exp(log_strays))
            proposed, _, proposed_rate = _fit(work, taxon, True, shape, rate)
            if accepts(rng, proposed - fit + prior):
                state.centre[taxon], fit, p_rate = centre, proposed, proposed_rate
                state.log_width[taxon], state.log_strays[taxon] = log_width, log_strays
                _keep(work, taxon)
        state.commonness[taxon] = max(TINY, rng.standard_gamma(p_shape) / p_rate)


@inner
def move_all_curves(
    state: TimelineState, work: CurveWorkspace, rng: np.random.Generator, which: int
) -> None:
    """A Metropolis step on all curves' STRAYS or SQUARENESS. `move_curves` must follow, to draw p.

    Squarer curves are widened, so that they cover about as much of the axis as before.
    """
    shared = state.shared
    shape, rate = math.exp(shared[COMMONNESS_SHAPE]), math.exp(shared[COMMONNESS_RATE])
    step = jump(rng) * (8.0 if which == STRAYS else 3.0) / math.sqrt(len(state.clumps))
    power, more_strays, wider = math.exp(shared[SQUARENESS]), step, 0.0
    if which == SQUARENESS:
        more_strays, wider = 0.0, _WIDENING / power * (1 - math.exp(-step))
        power *= math.exp(step)
    if not (
        within_prior(which, shared[which] + step) and within_prior(WIDTH, shared[WIDTH] + wider)
    ):
        return
    gain = 0.0
    for taxon in range(len(state.centre)):
        width = math.exp(state.log_width[taxon] + wider)
        strays = math.exp(state.log_strays[taxon] + more_strays)
        _trace(work, state.centre[taxon], width, power, strays)
        gain += _fit(work, taxon, True, shape, rate)[0] - _fit(work, taxon, False, shape, rate)[0]
    if accepts(rng, gain):
        shared[which] += step
        shared[WIDTH] += wider
        for taxon in range(len(state.centre)):
            state.log_width[taxon] += wider
            state.log_strays[taxon] += more_strays
        trace_curves(state, work)


@inner
def draw_factors(
    finds: Finds, state: TimelineState, work: CurveWorkspace, rng: np.random.Generator
) -> None:
    """Draw each taxon's factor in each province from its Gamma conditional."""
    prior = math.exp(state.shared[FACTOR_SHAPE])
    clumps, exposed = work.province_clumps, work.province_exposure
    n_taxa, n_provinces = clumps.shape
    for taxon in range(n_taxa):
        for province in range(n_provinces):
            total = 0.0
            for cell in range(work.effort.shape[1]):
                total += work.effort[province, cell] * work.curve[taxon, cell]
            clumps[taxon, province], exposed[taxon, province] = 0, total
    for find in range(len(finds.site)):
        clumps[finds.taxon[find], state.province[finds.site[find]]] += state.clumps[find]
    for gap in range(len(finds.missing_site)):
        site, taxon = finds.missing_site[gap], finds.missing_taxon[gap]
        unspent = state.effort[site] * work.curve[taxon, int(state.place[site])]
        exposed[taxon, state.province[site]] -= unspent
    for taxon in range(n_taxa):
        for province in range(n_provinces):
            rate = prior + state.commonness[taxon] * max(0.0, exposed[taxon, province])
            factor = max(TINY, rng.standard_gamma(prior + clumps[taxon, province]) / rate)
            state.factor[taxon, province] = factor
            work.log_factor[taxon, province] = math.log(factor)
