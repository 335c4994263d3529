"""One iteration of the 2006 paper's sampler: its updates of c, d, a and b, then of the order."""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner, lean_kernel
from past_seriation.compiled.lane_math import exp
from past_seriation.compiled.lanes import (
    WIDTH,
    Lanes,
    counting,
    floats,
    integers,
    load,
    padded,
    store,
    where,
)
from past_seriation.data.occurrences import MISSING
from past_seriation.models.ranges.kernels.limits import uniform_lanes
from past_seriation.models.ranges.kernels.paper_order import (
    PaperCells,
    PaperProposal,
    log_ratio,
    move_one_site,
    reverse_sites,
)
from past_seriation.models.ranges.kernels.rates import (
    count_alive_cells,
    log_likelihood_of,
    outcomes,
    taxa_per_rate,
)
from past_seriation.models.ranges.kernels.state import (
    Floats,
    Integers,
    RangeState,
    RangeTable,
    aligned,
)

_RATE_STEP = 0.15
_ORDER_ROUNDS = 5


class PaperWorkspace(NamedTuple):
    cells: PaperCells
    proposal: PaperProposal
    alive_cells: Integers
    #: Gap × 16, for one block of taxa: summed log ratios, and summed weights.
    running: Floats
    cumulative: Floats
    uniform: Floats


def paper_workspace(table: RangeTable) -> PaperWorkspace:
    n_sites, n_taxa = table.found.shape
    width = padded(n_taxa)
    wide = np.pad(table.found, ((0, 0), (0, width - n_taxa)), constant_values=MISSING)
    found = aligned((width // WIDTH, n_sites, WIDTH), np.int32)
    found[:] = wide.reshape(n_sites, -1, WIDTH).swapaxes(0, 1)
    order, origination, extinction = (aligned((n,), np.int32) for n in (n_sites, width, width))
    return PaperWorkspace(
        PaperCells(found, aligned((width,), np.float32), aligned((width,), np.float32)),
        PaperProposal(order, origination, extinction, may_merge=False),
        np.zeros_like(table.taxon_cells),
        running=aligned((n_sites + 1, WIDTH), np.float32),
        cumulative=aligned((n_sites + 1, WIDTH), np.float32),
        uniform=aligned((WIDTH,), np.float32),
    )


@inline
def _proposed(rate: float, rng: np.random.Generator) -> float:
    """A normal random-walk step on the log of the rate."""
    return rate * math.exp(_RATE_STEP * rng.standard_normal())


@inner
def step_rates(
    table: RangeTable, state: RangeState, work: PaperWorkspace, rng: np.random.Generator
) -> None:
    """A random-walk Metropolis step of log c, then of log d, and `fill_cells` afterwards.

    Their priors are log-uniform, so within the bounds the acceptance ratio is the likelihood ratio.
    """
    count_alive_cells(table, state, work.alive_cells)
    step = taxa_per_rate(table)
    for first in range(0, table.found.shape[1], step):
        counts = outcomes(table, state, work.alive_cells, first, first + step)
        c, d = state.false_one_rate[first], state.false_zero_rate[first]
        new_c, new_d = _proposed(c, rng), _proposed(d, rng)
        if table.false_one_bounds[0] <= new_c <= table.false_one_bounds[1]:
            log_odds = log_likelihood_of(counts, new_c, d) - log_likelihood_of(counts, c, d)
            c = new_c if log_odds > -rng.standard_exponential() else c
        if table.false_zero_bounds[0] <= new_d <= table.false_zero_bounds[1]:
            log_odds = log_likelihood_of(counts, c, new_d) - log_likelihood_of(counts, c, d)
            d = new_d if log_odds > -rng.standard_exponential() else d
        state.false_one_rate[first : first + step] = c
        state.false_zero_rate[first : first + step] = d
    fill_cells(table, state, work.cells)


@inner
def fill_cells(table: RangeTable, state: RangeState, cells: PaperCells) -> None:
    """Fill each taxon's log ratios: log((1 − d) / c) if present, log(d / (1 − c)) if absent."""
    step = taxa_per_rate(table)
    for first in range(0, table.found.shape[1], step):
        c, d = state.false_one_rate[first], state.false_zero_rate[first]
        cells.presence[first : first + step] = math.log((1 - d) / c)
        cells.absence[first : first + step] = math.log(d / (1 - c))


@inner
def step_limits(
    table: RangeTable, state: RangeState, work: PaperWorkspace, rng: np.random.Generator
) -> None:
    """Gibbs steps for each origination a given its extinction b, and then for b given a.

    With S[g] the sum of the log ratios before gap g, which `running` holds, P(a, b) ∝ exp(S[b] −
    S[a]) for a ≤ b.
    """
    n_sites, n_taxa = table.found.shape
    for block in range(len(work.cells.found)):
        running, at = floats(0), WIDTH * block
        store(work.running, 0, running)
        for t in range(n_sites):
            running += log_ratio(work.cells, block, state.order[t])
            store(work.running, WIDTH * (t + 1), running)
        origination = _draw_limit(work, -1.0, integers(0), load(state.extinction, at), rng)
        extinction = _draw_limit(work, 1.0, origination, integers(n_sites), rng)
        real = counting() + at < n_taxa
        store(state.origination, at, where(real, origination, 0))
        store(state.extinction, at, where(real, extinction, 0))


@inline
def _draw_limit(
    work: PaperWorkspace, sign: float, low: Lanes, high: Lanes, rng: np.random.Generator
) -> Lanes:
    """A gap from low to high, with log weight sign × the summed log ratios before it."""
    peak, weight, limit = floats(-1e30), floats(0), integers(0)
    for gap in range(len(work.running)):
        allowed = (low <= gap) & (high >= gap)
        peak = max(peak, where(allowed, load(work.running, WIDTH * gap) * sign, -1e30))
    for gap in range(len(work.running)):
        allowed = (low <= gap) & (high >= gap)
        weight += where(allowed, exp(load(work.running, WIDTH * gap) * sign - peak), 0)
        store(work.cumulative, WIDTH * gap, weight)
    target = weight * uniform_lanes(work.uniform, rng)
    for gap in range(len(work.running)):
        limit += integers(load(work.cumulative, WIDTH * gap) <= target)
    return min(limit, high)


@inline
def random_stretch(n_sites: int, rng: np.random.Generator) -> tuple[int, int]:
    """The start and stop of two or more positions."""
    one, other = int(rng.random() * n_sites), int(rng.random() * (n_sites - 1))
    other += other >= one
    return min(one, other), max(one, other) + 1


@lean_kernel
def run_iterations(
    table: RangeTable, state: RangeState, work: PaperWorkspace, count: int, rng: np.random.Generator
) -> float:
    """Take `count` iterations of `state`, and return its log-likelihood afterwards.

    Each updates the rates and the limits, proposes to swap two neighbours, and then makes five
    rounds of MOVEONESITE, REVERSE1 and REVERSE2.
    """
    n_sites, n_taxa = table.found.shape
    cells, proposal = work.cells, work.proposal
    for _ in range(count):
        step_rates(table, state, work, rng)
        step_limits(table, state, work, rng)
        start = int(rng.random() * (n_sites - 1))
        reverse_sites(table, cells, state, proposal, start, start + 2, False, rng)
        for _ in range(_ORDER_ROUNDS):
            move_one_site(table, cells, state, proposal, rng)
            for spare_hard_sites in (False, True):
                start, stop = random_stretch(n_sites, rng)
                reverse_sites(table, cells, state, proposal, start, stop, spare_hard_sites, rng)
    count_alive_cells(table, state, work.alive_cells)
    log_likelihood, step = 0.0, taxa_per_rate(table)
    for first in range(0, n_taxa, step):
        counts = outcomes(table, state, work.alive_cells, first, first + step)
        c, d = state.false_one_rate[first], state.false_zero_rate[first]
        log_likelihood += log_likelihood_of(counts, c, d)
    return log_likelihood
