"""The direction of time, which the finds alone cannot give (Halekoh & Vach, 3.3)."""

from dataclasses import replace
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.dates.checks import dates_differ
from past_seriation.data.occurrences import Occurrences
from past_seriation.sampling.draws import Draws, combined, pooled

_REFERENCE_CANDIDATES = 64
#: An order follows the levels if it correlates with them this well, and by so many standard errors.
_FOLLOWS, _CLEARLY = 0.5, 2.5


class Direction(StrEnum):
    """What decided which end is the old one."""

    CONSTRAINTS = "constraints"
    AGES = "ages"
    #: The sheet's own order was kept, so its first row is the oldest.
    SHEET = "sheet"
    #: In measured sections, higher is younger.
    SECTIONS = "sections"
    #: Nothing else decided, and the order clearly follows the Height or Depth.
    LEVELS = "heights or depths"
    #: The user named sites at the old end.
    OLD_END = "old end"
    ARBITRARY = "arbitrary"


def mirrored(draws: Draws, which: NDArray[np.bool_] | bool = True) -> Draws:
    """The draws with time reversed in those that `which` (chain × draw) marks."""
    n_sites = draws.rank.shape[2]
    flip = np.broadcast_to(which, draws.rank.shape[:2])

    def pick(new: NDArray[Any], old: NDArray[Any]) -> NDArray[Any]:
        trailing = tuple(range(2, old.ndim))
        return old if new is old else np.where(np.expand_dims(flip, trailing), new, old)

    parts = tuple(part.mirrored(n_sites) for part in draws.parts)
    return combined(pick, replace(draws, rank=n_sites - 1 - draws.rank, parts=parts), draws)


def lead_over_mirror(rank: NDArray[Any], reference: NDArray[Any]) -> NDArray[np.float64]:
    """How much nearer, by the footrule, each order is to the reference than its reverse is."""
    mirror = len(reference) - 1 - reference
    return np.abs(rank - mirror).mean(axis=-1) - np.abs(rank - reference).mean(axis=-1)


def central_order(rank: NDArray[np.integer]) -> NDArray[np.integer]:
    """Of a spread of the draws (draw × site), the one nearest to the rest in either direction."""
    some = rank[:: max(1, len(rank) // _REFERENCE_CANDIDATES)]
    distance = np.abs(some[:, None] - some).mean(axis=2)
    reversed_distance = np.abs(some[:, None] - (rank.shape[1] - 1 - some)).mean(axis=2)
    return some[np.minimum(distance, reversed_distance).sum(axis=1).argmin()]


def aligned(draws: Draws, reference: NDArray[Any] | None = None) -> Draws:
    """Every draw turned to the direction nearer to the reference, by default a central draw."""
    if reference is None:
        reference = central_order(pooled(draws.rank))
    return mirrored(draws, lead_over_mirror(draws.rank, reference) < 0)


def directed(draws: Draws, data: Occurrences) -> tuple[Draws, Direction]:
    """A sampler's draws in one direction. Any constraints have fixed it already."""
    return (draws, Direction.CONSTRAINTS) if len(data.precedes) else by_ages(aligned(draws), data)


def by_constraints(draws: Draws, data: Occurrences) -> tuple[Draws, Direction]:
    """An order that ignored the constraints, turned to suit them, or else the ages."""
    older, younger = draws.rank[0, 0][data.precedes.T].astype(np.int64)
    lead = np.sign(younger - older).sum() or (younger - older).sum()
    return (mirrored(draws, lead < 0), Direction.CONSTRAINTS) if lead else by_ages(draws, data)


def by_ages(draws: Draws, data: Occurrences) -> tuple[Draws, Direction]:
    """Aligned draws, turned as a whole so that the dated sites run from old to young.

    Without dates, heights or depths may serve.
    """
    age = data.best_age
    dated = ~np.isnan(age)
    if not dates_differ(data):
        return _by_levels(draws, data)
    rank = draws.rank.mean(axis=(0, 1))[dated]
    age_rises = np.cov(rank, np.searchsorted(np.sort(age[dated]), age[dated]))[0, 1] > 0
    return mirrored(draws, bool(age_rises) == data.larger_is_older), Direction.AGES


def _by_levels(draws: Draws, data: Occurrences) -> tuple[Draws, Direction]:
    if data.level is None or (count := np.count_nonzero(data.level)) < 2:
        return draws, Direction.ARBITRARY
    rank = draws.rank.mean(axis=(0, 1))[data.level != 0]
    agreement = np.corrcoef(rank, data.level[data.level != 0])[0, 1] if rank.std() else 0.0
    if abs(agreement) < max(_FOLLOWS, _CLEARLY / np.sqrt(count)):
        return draws, Direction.ARBITRARY
    return mirrored(draws, bool(agreement < 0)), Direction.LEVELS
