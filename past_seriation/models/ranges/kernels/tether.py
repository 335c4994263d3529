"""A pull towards one order, the anchor, with which `weighing` measures the mass of a mode.

It multiplies the posterior by exp(−strength · K). K is Kendall's distance from the anchor: the
number of pairs of sites that the two orders put opposite ways round.
"""

from typing import NamedTuple

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.lanes import WIDTH, counting, floats, load, padded, store, total, where
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.state import Floats, Index, Integers, aligned


@by_reference
class Tether(NamedTuple):
    #: Per site, its position in the anchor.
    anchor: Floats
    #: That of the site just before each gap, laid out as in `Gaps`.
    along: Floats


def tether_for(n_sites: int) -> Tether:
    return Tether(*(aligned((padded(n_sites + 2),), np.float32) for _ in range(2)))


@inner
def distance_from_anchor(tether: Tether, order: Integers) -> float:
    """Kendall's distance of this order from the anchor. It overwrites `tether.along`."""
    distance = 0.0
    for position in range(len(order)):
        own = tether.along[position + 1] = tether.anchor[order[position]]
        later = floats(0)
        for at in range(0, position, WIDTH):
            is_later = (counting() + at < position) & (load(tether.along, at + 1) > own)
            later += where(is_later, floats(1), 0)
        distance += total(later)
    return distance


@inline
def add_pull(tether: Tether, site: Index, strength: float, steps: Floats) -> None:
    """Add to each gap's step the change in −strength · K as this site passes the one before it."""
    for at in range(0, len(steps), WIDTH):
        # Places in the anchor are whole numbers, so this is their difference's sign.
        pull = min(max(tether.anchor[site] - load(tether.along, at), -1), 1) * strength
        store(steps, at, load(steps, at) + pull)
