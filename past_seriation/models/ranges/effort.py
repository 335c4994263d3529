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
from past_seriation.models.ranges.ratios import Ratios
from past_seriation.models.ranges.state import (
    Doubles,
    Errors,
    Floats,
    State,
    Table,
    cell_at,
    is_alive,
)

#: Indices into `State.spread`.
EFFORT_SHAPE, COMMONNESS_SHAPE, MEAN_COMMONNESS = range(3)
# Keeps single-precision products clear of zero. The priors have next to no mass below it.
_LEAST = 1e-12


class Exposure(NamedTuple):
    """Working room. A cell's rate is effort · commonness · (1 if alive else c)."""

    #: Per listed cell: whether alive, its rate, and log P(found) now and as proposed.
    alive: Floats
    rate: Floats
    log_found: Floats
    proposed_log_found: Floats
    #: Per site or taxon: summed rate of its absences, proposed factor, and log acceptance ratio.
    absent_rate: Doubles
    factor: Floats
    gain: Doubles
    #: Per gap.
    running: Doubles


def room_for_exposure(table: Table) -> Exposure:
    cells = padded(len(table.cell_site)) if table.errors == Errors.UNEVEN else WIDTH
    alive, rate, log_found, proposed_log_found = np.ones((4, cells), np.float32)
    most = max(table.found.shape) + 1
    return Exposure(
        alive=alive,
        rate=rate,
        log_found=log_found,
        proposed_log_found=proposed_log_found,
        absent_rate=np.zeros(most),
        factor=np.ones(most, np.float32),
        gain=np.zeros(most),
        running=np.zeros(most),
    )


@inner
def log_ratios_of_effort(table: Table, state: State, ratios: Ratios) -> None:
    """Untempered, like `rates.log_ratios_of_rates`."""
    c, n_presences = state.false_one_rate[0], table.cell_start[0, -1]
    for cell in range(n_presences):
        site, taxon = cell_at(table, cell)
        ratios.cell_log[cell] = state.effort[site] * state.commonness[taxon]
    for at in range(0, n_presences, WIDTH):
        rate = max(load(ratios.cell_log, at), _LEAST**2)
        store(ratios.cell_log, at, log(one_minus_exp(rate) / one_minus_exp(rate * c)))
    for k in range(len(state.effort)):
        ratios.site_factor[k] = state.effort[k]
    for at in range(0, len(state.commonness), WIDTH):
        store(ratios.taxon_factor, at, load(state.commonness, at) * (1 - c))


@inner
def draw_effort(
    table: Table, state: State, power: float, room: Exposure, rng: np.random.Generator
) -> float:
    """Update effort, commonness, their priors and c. Returns the untempered log-likelihood."""
    _rate_cells(table, state, room)
    _expose_sites(table, state, room)
    shape = state.spread[EFFORT_SHAPE]
    _rescale(table, state.effort, True, shape, shape, power, room, rng)
    _expose_taxa(table, state, room)
    shape = state.spread[COMMONNESS_SHAPE]
    commonness = state.commonness[: table.found.shape[1]]
    _rescale(
        table, commonness, False, shape, shape / state.spread[MEAN_COMMONNESS], power, room, rng
    )
    _draw_priors(state.effort, commonness, state.spread, table.spread_bounds, rng)
    return _draw_stray_rate(table, state, power, room, rng)


@inline
def _rate_cells(table: Table, state: State, room: Exposure) -> None:
    c = np.float32(state.false_one_rate[0])
    for cell in range(len(table.cell_site)):
        site, taxon = cell_at(table, cell)
        alive = np.float32(is_alive(state, site, taxon))
        room.alive[cell] = alive
        room.rate[cell] = state.effort[site] * state.commonness[taxon] * max(alive, c)
    for at in range(0, table.cell_start[0, -1], WIDTH):
        store(room.log_found, at, log(one_minus_exp(load(room.rate, at))))


@inline
def _expose_sites(table: Table, state: State, room: Exposure) -> None:
    """The summed rate of all of each site's cells."""
    c, n_sites = state.false_one_rate[0], len(state.order)
    room.running[: n_sites + 1] = 0
    everything = living = 0.0
    for taxon in range(table.found.shape[1]):
        room.running[state.origination[taxon]] += state.commonness[taxon]
        room.running[state.extinction[taxon]] -= state.commonness[taxon]
        everything += state.commonness[taxon]
    for position in range(n_sites):
        living += room.running[position]
        site = state.order[position]
        room.absent_rate[site] = state.effort[site] * (c * everything + (1 - c) * living)


@inline
def _expose_taxa(table: Table, state: State, room: Exposure) -> None:
    """The summed rate of all of each taxon's cells."""
    c, n_sites = state.false_one_rate[0], len(state.order)
    room.running[0] = 0
    for position in range(n_sites):
        room.running[position + 1] = room.running[position] + state.effort[state.order[position]]
    for taxon in range(table.found.shape[1]):
        living = room.running[state.extinction[taxon]] - room.running[state.origination[taxon]]
        exposure = c * room.running[n_sites] + (1 - c) * living
        room.absent_rate[taxon] = state.commonness[taxon] * exposure


@inner
def _rescale(
    table: Table,
    values: Floats,
    by_site: bool,
    shape: float,
    prior_rate: float,
    power: float,
    room: Exposure,
    rng: np.random.Generator,
) -> None:
    """Offer each value a random factor, and accept each on its own: they are independent here."""
    owners = table.cell_site if by_site else table.cell_taxon
    n_presences = table.cell_start[0, -1]
    for k in range(len(values)):
        starts = table.cell_start[0]
        presences = starts[k + 1] - starts[k] if by_site else table.taxon_cells[0, k]
        step = (rng.random() - 0.5) * 7 / math.sqrt(shape + power * presences)
        room.factor[k] = math.exp(step)
        room.gain[k] = shape * step - prior_rate * values[k] * (room.factor[k] - 1)
    for cell in range(len(owners)):
        owner = np.uint32(owners[cell])
        room.absent_rate[owner] -= room.rate[cell]
        room.proposed_log_found[cell] = room.rate[cell] * room.factor[owner]
    for at in range(0, n_presences, WIDTH):
        store(room.proposed_log_found, at, log(one_minus_exp(load(room.proposed_log_found, at))))
    for cell in range(n_presences):
        change = room.proposed_log_found[cell] - room.log_found[cell]
        room.gain[np.uint32(owners[cell])] += power * change
    for k in range(len(values)):
        gain = room.gain[k] - power * room.absent_rate[k] * (room.factor[k] - 1)
        if gain < -rng.standard_exponential() or values[k] * room.factor[k] < _LEAST:
            room.factor[k] = 1
        values[k] *= room.factor[k]
    for cell in range(len(owners)):
        room.rate[cell] *= room.factor[np.uint32(owners[cell])]
    for at in range(0, n_presences, WIDTH):
        store(room.log_found, at, log(one_minus_exp(load(room.rate, at))))


@inline
def _log_gamma_prior(shape: float, mean: float, count: int, sum_: float, log_sum: float) -> float:
    rate = shape / mean
    return count * (shape * math.log(rate) - math.lgamma(shape)) + shape * log_sum - rate * sum_


@inner
def _draw_shape(
    values: Floats, shape: float, mean: float, bounds: Doubles, rng: np.random.Generator
) -> float:
    sum_, log_sum, product = 0.0, 0.0, 1.0
    for k in range(len(values)):
        sum_ += values[k]
        product *= values[k]
        if k % 16 == 15:
            log_sum, product = log_sum + math.log(product), 1.0
    log_sum += math.log(product)
    proposed = shape * math.exp(rng.standard_normal() * 3 / math.sqrt(len(values)))
    gain = _log_gamma_prior(proposed, mean, len(values), sum_, log_sum)
    gain -= _log_gamma_prior(shape, mean, len(values), sum_, log_sum)
    allowed = bounds[0] <= proposed <= bounds[1]
    return proposed if allowed and gain > -rng.standard_exponential() else shape


@inner
def _draw_priors(
    effort: Floats, commonness: Floats, spread: Doubles, bounds: Doubles, rng: np.random.Generator
) -> None:
    spread[EFFORT_SHAPE] = _draw_shape(effort, spread[EFFORT_SHAPE], 1.0, bounds[EFFORT_SHAPE], rng)
    shape, mean = spread[COMMONNESS_SHAPE], spread[MEAN_COMMONNESS]
    shape = _draw_shape(commonness, shape, mean, bounds[COMMONNESS_SHAPE], rng)
    least, most = bounds[MEAN_COMMONNESS, 0], bounds[MEAN_COMMONNESS, 1]
    spread[COMMONNESS_SHAPE] = shape
    mean = shape * commonness.sum() / rng.standard_gamma(shape * len(commonness))
    if least <= mean <= most:
        spread[MEAN_COMMONNESS] = mean
    # The likelihood sees only the products, so the two scales can trade freely along their ridge.
    shape = spread[EFFORT_SHAPE]
    factor = rng.standard_gamma(shape * len(effort)) / (shape * effort.sum())
    if least <= spread[MEAN_COMMONNESS] / factor <= most:
        spread[MEAN_COMMONNESS] /= factor
        for site in range(len(effort)):
            effort[site] *= factor
        for taxon in range(len(commonness)):
            commonness[taxon] /= factor


@inline
def _draw_stray_rate(
    table: Table, state: State, power: float, room: Exposure, rng: np.random.Generator
) -> float:
    """Update c, and return the log-likelihood."""
    c, n_presences = state.false_one_rate[0], table.cell_start[0, -1]
    _expose_taxa(table, state, room)
    absent = room.absent_rate[: table.found.shape[1]].sum()
    everything = room.running[len(state.order)] * state.commonness.sum()
    absent_dead = c * (everything - absent) / (1 - c)
    strays = 0.0
    for cell in range(len(table.cell_site)):
        absent -= room.rate[cell]
        absent_dead -= room.rate[cell] * (1 - room.alive[cell])
        strays += (cell < n_presences) * (1 - room.alive[cell])
    factor = math.exp(rng.standard_normal() * 2 / math.sqrt(1 + power * strays))
    now, proposed = doubles(0), doubles(0)
    for at in range(0, n_presences, WIDTH):
        real, log_found = counting() + at < n_presences, load(room.log_found, at)
        changed = log(one_minus_exp(load(room.rate, at) * factor))
        now += doubles(where(real, log_found, 0))
        proposed += doubles(where(real, where(load(room.alive, at) > 0, log_found, changed), 0))
    log_likelihood = total(now) - absent
    gain = total(proposed) - total(now) - absent_dead * (factor - 1)
    low, high = table.false_one_bounds
    if low <= c * factor <= high and power * gain > -rng.standard_exponential():
        state.false_one_rate[: table.found.shape[1]] = c * factor
        log_likelihood += gain
    return log_likelihood
