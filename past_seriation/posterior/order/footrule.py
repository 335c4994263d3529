"""How far apart two orders are: the places that a site moves on average (Halekoh & Vach, 3.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import kernel
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled

#: Draws are thinned to this many, and further until draws² × sites is within the work.
_MOST_DRAWS = 3000
_MOST_WORK = 2.2e9


@dataclass(frozen=True, eq=False, kw_only=True)
class ThinnedDraws:
    """An even spread of a run's draws, with the distances between them."""

    #: Draw × site, chain after chain.
    rank: NDArray[np.integer]
    #: The same, less the middle position.
    centred: NDArray[np.float32]
    #: Draw × draw.
    distance: NDArray[np.float32]
    directed: bool
    #: One in this many of each chain's draws is here.
    step: int


def is_directed(ordering: Ordering) -> bool:
    """Whether an order differs from its reverse, as it does under constraints and in sections."""
    return ordering.direction in (Direction.CONSTRAINTS, Direction.SECTIONS)


def footrule(
    rank: NDArray[np.number], other: NDArray[np.number], *, directed: bool = False
) -> NDArray[np.float64]:
    """The distance from each order (… × site) to the other, or to its reverse if that is nearer."""
    other = np.asarray(other, np.float32)
    forward = np.abs(rank - other).mean(axis=-1, dtype=np.float64)
    if directed:
        return forward
    return np.minimum(forward, footrule(rank, other.shape[-1] - 1 - other, directed=True))


def turned_towards(rank: NDArray[np.number], reference: NDArray[np.number]) -> NDArray:
    """Each order (… × site), reversed if that brings it nearer to the reference."""
    reverse = footrule(rank, reference) < footrule(rank, reference, directed=True)
    return np.where(reverse[..., None], rank.shape[-1] - 1 - rank, rank)


@kernel
def _distances(centred: NDArray[np.float32], directed: bool) -> NDArray[np.float32]:
    n_draws, n_sites = centred.shape
    distance = np.zeros((n_draws, n_draws), np.float32)
    for i in range(n_draws):
        for j in range(i):
            forward = backward = np.float32(0)
            for site in range(n_sites):
                forward += abs(centred[i, site] - centred[j, site])
                backward += abs(centred[i, site] + centred[j, site])
            total = forward if directed else min(forward, backward)
            distance[i, j] = distance[j, i] = total / n_sites
    return distance


@derived
def thinned(ordering: Ordering) -> ThinnedDraws:
    rank = ordering.draws.rank
    n_chains, n_draws, n_sites = rank.shape
    most = min(_MOST_DRAWS, int(np.sqrt(_MOST_WORK / n_sites)))
    step = -(-n_draws // max(1, most // n_chains))
    some = pooled(rank[:, ::step])
    centred = np.ascontiguousarray(some, np.float32) - np.float32((n_sites - 1) / 2)
    directed = is_directed(ordering)
    distance = _distances(centred, directed)
    return ThinnedDraws(rank=some, centred=centred, distance=distance, directed=directed, step=step)
