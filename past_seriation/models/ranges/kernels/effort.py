"""Uneven sampling: P(found) = 1 − exp(−effort · commonness · (1 if alive else c)).

Effort is Gamma with mean 1, which fixes the common scale; commonness is Gamma with a learnt mean.
Both shapes are learnt too. Latent Poisson counts would make the updates conjugate, but only at
power 1, and tempering needs every power. So these are Metropolis steps, all sites or taxa at once.
"""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import log, one_minus_exp
from past_seriation.compiled.lanes import (
    WIDTH,
    counting,
    doubles,
    load,
    padded,
    store,
    total,
    where,
)
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.hyperparameters import (
    COMMONNESS_SHAPE,
    EFFORT_SHAPE,
    MEAN_COMMONNESS,
    draw_hyperparameters,
)
from past_seriation.models.ranges.kernels.ratios import Ratios
from past_seriation.models.ranges.kernels.state import (
    Doubles,
    ErrorModel,
    Floats,
    RangeState,
    RangeTable,
    cell_at,
    is_alive,
)

# Keeps single-precision products clear of zero. The priors have next to no mass below it.
LEAST = 1e-12


@by_reference
class EffortWorkspace(NamedTuple):
    """Working arrays. A cell's Poisson rate is effort · commonness · (1 if alive else c)."""

    #: Per listed cell: whether alive, its rate, and log P(found) now and as proposed.
    alive: Floats
    rate: Floats
    log_found: Floats
    proposed_log_found: Floats
    #: Per site or taxon: summed rate of its absences, proposed factor, and log acceptance ratio.
    absent_rate: Doubles
    factor: Floats
    log_odds: Doubles
    #: Per gap, for cumulative sums along the order.
    running: Doubles


def effort_workspace(table: RangeTable) -> EffortWorkspace | None:
    """None unless sampling is uneven. numba then leaves this module out of what it compiles."""
    if table.error_model != ErrorModel.UNEVEN:
        return None
    cells = padded(len(table.cell_site))
    alive, rate, log_found, proposed_log_found = np.ones((4, cells), np.float32)
    most = max(table.found.shape) + 1
    return EffortWorkspace(
        alive=alive,
        rate=rate,
        log_found=log_found,
        proposed_log_found=proposed_log_found,
        absent_rate=np.zeros(most),
        factor=np.ones(most, np.float32),
        log_odds=np.zeros(most),
        running=np.zeros(most),
    )


@inner
def log_ratios_of_effort(table: RangeTable, state: RangeState, ratios: Ratios) -> None:
    """Fill `ratios` with untempered log likelihood ratios of alive to dead.

    With λ = effort · commonness, a presence has log((1 − e^−λ) / (1 − e^−cλ)), in `cell_log`. An
    absence has −λ · (1 − c), as `site_factor` and `taxon_factor`.
    """
    c, n_presences = state.false_one_rate[0], table.cell_start[0, -1]
    for cell in range(n_presences):
        site, taxon = cell_at(table, cell)
        ratios.cell_log[cell] = state.effort[site] * state.commonness[taxon]
    for at in range(0, n_presences, WIDTH):
        rate = max(load(ratios.cell_log, at), LEAST**2)
        store(ratios.cell_log, at, log(one_minus_exp(rate) / one_minus_exp(rate * c)))
    for k in range(len(state.effort)):
        ratios.site_factor[k] = state.effort[k]
    for at in range(0, len(state.commonness), WIDTH):
        store(ratios.taxon_factor, at, load(state.commonness, at) * (1 - c))


@inner
def draw_effort(
    table: RangeTable,
    state: RangeState,
    power: float,
    work: EffortWorkspace,
    rng: np.random.Generator,
) -> float:
    """Update effort, commonness, their priors and c, given the order and the ranges.

    Returns the untempered log-likelihood: Σ log(1 − e^−rate) over presences − Σ rate over absences.
    """
    _fill_cell_rates(table, state, work)
    _sum_site_rates(table, state, work)
    shape = state.hyperparameters[EFFORT_SHAPE]
    # A plain True and False would each have `_rescale` compiled for it.
    _rescale(table, state.effort, np.bool_(True), shape, shape, power, work, rng)
    _sum_taxon_rates(table, state, work)
    shape = state.hyperparameters[COMMONNESS_SHAPE]
    commonness = state.commonness[: table.found.shape[1]]
    _rescale(
        table,
        commonness,
        np.bool_(False),
        shape,
        shape / state.hyperparameters[MEAN_COMMONNESS],
        power,
        work,
        rng,
    )
    draw_hyperparameters(
        state.effort, commonness, state.hyperparameters, table.hyperprior_bounds, rng
    )
    return _draw_false_one_rate(table, state, power, work, rng)


@inline
def _fill_cell_rates(table: RangeTable, state: RangeState, work: EffortWorkspace) -> None:
    """Fill each listed cell's `alive` and `rate`, and each presence's log(1 − e^−rate)."""
    c = np.float32(state.false_one_rate[0])
    for cell in range(len(table.cell_site)):
        site, taxon = cell_at(table, cell)
        alive = np.float32(is_alive(state, site, taxon))
        work.alive[cell] = alive
        work.rate[cell] = state.effort[site] * state.commonness[taxon] * max(alive, c)
    for at in range(0, table.cell_start[0, -1], WIDTH):
        store(work.log_found, at, log(one_minus_exp(load(work.rate, at))))


@inline
def _sum_site_rates(table: RangeTable, state: RangeState, work: EffortWorkspace) -> None:
    """Fill `absent_rate` with the summed rate of all of each site's cells.

    That is effort · (c · Σ commonness + (1 − c) · Σ commonness of the living taxa). `_rescale` then
    subtracts the listed cells, which leaves the absences.
    """
    c, n_sites = state.false_one_rate[0], len(state.order)
    work.running[: n_sites + 1] = 0
    everything = living = 0.0
    for taxon in range(table.found.shape[1]):
        work.running[state.origination[taxon]] += state.commonness[taxon]
        work.running[state.extinction[taxon]] -= state.commonness[taxon]
        everything += state.commonness[taxon]
    for position in range(n_sites):
        living += work.running[position]
        site = state.order[position]
        work.absent_rate[site] = state.effort[site] * (c * everything + (1 - c) * living)


@inline
def _sum_taxon_rates(table: RangeTable, state: RangeState, work: EffortWorkspace) -> None:
    """Fill `absent_rate` with the summed rate of all of each taxon's cells.

    That is commonness · (c · Σ effort + (1 − c) · Σ effort within its range). `running` is left
    holding the cumulative effort along the order.
    """
    c, n_sites = state.false_one_rate[0], len(state.order)
    work.running[0] = 0
    for position in range(n_sites):
        work.running[position + 1] = work.running[position] + state.effort[state.order[position]]
    for taxon in range(table.found.shape[1]):
        living = work.running[state.extinction[taxon]] - work.running[state.origination[taxon]]
        exposure = c * work.running[n_sites] + (1 - c) * living
        work.absent_rate[taxon] = state.commonness[taxon] * exposure


@inner
def _rescale(
    table: RangeTable,
    values: Floats,
    by_site: np.bool_,
    shape: float,
    prior_rate: float,
    power: float,
    work: EffortWorkspace,
    rng: np.random.Generator,
) -> None:
    """A Metropolis step on the log of each of `values`: the efforts, or the commonnesses.

    They are independent given the rest, so each is accepted on its own. For a factor f and a
    Gamma(shape, prior_rate) prior, the log acceptance ratio is shape · log f − prior_rate · value ·
    (f − 1) + power · (the change in log-likelihood). The cells' rates in `work` are kept up to
    date.
    """
    owners = table.cell_site if by_site else table.cell_taxon
    n_presences = table.cell_start[0, -1]
    for k in range(len(values)):
        starts = table.cell_start[0]
        presences = starts[k + 1] - starts[k] if by_site else table.taxon_cells[0, k]
        step = (rng.random() - 0.5) * 7 / math.sqrt(shape + power * presences)
        work.factor[k] = math.exp(step)
        work.log_odds[k] = shape * step - prior_rate * values[k] * (work.factor[k] - 1)
    for cell in range(len(owners)):
        owner = np.uint32(owners[cell])
        work.absent_rate[owner] -= work.rate[cell]
        work.proposed_log_found[cell] = work.rate[cell] * work.factor[owner]
    for at in range(0, n_presences, WIDTH):
        store(work.proposed_log_found, at, log(one_minus_exp(load(work.proposed_log_found, at))))
    for cell in range(n_presences):
        change = work.proposed_log_found[cell] - work.log_found[cell]
        work.log_odds[np.uint32(owners[cell])] += power * change
    for k in range(len(values)):
        log_odds = work.log_odds[k] - power * work.absent_rate[k] * (work.factor[k] - 1)
        if log_odds < -rng.standard_exponential() or values[k] * work.factor[k] < LEAST:
            work.factor[k] = 1
        values[k] *= work.factor[k]
    for cell in range(len(owners)):
        work.rate[cell] *= work.factor[np.uint32(owners[cell])]
    for at in range(0, n_presences, WIDTH):
        store(work.log_found, at, log(one_minus_exp(load(work.rate, at))))


@inline
def _draw_false_one_rate(
    table: RangeTable,
    state: RangeState,
    power: float,
    work: EffortWorkspace,
    rng: np.random.Generator,
) -> float:
    """A random-walk Metropolis step on log c. Returns the untempered log-likelihood.

    Only dead cells depend on c. `absent_dead` is the summed rate of the absences among them.
    """
    c, n_presences = state.false_one_rate[0], table.cell_start[0, -1]
    _sum_taxon_rates(table, state, work)
    absent = work.absent_rate[: table.found.shape[1]].sum()
    everything = work.running[len(state.order)] * state.commonness.sum()
    absent_dead = c * (everything - absent) / (1 - c)
    false_ones = 0.0
    for cell in range(len(table.cell_site)):
        absent -= work.rate[cell]
        absent_dead -= work.rate[cell] * (1 - work.alive[cell])
        false_ones += (cell < n_presences) * (1 - work.alive[cell])
    factor = math.exp(rng.standard_normal() * 2 / math.sqrt(1 + power * false_ones))
    now, proposed = doubles(0), doubles(0)
    for at in range(0, n_presences, WIDTH):
        real, log_found = counting() + at < n_presences, load(work.log_found, at)
        changed = log(one_minus_exp(load(work.rate, at) * factor))
        now += doubles(where(real, log_found, 0))
        proposed += doubles(where(real, where(load(work.alive, at) > 0, log_found, changed), 0))
    log_likelihood = total(now) - absent
    log_odds = total(proposed) - total(now) - absent_dead * (factor - 1)
    low, high = table.false_one_bounds
    if low <= c * factor <= high and power * log_odds > -rng.standard_exponential():
        state.false_one_rate[: table.found.shape[1]] = c * factor
        log_likelihood += log_odds
    return log_likelihood
