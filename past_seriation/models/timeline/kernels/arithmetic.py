"""Number types and small helpers of the kernels."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline

F = np.float32
#: Widens an index, so that the function that it is passed to is compiled for one type only.
int64 = cast(Callable[[Any], int], np.int64)
Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.int32]


@inline
def largest(values: Singles) -> np.float32:
    """The maximum, to within 1/16. Integers are compared, as only that uses vector instructions."""
    best = np.int32(-(2**31))
    for k in range(len(values)):
        value = values[k]
        best = max(best, np.int32(F(16) * (value if value > F(-1e8) else F(-1e8))))
    return F(best) / F(16)


@inline
def accepts(rng: np.random.Generator, log_ratio: float) -> bool:
    """The Metropolis rule."""
    return log_ratio >= 0 or (log_ratio > -40 and rng.random() < math.exp(log_ratio))


@inline
def normal_ratio(deviation: float, step: float, sd: float) -> float:
    """The change in a normal log density when a deviation from the mean takes a step."""
    return -step * (deviation + step / 2) / (sd * sd)


@inline
def jump(rng: np.random.Generator) -> float:
    """A symmetric step of about 1, often much smaller or larger, so that no scale needs tuning."""
    step = 2 * rng.random() - 1
    return step * (0.6 + 3.4 * step * step)
