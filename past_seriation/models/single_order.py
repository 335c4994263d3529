"""The result of a method that gives one order of the sites and no measure of doubt."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.parts import Part
from past_seriation.posterior.order.direction import Direction, by_constraints
from past_seriation.posterior.ordering import Items, Ordering
from past_seriation.sampling.draws import Draws
from past_seriation.sampling.parts import Ranges
from past_seriation.settings import Settings


def single_order(
    data: Occurrences,
    settings: Settings,
    rank: NDArray[np.intp],
    *parts: Part,
    keeps_sheet_order: bool = False,
) -> Ordering:
    """One chain of one draw, turned to suit the constraints or the ages. It has `Ranges`."""
    draws = Draws(rank=rank.astype(np.int32)[None, None], parts=(_ranges(data, rank),))
    direction = Direction.SHEET
    if not keeps_sheet_order:
        draws, direction = by_constraints(draws, data)
    return Ordering(
        items=Items.sites_of(data),
        settings=settings,
        draws=draws,
        direction=direction,
        parts=(data, *parts),
    )


def _ranges(data: Occurrences, rank: NDArray[np.intp]) -> Ranges:
    """Each taxon's range runs from its first find to its last."""
    taxon, site = np.nonzero(data.found.T == PRESENT)
    finds = np.bincount(taxon, minlength=len(data.taxa))
    places, starts = rank[site], (finds.cumsum() - finds)[finds > 0]
    (origination, extinction), centre = np.zeros((2, len(finds)), np.int32), np.zeros(len(finds))
    origination[finds > 0] = np.minimum.reduceat(places, starts)
    extinction[finds > 0] = np.maximum.reduceat(places, starts) + 1
    centre[finds > 0] = np.add.reduceat(places, starts) / finds[finds > 0]
    return Ranges(
        origination=origination[None, None],
        extinction=extinction[None, None],
        positions={"centre": centre[None, None]},
    )
