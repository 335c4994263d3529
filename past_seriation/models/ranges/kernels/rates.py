"""The paper's false-one rate c and false-zero rate d, shared or one of each per taxon."""

import math

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.models.ranges.kernels.ratios import Ratios
from past_seriation.models.ranges.kernels.state import (
    ErrorModel,
    Integers,
    RangeState,
    RangeTable,
    cell_at,
    is_alive,
)


@inner
def draw_rate(
    errors: float, correct: float, bounds: tuple[float, float], rng: np.random.Generator
) -> float:
    """An exact draw from Beta(errors, correct + 1) within the bounds; `errors` may be 0.

    The log density is concave in log rate. So it lies below its peak near the mode, and further
    out below the line from the peak through any nearer point. That envelope fits closely even
    where nearly all of the Beta lies outside the bounds.
    """
    low, high = math.log(bounds[0]), math.log(bounds[1])
    mode = min(max(errors / max(errors + correct, 1e-300), bounds[0]), bounds[1])
    odds = mode / (1 - mode)
    reach = 1 / (abs(errors - correct * odds) + math.sqrt(correct * odds / (1 - mode)) + 1e-9)
    centre = math.log(mode)
    peak = _log_density(centre, errors, correct)
    left, right = max(low, centre - reach), min(high, centre + reach)
    left_drop = peak - _log_density(left, errors, correct)
    right_drop = peak - _log_density(right, errors, correct)
    left_tail = reach * math.exp(-left_drop) / left_drop if left > low else 0.0
    right_tail = reach * math.exp(-right_drop) / right_drop if right < high else 0.0
    while True:
        along = rng.random() * (left_tail + right - left + right_tail) - left_tail
        x, drop = left + along, 0.0
        if x < left:
            drop = left_drop + rng.standard_exponential()
            x = centre - reach * drop / left_drop
        elif x > right:
            drop = right_drop + rng.standard_exponential()
            x = centre + reach * drop / right_drop
        inside = low <= x <= high
        if inside and rng.random() < math.exp(_log_density(x, errors, correct) - peak + drop):
            return math.exp(x)


@inline
def _log_density(log_rate: float, errors: float, correct: float) -> float:
    """errors · log(rate) + correct · log(1 − rate): the log posterior of log(rate)."""
    return errors * log_rate + correct * math.log1p(-math.exp(log_rate))


@inner
def count_alive_cells(table: RangeTable, state: RangeState, alive_cells: Integers) -> None:
    """Per taxon, how many of its presences (row 0) and missing cells (row 1) are in its range."""
    alive_cells[:] = 0
    for kind in range(2):
        for cell in range(table.cell_start[kind, 0], table.cell_start[kind, -1]):
            site, taxon = cell_at(table, cell)
            alive_cells[kind, taxon] += is_alive(state, site, taxon)


@inline
def outcomes(
    table: RangeTable, state: RangeState, alive_cells: Integers, first: int, stop: int
) -> tuple[int, int, int, int]:
    """False ones, true zeros, false zeros and true ones of the taxa first … stop − 1."""
    ones = true_ones = alive = known = 0
    for taxon in range(first, stop):
        ones += table.taxon_cells[0, taxon]
        true_ones += alive_cells[0, taxon]
        alive += state.extinction[taxon] - state.origination[taxon] - alive_cells[1, taxon]
        known += len(table.found) - table.taxon_cells[1, taxon]
    return ones - true_ones, known - alive - (ones - true_ones), alive - true_ones, true_ones


@inline
def log_likelihood_of(counts: tuple[int, int, int, int], c: float, d: float) -> float:
    """The paper's equation 6, from the counts that `outcomes` gives.

    false ones · log c + true zeros · log(1 − c) + false zeros · log d + true ones · log(1 − d)
    """
    false_ones, true_zeros, false_zeros, true_ones = counts
    dead = false_ones * math.log(c) + true_zeros * math.log1p(-c)
    return dead + false_zeros * math.log(d) + true_ones * math.log1p(-d)


@inline
def taxa_per_rate(table: RangeTable) -> int:
    """How many consecutive taxa share one c and d."""
    return table.found.shape[1] if table.error_model == ErrorModel.SHARED else 1


@inner
def draw_rates(
    table: RangeTable,
    state: RangeState,
    power: float,
    alive_cells: Integers,
    rng: np.random.Generator,
) -> float:
    """A Gibbs step for c and d. Returns the untempered log-likelihood.

    Within their bounds, c ~ Beta(power · false ones, power · true zeros + 1) and d ~ Beta(power ·
    false zeros, power · true ones + 1). `alive_cells` is overwritten, as in `count_alive_cells`.
    """
    count_alive_cells(table, state, alive_cells)
    log_likelihood, step = 0.0, taxa_per_rate(table)
    for first in range(0, table.found.shape[1], step):
        counts = outcomes(table, state, alive_cells, first, first + step)
        c = draw_rate(power * counts[0], power * counts[1], table.false_one_bounds, rng)
        d = draw_rate(power * counts[2], power * counts[3], table.false_zero_bounds, rng)
        state.false_one_rate[first : first + step] = c
        state.false_zero_rate[first : first + step] = d
        log_likelihood += log_likelihood_of(counts, c, d)
    return log_likelihood


@inner
def log_ratios_of_rates(table: RangeTable, state: RangeState, ratios: Ratios) -> None:
    """Untempered logs of d / (1 − c) for an absence, and (1 − d) / c for a presence.

    `present` is left holding logs too, for `fill_ratios` to finish.
    """
    step = taxa_per_rate(table)
    for first in range(0, table.found.shape[1], step):
        c, d = state.false_one_rate[first], state.false_zero_rate[first]
        ratios.present[first : first + step] = math.log((1 - d) / c)
        ratios.taxon_factor[first : first + step] = math.log((1 - c) / d)
    ratios.present[table.found.shape[1] :] = 0
    for cell in range(table.cell_start[0, -1]):
        ratios.cell_log[cell] = ratios.present[np.uint32(table.cell_taxon[cell])]
    ratios.site_factor[:] = 1
