"""Exponentials and logarithms without library calls, so that loops use vector instructions."""

import math

import numpy as np

from past_seriation.compiled.jit import inline

F = np.float32
_LOG_2 = math.log(2)
_MANTISSA_BITS, _BIAS = 23, 127
_ROOT_HALF_BITS = 0x3F3504F3


@inline
def exp32(value: np.float32) -> np.float32:
    """e^value to six digits. The value is held within ±40, clear of slow subnormal numbers."""
    value = value if value > F(-40) else F(-40)
    value = value if value < F(40) else F(40)
    biased = np.int32(value * F(1 / _LOG_2) + F(_BIAS + 0.5))
    x = value - (F(biased) - F(_BIAS)) * F(_LOG_2)
    tail = F(1 / 6) + x * (F(1 / 24) + x * (F(1 / 120) + x * F(1 / 720)))
    series = F(1) + x * (F(1) + x * (F(1 / 2) + x * tail))
    return series * np.int32(biased << _MANTISSA_BITS).view(np.float32)


@inline
def log32(value: np.float32) -> np.float32:
    """The logarithm of a positive value, to six digits."""
    bits = F(value).view(np.int32)
    exponent = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS)
    factor = np.int32(bits - (exponent << _MANTISSA_BITS)).view(np.float32)
    x = (factor - F(1)) / (factor + F(1))
    square = x * x
    series = F(2) + square * (F(2 / 3) + square * (F(2 / 5) + square * F(2 / 7)))
    return F(exponent) * F(_LOG_2) + x * series
