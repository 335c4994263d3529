"""Uneven sampling: a long step in each taxon's commonness, with its range summed out.

A taxon may be common in a short range, with some strays, or rare in a long one. While its range
is held, its commonness cannot pass from the one to the other.
"""

import math

import numpy as np

from past_seriation.compiled.jit import inner
from past_seriation.compiled.lane_math import log, one_minus_exp
from past_seriation.compiled.lanes import WIDTH, load, store
from past_seriation.models.ranges.kernels.effort import LEAST, EffortWorkspace
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.hyperparameters import COMMONNESS_SHAPE, MEAN_COMMONNESS
from past_seriation.models.ranges.kernels.limits import LimitWorkspace, draw_ranges
from past_seriation.models.ranges.kernels.ratios import Ratios
from past_seriation.models.ranges.kernels.state import RangeState, RangeTable, cell_at

#: The standard deviation of the step in log commonness.
_STEP = 1.2


@inner
def leap_commonness(
    table: RangeTable,
    state: RangeState,
    power: float,
    ratios: Ratios,
    endings: LimitWorkspace,
    work: EffortWorkspace,
    rng: np.random.Generator,
) -> None:
    """A Metropolis step for every taxon. The ranges and `ratios` must be made afresh after it."""
    n_taxa, shape = table.found.shape[1], state.hyperparameters[COMMONNESS_SHAPE]
    prior_rate = shape / state.hyperparameters[MEAN_COMMONNESS]
    for taxon in range(n_taxa):
        work.factor[taxon], work.log_odds[taxon] = state.commonness[taxon], 0
    for sign in range(-1, 2, 2):
        fill_ratios(table, state, power, ratios, work)
        draw_ranges(table, ratios, state, endings, rng)
        _add_fit_if_dead(table, state, sign * power, work)
        for taxon in range(n_taxa):
            value = np.float64(state.commonness[taxon])
            log_prior = shape * math.log(value) - prior_rate * value
            work.log_odds[taxon] += sign * (log_prior + endings.log_weight[taxon])
            if sign < 0:
                proposed = value * math.exp(_STEP * rng.standard_normal())
                state.commonness[taxon] = proposed if proposed > LEAST else value
            elif not work.log_odds[taxon] > -rng.standard_exponential():
                state.commonness[taxon] = work.factor[taxon]


@inner
def _add_fit_if_dead(
    table: RangeTable, state: RangeState, weight: float, work: EffortWorkspace
) -> None:
    """Add to `log_odds` this multiple of each taxon's log-likelihood with an empty range."""
    c, n_presences = state.false_one_rate[0], table.cell_start[0, -1]
    effort = 0.0
    for site in range(len(state.effort)):
        effort += state.effort[site]
    for taxon in range(table.found.shape[1]):
        work.log_odds[taxon] -= weight * c * effort * state.commonness[taxon]
    for cell in range(len(table.cell_site)):
        row, column = cell_at(table, cell)
        work.rate[cell] = c * state.effort[row] * state.commonness[column]
    for at in range(0, n_presences, WIDTH):
        store(work.log_found, at, log(one_minus_exp(load(work.rate, at))))
    for cell in range(len(table.cell_site)):
        found = work.log_found[cell] if cell < n_presences else 0
        work.log_odds[np.uint32(table.cell_taxon[cell])] += weight * (work.rate[cell] + found)
