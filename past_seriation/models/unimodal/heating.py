"""Choosing a ladder from what one replica showed as it was cooled (after Appendix A)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

#: At this mobility the order has melted: it is nearly random. Hotter rungs add little.
_MELTED = 0.65
#: Difference in power × the log-likelihood's standard deviation at which a third of swaps succeed.
_SPACING = 1.4


class CoolingStage(NamedTuple):
    power: float
    log_likelihood: float
    #: How far the order strayed between readings, as a share of the distance between random orders.
    mobility: float


def cooling_powers(count: int) -> NDArray[np.float64]:
    """Rising to 1, and closer together at the hot end, where the order takes shape."""
    return np.linspace(0.1, 1, count + 1)[1:] ** 2


def mobility(ranks: list[NDArray[np.int32]]) -> float:
    """From one replica's ranks at successive readings."""
    earlier, later, n_sites = np.array(ranks[:-1]), np.array(ranks[1:]), len(ranks[0])
    both_ways = np.abs([later - earlier, n_sites - 1 - later - earlier]).mean(axis=2)
    moved = both_ways.min(axis=0).mean()
    # Random orders are N / 3 apart, less a little for the choice of direction.
    return float(moved / (n_sites / 3 - np.sqrt(n_sites) / 6))


def powers_until_melted(stages: list[CoolingStage], most: int) -> NDArray[np.float64]:
    """Evenly swapping rungs from 1 down to where the order melts, or as far as `most` reach."""
    power, length = _lengths(stages)
    melted = [stage.power for stage in stages if stage.mobility > _MELTED]
    needed = np.interp(-max(melted, default=0.0), -power, length)
    count = int(np.clip(1 + round(needed / _SPACING), min(2, most), most))
    return np.interp(np.arange(count) * _SPACING, length, power)


def powers_until_prior(stages: list[CoolingStage], count: int) -> NDArray[np.float64]:
    """Evenly swapping rungs from 1 down to 0."""
    power, length = _lengths(stages)
    return np.interp(np.linspace(0, length[-1], count), length, power)


def _lengths(stages: list[CoolingStage]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Powers from 1 down to 0, and the integral to each of the log-likelihood's deviation.

    The variance is the slope of the mean against the power, which short stages estimate well.
    """
    power, mean, _ = np.array(stages[::-1]).T
    spread = np.sqrt(np.maximum(np.diff(mean) / np.diff(power), 1.0))
    power = np.append(power, 0.0)
    steps = -np.diff(power) * np.append(spread, spread[-1])
    return power, np.append(0.0, steps.cumsum())
