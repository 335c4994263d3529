"""The arrays that the kernels work on. Those along taxa or cells are padded to whole vectors.

There are N sites and M taxa. Positions run from 0, the oldest, to N − 1, and gap g lies just before
position g. A range's limits are gaps: a taxon is alive at origination ≤ position < extinction.
"""

import math
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline
from past_seriation.compiled.lanes import WIDTH
from past_seriation.compiled.order import PrecedenceLists, precedence
from past_seriation.compiled.references import by_reference
from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings

Integers = NDArray[np.int32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
#: In hot loops an index is unsigned, which spares numba's check for a negative one.
Index = int | np.uint32

#: Uneven sampling: bounds of the log-uniform priors on its two shapes and the mean commonness.
SHAPE_BOUNDS, MEAN_BOUNDS = (0.5, 50.0), (0.02, 5.0)
HYPERPRIOR_BOUNDS = np.array([SHAPE_BOUNDS, SHAPE_BOUNDS, MEAN_BOUNDS])

_CACHE_LINE = 64


class ErrorModel(IntEnum):
    """What the chances of a false one and a false zero depend on."""

    SHARED = 0
    PER_TAXON = 1
    UNEVEN = 2


def error_model_of(settings: Settings) -> ErrorModel:
    if settings.model == "uneven":
        return ErrorModel.UNEVEN
    return ErrorModel.PER_TAXON if settings.per_taxon_rates else ErrorModel.SHARED


@by_reference
class RangeTable(NamedTuple):
    """The data and the prior. Most cells are absences, so only the others are listed."""

    #: Site × taxon: 1 present, 0 absent, −1 missing.
    found: NDArray[np.int8]
    #: The presences, site by site, then the missing cells, site by site.
    cell_site: Integers
    cell_taxon: Integers
    #: 2 × (N + 1): where each site's presences begin in that list, and where its missing cells do.
    cell_start: Integers
    #: 2 × M: each taxon's number of presences and of missing cells.
    taxon_cells: Integers
    constraints: PrecedenceLists
    error_model: int
    false_one_bounds: tuple[float, float]
    false_zero_bounds: tuple[float, float]
    #: Hyperparameter × (least, most).
    hyperprior_bounds: Doubles


class RangeState(NamedTuple):
    """One replica's parameters. A chain holds all its replicas in one, along a leading axis."""

    #: The site at each position, and each site's position.
    order: Integers
    rank: Integers
    #: Per taxon, the limits of its range: the paper's a and b.
    origination: Integers
    extinction: Integers
    #: Per taxon, and all equal unless each has its own: the paper's c and d.
    false_one_rate: Doubles
    false_zero_rate: Doubles
    #: For uneven sampling only: per site, per taxon, and the three parameters of their priors.
    effort: Floats
    commonness: Floats
    hyperparameters: Doubles


def aligned(shape: tuple[int, ...], kind: type) -> NDArray[Any]:
    """Zeros that begin on a cache line, so that no vector straddles two. Both ends have slack."""
    size, step = math.prod(shape), np.dtype(kind).itemsize
    spare: NDArray[Any] = np.zeros(size + 3 * WIDTH, kind)
    first = WIDTH + -spare[WIDTH:].ctypes.data % _CACHE_LINE // step
    return spare[first : first + size].reshape(shape)


def table_of(problem: Problem, settings: Settings) -> RangeTable:
    """The problem and the prior, laid out for the kernels."""
    found = problem.found
    sites, taxa = np.hstack([np.nonzero(found == kind) for kind in (PRESENT, MISSING)])
    per_site = np.array([(found == kind).sum(axis=1) for kind in (PRESENT, MISSING)])
    ends = per_site.cumsum().reshape(per_site.shape)
    return RangeTable(
        found=np.ascontiguousarray(found),
        cell_site=sites.astype(np.int32),
        cell_taxon=taxa.astype(np.int32),
        cell_start=np.column_stack([ends[:, 0] - per_site[:, 0], ends]).astype(np.int32),
        taxon_cells=np.array([(found == k).sum(axis=0) for k in (PRESENT, MISSING)], np.int32),
        constraints=precedence(problem.precedes, len(found)),
        error_model=int(error_model_of(settings)),
        false_one_bounds=settings.false_one_bounds,
        false_zero_bounds=settings.false_zero_bounds,
        hyperprior_bounds=HYPERPRIOR_BOUNDS,
    )


def states_at(orders: NDArray[np.integer], table: RangeTable) -> RangeState:
    """A replica for each order, with the paper's starting rates and every range empty."""
    n_replicas, n_sites = orders.shape
    n_taxa = table.found.shape[1]

    def per_taxon(value: float, kind: type) -> NDArray:
        return np.pad(np.full((n_replicas, n_taxa), value, kind), ((0, 0), (0, -n_taxa % WIDTH)))

    states = RangeState(
        order=orders.astype(np.int32),
        rank=np.pad(np.argsort(orders), ((0, 0), (0, -n_sites % WIDTH))).astype(np.int32),
        origination=per_taxon(0, np.int32),
        extinction=per_taxon(0, np.int32),
        false_one_rate=per_taxon(np.clip(0.01, *table.false_one_bounds), np.float64),
        false_zero_rate=per_taxon(np.clip(0.3, *table.false_zero_bounds), np.float64),
        effort=np.ones((n_replicas, n_sites), np.float32),
        commonness=per_taxon(0.5, np.float32),
        hyperparameters=np.tile(np.clip([2, 2, 0.5], *table.hyperprior_bounds.T), (n_replicas, 1)),
    )
    return copied_replicas(states, np.arange(n_replicas))


def copied_replicas(states: RangeState, replicas: NDArray[np.integer]) -> RangeState:
    """Copies of these replicas, laid out for the kernels."""
    copies = RangeState(
        *(aligned((len(replicas), part.shape[1]), part.dtype.type) for part in states)
    )
    for name in RangeState._fields:
        getattr(copies, name)[:] = getattr(states, name)[replicas]
    return copies


@inline
def replica_of(states: RangeState, k: int) -> RangeState:
    """Views of replica k's row of each array."""
    return RangeState(
        states.order[k],
        states.rank[k],
        states.origination[k],
        states.extinction[k],
        states.false_one_rate[k],
        states.false_zero_rate[k],
        states.effort[k],
        states.commonness[k],
        states.hyperparameters[k],
    )


@inline
def cell_at(table: RangeTable, cell: int) -> tuple[Index, Index]:
    """A listed cell's site and taxon."""
    return np.uint32(table.cell_site[cell]), np.uint32(table.cell_taxon[cell])


@inline
def is_alive(state: RangeState, site: Index, taxon: Index) -> bool:
    """Whether origination ≤ the site's position < extinction."""
    position = state.rank[site]
    return (state.origination[taxon] <= position) & (position < state.extinction[taxon])


@inline
def rank_from_order(state: RangeState) -> None:
    """Set `rank` to the inverse of the permutation `order`."""
    for position in range(len(state.order)):
        state.rank[state.order[position]] = position
