"""Curves and their likelihood, P(found) = richness × incidence, 16 cells at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lane_math import log
from past_seriation.compiled.lanes import WIDTH, Lanes, counting, floats, load, store, total, where
from past_seriation.models.unimodal.state import (
    EARLY,
    LATE,
    CurveState,
    CurveTable,
    UnimodalCurve,
    curve_of,
    ramp_index,
)

#: Cells multiplied together before a logarithm is taken: eight to a lane. A product begins at the
#: top of float32's range, so that all of the range holds them.
_BATCH = 8 * WIDTH
_SCALE = 120
_HUGE, _TINY = 2.0**_SCALE, 1e-37


class _ScaledRamps(NamedTuple):
    """A curve as `_values` reads it: each side is a stretch of the ramps' row, times a scale."""

    first: int
    peak: int
    last: int
    early_scale: float
    late_scale: float
    early_floor: float
    late_floor: float


@inline
def _scaled_ramps(
    ramp: NDArray[np.float32], floor: NDArray[np.float32], curve: UnimodalCurve
) -> _ScaledRamps:
    """Scale each side by height / S[its length], so that both reach the height at the peak.

    `ramp` and `floor` are one taxon's rows of `CurveState.ramps` and `CurveState.floor`.
    """
    first, peak, last, height = curve
    early = height / ramp[ramp_index(len(ramp), EARLY, peak - first)]
    late = height / ramp[ramp_index(len(ramp), LATE, last - peak)]
    early_floor = early * ramp[ramp_index(len(ramp), EARLY, 0)] * floor[EARLY]
    late_floor = late * ramp[ramp_index(len(ramp), LATE, 0)] * floor[LATE]
    return _ScaledRamps(first, peak, last, early, late, early_floor, late_floor)


@inline
def _values(ramp: NDArray[np.float32], shape: _ScaledRamps, start: int) -> Lanes:
    """The incidence at the 16 positions from `start` on.

    An index is clipped to the row only when no lane uses what is loaded there.
    """
    at, end = counting() + start, len(ramp) - WIDTH
    rising = load(ramp, max(0, ramp_index(len(ramp), EARLY, start - shape.first)))
    falling = load(ramp, min(end, ramp_index(len(ramp), LATE, shape.last - start)))
    early = where(at < shape.first, shape.early_floor, rising * shape.early_scale)
    late = where(at > shape.last, shape.late_floor, falling * shape.late_scale)
    return where(at <= shape.peak, early, late)


@inline
def _chance(slope: Lanes, incidence: Lanes) -> Lanes:
    """P(what was seen) in 16 cells: p if present, 1 − p if absent, and 1 if missing.

    p is richness × incidence. `slope` is +richness, −richness or 0 in those three cases.
    """
    return where(slope > 0, floats(0), 1) + slope * incidence


@inline
def taxon_log_likelihood(
    state: CurveState, table: CurveTable, taxon: int, curve: UnimodalCurve
) -> float:
    """Σ over positions of log P(what was seen), for one taxon with this curve.

    It reads `table.slope`, as `prepare_taxa` leaves it.
    """
    ramp, slope = state.ramps[taxon], table.slope[taxon]
    shape = _scaled_ramps(ramp, state.floor[taxon], curve)
    logs = floats(0)
    for batch in range(0, len(slope), _BATCH):
        product = floats(_HUGE)
        for start in range(batch, min(batch + _BATCH, len(slope)), WIDTH):
            product *= _chance(load(slope, start), _values(ramp, shape, start))
        logs += log(max(product, _TINY), _SCALE)
    return np.float64(total(logs))


@inline
def site_log_likelihood(table: CurveTable, site: int, richness: float, position: int) -> float:
    """Σ over taxa of log P(what was seen), for one site with this richness and position.

    It reads `table.incidence`, as `prepare_sites` leaves it.
    """
    sign, incidence = table.sign[site], table.incidence[position]
    logs = floats(0)
    for batch in range(0, len(sign), _BATCH):
        product = floats(_HUGE)
        for start in range(batch, min(batch + _BATCH, len(sign)), WIDTH):
            product *= _chance(load(sign, start) * richness, load(incidence, start))
        logs += log(max(product, _TINY), _SCALE)
    return np.float64(total(logs))


@inner
def prepare_sites(state: CurveState, table: CurveTable) -> None:
    """Fill `incidence` and `site_log_likelihood` for the moves of sites. It overwrites `slope`."""
    n_sites, n_taxa = len(state.rank), len(state.height)
    for taxon in range(n_taxa):
        ramp, row = state.ramps[taxon], table.slope[taxon]
        shape = _scaled_ramps(ramp, state.floor[taxon], curve_of(state, taxon))
        for start in range(0, n_sites, WIDTH):
            # The padding stays 0, which as a slope is a missing cell.
            store(row, start, where(counting() + start < n_sites, _values(ramp, shape, start), 0))
    # Transposing a strip at a time keeps a large table within the cache.
    for strip in range(0, n_taxa, WIDTH):
        for position in range(n_sites):
            for taxon in range(strip, min(strip + WIDTH, n_taxa)):
                table.incidence[position, np.uintp(taxon)] = table.slope[np.uintp(taxon), position]
    for site in range(n_sites):
        table.site_log_likelihood[site] = site_log_likelihood(
            table, site, state.richness[site], state.rank[site]
        )


@inner
def prepare_taxa(state: CurveState, table: CurveTable) -> None:
    """Fill `slope` and `taxon_log_likelihood` for the moves of curves."""
    n_sites, n_taxa = len(state.rank), len(state.height)
    for strip in range(0, n_taxa, WIDTH):
        for position in range(n_sites):
            site = state.order[position]
            sign, richness = table.sign[site], state.richness[site]
            for taxon in range(strip, min(strip + WIDTH, n_taxa)):
                table.slope[np.uintp(taxon), position] = sign[np.uintp(taxon)] * richness
    for taxon in range(n_taxa):
        table.taxon_log_likelihood[taxon] = taxon_log_likelihood(
            state, table, taxon, curve_of(state, taxon)
        )
