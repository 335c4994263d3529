"""The unknowns of one chain, their priors, and the workspace of its kernels.

The time axis runs from 0, the oldest, to 1, and is cut into G equal cells. N is the number of
sites, M of taxa and P of provinces.
"""

import math
from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline
from past_seriation.compiled.references import by_reference
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices, Singles, int64

#: The places in `TimelineState.shared`. Each holds a logarithm. STRAYS, CLUMPING and WIDTH are
#: those of the median taxon. For each plain int, numba would compile a function anew.
STRAYS, SQUARENESS, CLUMPING, WIDTH, WIDTH_SPREAD = map(int64, range(5))
EFFORT_SHAPE, COMMONNESS_SHAPE, COMMONNESS_RATE, FACTOR_SHAPE = map(int64, range(5, 9))


class LogUniform(NamedTuple):
    """A prior that is even in the logarithm, and the value at which a chain starts."""

    lowest: float
    highest: float
    first: float


#: The table of priors in docs/timeline.md gives these bounds.
PRIORS = {
    STRAYS: LogUniform(lowest=0.0002, highest=0.1, first=0.01),
    SQUARENESS: LogUniform(lowest=1.5, highest=8.0, first=2.5),
    CLUMPING: LogUniform(lowest=0.02, highest=12.0, first=1.0),
    WIDTH: LogUniform(lowest=0.01, highest=1.0, first=0.2),
    WIDTH_SPREAD: LogUniform(lowest=0.25, highest=1.5, first=0.5),
    EFFORT_SHAPE: LogUniform(lowest=0.5, highest=50.0, first=2.0),
    COMMONNESS_SHAPE: LogUniform(lowest=0.2, highest=50.0, first=1.0),
    COMMONNESS_RATE: LogUniform(lowest=1e-4, highest=1e3, first=1.0),
    FACTOR_SHAPE: LogUniform(lowest=0.2, highest=50.0, first=2.0),
}
# Kernels can index a tuple of numbers, but not a dictionary.
LOWEST = tuple(math.log(PRIORS[place].lowest) for place in sorted(PRIORS))
HIGHEST = tuple(math.log(PRIORS[place].highest) for place in sorted(PRIORS))
_FIRST = tuple(math.log(PRIORS[place].first) for place in sorted(PRIORS))
#: A taxon's centre may lie this far beyond either end of the axis.
OVERHANG = 0.15
#: The standard deviations of log c and log L among taxa, and of log L among sites.
STRAYS_SD, TAXON_CLUMPING_SD, SITE_CLUMPING_SD = 1.5, 0.6, 0.4


@inline
def within_prior(which: int, value: float) -> bool:
    return LOWEST[which] < value < HIGHEST[which]


@by_reference
class TimelineState(NamedTuple):
    #: Per site: its time in cells, from 0 to G; its effort g; its province.
    place: Doubles
    effort: Doubles
    province: Indices
    #: Per taxon: μ and log σ on the axis, log c, and its commonness p.
    centre: Doubles
    log_width: Doubles
    log_strays: Doubles
    commonness: Doubles
    #: A cell's log L is the sum of its site's and its taxon's.
    site_clumping: Doubles
    taxon_clumping: Doubles
    #: M × P: how much commoner the taxon is in the province.
    factor: Doubles
    #: Per taxon, the power of its finds in the sites' likelihood. All 1 gives the plain posterior.
    weight: Doubles
    #: Per find, the number of clumps z in which it arrived.
    clumps: Indices
    shared: Doubles


@by_reference
class CurveWorkspace(NamedTuple):
    #: M × G: each taxon's f and log f. They always match the state.
    curve: Singles
    log_curve: Singles
    #: M × G: each taxon's clumps, and the effort spent on it, per cell.
    clumps: Singles
    exposure: Singles
    #: M × P: log of `TimelineState.factor`.
    log_factor: Doubles
    #: M × P: the clumps of each taxon in each province, and the effort that they came from.
    province_clumps: Doubles
    province_exposure: Doubles
    #: P × G: effort per cell; Σ weight · p · factor · f; log(effort's rate + that).
    effort: Doubles
    expected: Doubles
    log_expected: Singles
    #: P × G: one site's chances.
    chance: Singles
    #: 2 × G: a proposed f and log f, or other passing values.
    spare: Singles
    #: Per find: its λ and its L.
    rate: Doubles
    clumping: Doubles
    #: Per taxon, its log likelihood.
    fit: Doubles


def new_state(n_sites: int, n_taxa: int, n_provinces: int, n_finds: int) -> TimelineState:
    return TimelineState(
        place=np.zeros(n_sites),
        effort=np.ones(n_sites),
        province=np.zeros(n_sites, np.int32),
        centre=np.full(n_taxa, 0.5),
        log_width=np.full(n_taxa, _FIRST[WIDTH]),
        log_strays=np.full(n_taxa, _FIRST[STRAYS]),
        site_clumping=np.zeros(n_sites),
        taxon_clumping=np.full(n_taxa, _FIRST[CLUMPING]),
        commonness=np.ones(n_taxa),
        factor=np.ones((n_taxa, n_provinces)),
        weight=np.ones(n_taxa),
        clumps=np.ones(n_finds, np.int32),
        shared=np.array(_FIRST),
    )


def new_workspace(n_taxa: int, n_provinces: int, n_finds: int, n_cells: int) -> CurveWorkspace:
    def singles(rows: int) -> Singles:
        return np.zeros((rows, n_cells), np.float32)

    return CurveWorkspace(
        curve=singles(n_taxa),
        log_curve=singles(n_taxa),
        clumps=singles(n_taxa),
        exposure=singles(n_taxa),
        log_factor=np.zeros((n_taxa, n_provinces)),
        province_clumps=np.zeros((n_taxa, n_provinces)),
        province_exposure=np.zeros((n_taxa, n_provinces)),
        effort=np.zeros((n_provinces, n_cells)),
        expected=np.zeros((n_provinces, n_cells)),
        log_expected=singles(n_provinces),
        chance=singles(n_provinces),
        spare=singles(2),
        rate=np.zeros(n_finds),
        clumping=np.zeros(n_finds),
        fit=np.zeros(n_taxa),
    )
