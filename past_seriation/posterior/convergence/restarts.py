"""Whether the short chains of pooled draws move at all, and whether they have settled.

Chains that all begin afresh from the same kinds of start agree with each other even if they never
move, so R-hat cannot tell. Compare Margossian and others (2024), on nested R-hat.
"""

from typing import NamedTuple

import numpy as np

from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import FindsOrder, Restarts

#: At least this share of the variance of the ranks must lie between the draws of one start.
LEAST_MOVEMENT = 0.02
#: Prolonging a start may shift the sites by at most this many standard deviations of their ranks.
MOST_DRIFT = 0.4
#: With fewer prolonged starts, a shift cannot be told from chance.
FEWEST_PROLONGED = 4


class Settling(NamedTuple):
    starts: int
    prolonged: int
    movement: float
    #: The root mean square over the sites, with what chance adds taken out.
    drift: float

    @property
    def is_frozen(self) -> bool:
        return self.movement < LEAST_MOVEMENT

    @property
    def is_drifting(self) -> bool:
        return self.drift > MOST_DRIFT


@derived
def settling(ordering: Ordering) -> Settling:
    """Of the chains' own ranks, before any dates led them."""
    restarts = ordering.part(Restarts)
    rank = pooled((ordering.get(FindsOrder) or ordering.draws).rank).astype(np.float32)
    # A site that the finds pin to one place need not move, nor does a shift of one place matter.
    variance = float(rank.var(axis=0).mean())
    is_first = pooled(np.diff(restarts.start, prepend=-1) != 0)
    steps = np.diff(rank, axis=0)[~is_first[1:]]
    within = float(np.square(steps).mean() / 2) if len(steps) else variance
    edges, shifts = np.flatnonzero(is_first)[1:], []
    is_late = np.split(pooled(restarts.prolonged) > 0, edges)
    for own, late in zip(np.split(rank, edges), is_late, strict=True):
        if late.any() and not late.all():
            shifts.append(own[late].mean(axis=0) - own[~late].mean(axis=0))
    squared = 0.0
    if len(shifts) >= FEWEST_PROLONGED:
        by_chance = np.var(shifts, axis=0, ddof=1) / len(shifts)
        squared = float((np.mean(shifts, axis=0) ** 2 - by_chance).mean())
    return Settling(
        starts=int(is_first.sum()),
        prolonged=len(shifts),
        movement=within / variance if variance else 1.0,
        drift=(max(squared, 0) / (variance + 1)) ** 0.5,
    )
