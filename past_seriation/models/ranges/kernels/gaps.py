"""Totals for each gap of the order, and drawing a gap by the weights that they give.

The gaps run down the columns of arrays that are 16 wide. So a cumulative sum along the order is one
addition of vectors a row, and needs no work across the lanes until its end.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline
from past_seriation.compiled.lane_math import LOG_2, linear_power_of_two, running_sum
from past_seriation.compiled.lanes import (
    WIDTH,
    counting,
    floats,
    lane,
    largest,
    load,
    padded,
    store,
    trailing_zeros,
    true_lanes,
    where,
)
from past_seriation.compiled.references import by_reference
from past_seriation.models.ranges.kernels.state import Floats, aligned

#: As a count of limits, it takes all weight from a gap.
NEVER = -1e30
#: 2^x is never less than this share of `linear_power_of_two`.
_SQUEEZE = 0.94


@by_reference
class Gaps(NamedTuple):
    #: Per gap, its index in the other arrays.
    slot: NDArray[np.uint32]
    #: The sum of the factors of the taxa alive just before the gap; 0 beyond both ends.
    living: Floats
    #: How many ranges begin or end there.
    limits: Floats
    #: The rest of the log weight, as the difference from the gap before.
    steps: Floats
    #: For `draw_gap`: the log weight within its column, and the column's cumulative weight.
    log_weight: Floats
    cumulative: Floats


def gaps_for(n_sites: int) -> Gaps:
    size = padded(n_sites + 2)
    slot = np.arange(size, dtype=np.uint32).reshape(-1, WIDTH).T.flatten()
    return Gaps(slot, *(aligned((size,), np.float32) for _ in range(5)))


@inline
def draw_gap(
    gaps: Gaps,
    site_factor: float,
    at_limit: float,
    first: int,
    last: int,
    is_bounded: bool,
    rng: np.random.Generator,
) -> int:
    """Draw a gap by its weight, from first to last if bounded, and clear `gaps.steps`.

    log weight[g] = Σ steps[0 … g] + limits[g] · at_limit
                    − site_factor · (living[g] + living[g + 1]) / 2

    It is rejection sampling, from an envelope that costs far less than the exponential.
    """
    size = len(gaps.slot)
    n_rows = size // WIDTH
    listed, highest, index = floats(0), floats(NEVER), counting() * n_rows
    for at in range(0, size, WIDTH):
        listed += load(gaps.steps, at)
        store(gaps.steps, at, 0)
        # A column goes on at the top of the next one.
        living = load(gaps.living, at) + load(gaps.living, at + WIDTH if at + WIDTH < size else 1)
        weight = listed + load(gaps.limits, at) * at_limit - living * (site_factor / 2)
        if is_bounded:
            weight = where((index >= first) & (index <= last), weight, NEVER)
            index += 1
        store(gaps.log_weight, at, weight)
        highest = max(highest, weight)
    earlier = running_sum(listed) - listed
    offset, columns = earlier - largest(highest + earlier), floats(0)
    for at in range(0, size, WIDTH):
        columns += linear_power_of_two((load(gaps.log_weight, at) + offset) * (1 / LOG_2))
        store(gaps.cumulative, at, columns)
    across = running_sum(columns)
    while True:
        reached = (across >= (1 - rng.random()) * lane(across, WIDTH - 1)) & (columns > 0)
        # Rounding can leave the target just past the last column that has any weight.
        column = trailing_zeros(true_lanes(reached) or true_lanes(columns == largest(columns)))
        target, row = np.float32((1 - rng.random()) * lane(columns, column)), 0
        for at in range(0, size, WIDTH):
            row += gaps.cumulative[np.uint32(at + column)] < target
        if _is_accepted(gaps.log_weight[WIDTH * row + column] + lane(offset, column), rng.random()):
            return column * n_rows + row


@inline
def _is_accepted(log_weight: float, uniform: float) -> bool:
    """Whether `uniform` is below the weight's share of its envelope."""
    if uniform < _SQUEEZE:
        return True
    fraction = log_weight / LOG_2 - math.floor(log_weight / LOG_2)
    return uniform * (1 + fraction) < math.exp(LOG_2 * fraction)
