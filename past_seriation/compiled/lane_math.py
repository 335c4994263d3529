"""Functions of vectors of floats, accurate to about their last two bits."""

import math

from past_seriation.compiled.jit import inline
from past_seriation.compiled.lanes import Lanes, floats, integers, reinterpret, shifted, where

LOG_2 = math.log(2)
_MANTISSA_BITS, _BIAS = 23, 127
_ROOT_HALF_BITS = 0x3F3504F3


@inline
def power_of_two(exponent: Lanes) -> Lanes:
    """2 to integer powers below 128; 0 where that is too small to hold."""
    return reinterpret(max(exponent + _BIAS, 0) << _MANTISSA_BITS)


@inline
def linear_power_of_two(exponent: Lanes) -> Lanes:
    """2 to powers below 128, interpolated between the whole ones, and so up to 6% too large."""
    return reinterpret(integers(max(exponent + _BIAS, 0) * (1 << _MANTISSA_BITS)))


@inline
def split(value: Lanes) -> tuple[Lanes, Lanes]:
    """Positive values as a factor between √½ and √2, and an integer power of two."""
    bits = reinterpret(value)
    exponent = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    return reinterpret(bits - (exponent << _MANTISSA_BITS)), exponent


@inline
def exp(value: Lanes) -> Lanes:
    """e^value, with the value clipped to ±60 to keep products clear of slow subnormal numbers."""
    value = min(max(value, -60.0), 60.0)
    exponent = integers(value * (1 / LOG_2) + 128.5) - 128
    x = value - floats(exponent) * LOG_2
    series = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720))))))
    return series * power_of_two(exponent)


@inline
def log(value: Lanes, scale: int = 0) -> Lanes:
    """The logarithm of positive values / 2^scale, by the series of 2·artanh((f − 1) / (f + 1))."""
    factor, exponent = split(value)
    x = (factor - 1) / (factor + 1)
    square = x * x
    return floats(exponent - scale) * LOG_2 + x * (
        2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7)))
    )


@inline
def one_minus_exp(value: Lanes) -> Lanes:
    """1 − e^−value, without losing digits near 0."""
    x = value
    series = x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120)))))
    return where(x < 0.125, series, 1 - exp(0 - x))


@inline
def running_sum(value: Lanes) -> Lanes:
    """The cumulative sum: lane k gets the sum of lanes 0 … k."""
    value = value + shifted(value, 1)
    value = value + shifted(value, 2)
    value = value + shifted(value, 4)
    return value + shifted(value, 8)
