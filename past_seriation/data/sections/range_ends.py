"""Confidence intervals on the ends of a taxon's range in one section."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections
from past_seriation.errors import InputError

#: Marshall's bounds on the extension each err on their own side with at most this probability.
_TAIL = 0.025


class RangeEnds(NamedTuple):
    """The last six are lengths by which the range may extend; NaN where the finds are too few."""

    horizons: int
    base: float
    top: float
    #: Strauss & Sadler (1989), for uniformly random finds: either end alone, and both at once.
    one_end: float
    both_ends: float
    #: Solow (2003), from the outermost gap at that end.
    solow_below: float
    solow_above: float
    #: Marshall (1994), for gaps of any distribution: 95% bounds on the extension.
    marshall_least: float
    marshall_most: float


def range_ends(heights: NDArray[np.float64], confidence: float = 0.95) -> RangeEnds:
    """The intervals for a taxon found at these heights."""
    if not 0 < confidence < 1:
        raise InputError(f"The confidence is {confidence:g}; it must be above 0 and below 1.")
    heights = np.sort(heights)
    count, base, top = len(heights), float(heights[0]), float(heights[-1])
    if base == top:
        return RangeEnds(count, base, top, *[math.nan] * 6)
    gaps, odds = np.diff(heights), confidence / (1 - confidence)
    least, most = marshall_gaps(count - 1, confidence)
    by_size = np.r_[np.nan, np.sort(gaps)]
    return RangeEnds(
        count,
        base,
        top,
        (top - base) * one_end_factor(count, confidence),
        (top - base) * both_ends_factor(count, confidence),
        float(gaps[0] * odds),
        float(gaps[-1] * odds),
        float(by_size[least]),
        float(by_size[most]),
    )


def one_end_factor(horizons: int, confidence: float) -> float:
    return float((1 - confidence) ** (-1 / (horizons - 1)) - 1)


@functools.lru_cache(maxsize=4096)
def both_ends_factor(horizons: int, confidence: float) -> float:
    from scipy.optimize import brentq

    def excess(factor: float) -> float:
        gaps = horizons - 1
        return 1 - 2 * (1 + factor) ** -gaps + (1 + 2 * factor) ** -gaps - confidence

    return float(brentq(excess, 0, one_end_factor(horizons, (1 + confidence) / 2) + 1e-9))


@functools.lru_cache(maxsize=4096)
def marshall_gaps(gaps: int, confidence: float) -> tuple[int, int]:
    """Which gaps, counted from the smallest as 1, bound the extension. 0 where none does."""
    from scipy.special import bdtr

    fewer = bdtr(np.arange(gaps), gaps, confidence)  # P(B < r), for r from 1
    high = np.flatnonzero(fewer > 1 - _TAIL)
    return int(np.count_nonzero(fewer < _TAIL)), int(high[0]) + 1 if len(high) else 0


def all_range_ends(
    data: Sections, confidence: float, section: int | None = None
) -> Iterator[tuple[int, int, RangeEnds]]:
    """(section, taxon, intervals) for each taxon of one or all sections, from the base up."""
    wanted = (data.sample_section[data.finds[:, 0]] == section) | (section is None)
    sample, taxon = data.finds[wanted].T
    key = data.sample_section[sample].astype(np.int64) * len(data.taxa) + taxon
    by_key = np.argsort(key, kind="stable")
    keys, first = np.unique(key[by_key], return_index=True)
    heights = np.split(data.sample_height[sample[by_key]], first[1:])
    found = [
        (one // len(data.taxa), one % len(data.taxa), range_ends(np.unique(own), confidence))
        for one, own in zip(keys.tolist(), heights, strict=False)
    ]
    yield from sorted(found, key=lambda row: (row[0], row[2].base, row[2].top))
