"""Where each taxon's range begins and ends, given a draw of the order and of the sites' efforts.

A curve fades, and so has no end. The limits are therefore drawn by a model of ranges: within its
range a taxon is found at a rate of its own per unit of effort, and outside it at the rate of
strays. Absences enter only through the summed effort, so the time follows the finds.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from past_seriation.data.occurrences import MISSING, PRESENT
from past_seriation.posterior.chronology.excess import ExcessDiversity
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.draws import pooled

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

#: The rounds of Gibbs sampling between the limits and the rates.
_ROUNDS = 3
#: A taxon's chance of being found is held to the usual one with the weight of so many sites.
_PRIOR_SITES = 4
#: Strays are at most this share as frequent as finds in the range.
_MOST_STRAYS = 0.1
_AT_MEAN_ORDER = 40


class _Finds(NamedTuple):
    """Sorted by taxon and then by position."""

    taxon: Indices
    position: Indices
    #: Per taxon: where its finds begin, how many they are, and its row of `effort`.
    start: Indices
    size: Indices
    row: Indices
    #: For each pattern of missing cells, the effort before each position.
    effort: Floats

    def reversed(self) -> "_Finds":
        back = 2 * self.start[self.taxon] + self.size[self.taxon] - 1 - np.arange(len(self.taxon))
        position = self.effort.shape[1] - 2 - self.position[back]
        return self._replace(position=position, effort=self.effort[:, -1:] - self.effort[:, ::-1])


def with_limits(run: Ordering) -> Ordering:
    draws, ranges = run.draws, run.draws.ranges
    rank, effort = pooled(draws.rank), pooled(draws.site_values["effort"])
    was_found, rng = (
        (run.data.found == PRESENT).any(axis=0),
        np.random.default_rng([run.settings.seed, 3]),
    )
    found = run.data.found.T[was_found]
    limits = np.stack([pooled(ranges.origination), pooled(ranges.extinction)])
    limits[..., was_found] = own = _drawn(found, rank, effort, rng)
    first, last = limits.reshape(2, *ranges.origination.shape)
    parts = (
        replace(ranges, origination=first, extinction=last) if part is ranges else part
        for part in draws.parts
    )
    # Errors in the order lengthen the ranges. A draw has twice the variance of error that the
    # mean order has, so twice their difference is what the errors add: simulation-extrapolation.
    some = effort[:: -(-len(effort) // _AT_MEAN_ORDER)]
    central = np.tile(rank.mean(axis=0).argsort().argsort(), (len(some), 1))
    steps = np.arange(rank.shape[1])
    blurred, sharper = (_mean_alive(one, steps) for one in (own, _drawn(found, central, some, rng)))
    excess = uniform_filter1d(2 * (blurred - sharper), max(1, len(steps) // 10)).clip(
        0, blurred / 3
    )
    return replace(run, draws=replace(draws, parts=tuple(parts))).with_part(
        ExcessDiversity(excess=excess)
    )


def _mean_alive(limits: Indices, steps: Indices) -> Floats:
    begun, ended = (np.searchsorted(np.sort(one, axis=None), steps, "right") for one in limits)
    return np.asarray((begun - ended) / limits.shape[1])


def _drawn(
    found: NDArray[np.int8],
    rank: NDArray[np.integer],
    effort: NDArray[np.floating],
    rng: np.random.Generator,
) -> Indices:
    """(Origination, extinction) × draw × taxon. `found` is taxon × site, and each has a find."""
    taxon, site = np.nonzero(found == PRESENT)
    count, n_sites = np.bincount(taxon), found.shape[1]
    patterns = [column.tobytes() for column in np.packbits(found == MISSING, axis=1)]
    _, examples, row = np.unique(np.array(patterns, object), return_index=True, return_inverse=True)
    looked, limits = found[examples] != MISSING, []
    for own_rank, own_effort in zip(rank, effort, strict=True):
        order, place = np.argsort(own_rank), np.sort(taxon * n_sites + own_rank[site]) % n_sites
        spent = (own_effort / own_effort.mean(dtype=float))[order] * looked[:, order] + 1e-6
        before = np.pad(spent.cumsum(axis=1), ((0, 0), (1, 0)))
        limits.append(
            _limits(_Finds(taxon, place, count.cumsum() - count, count, row, before), rng)
        )
    return np.stack(limits, axis=1)


def _limits(finds: _Finds, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """A range is taken to hold its taxon's middle find, so its two ends are independent."""
    n_sites, backwards, taxon = finds.effort.shape[1] - 1, finds.reversed(), finds.taxon
    middle = (finds.size - rng.integers(2, size=len(finds.size))) // 2
    outer = finds.size // 10
    first = finds.position[finds.start + outer]
    last = finds.position[finds.start + finds.size - 1 - outer] + 1
    for _ in range(_ROUNDS):
        is_in = (first[taxon] <= finds.position) & (finds.position < last[taxon])
        within = np.bincount(taxon, is_in)
        spent = finds.effort[finds.row, last] - finds.effort[finds.row, first]
        usual = np.clip(np.maximum(within - 1, 0.1).sum() / spent.sum(), 0.01, 0.9)
        missed = np.maximum(spent - within, 0)
        chance = rng.beta(within + _PRIOR_SITES * usual, missed + _PRIOR_SITES * (1 - usual))
        rate = -np.log1p(-chance.clip(1e-4, 0.99))
        outside = (finds.effort[finds.row, -1] - spent).clip(min=0)
        stray = rng.gamma(1 + np.count_nonzero(~is_in)) / (1 + outside.sum())
        strays = np.minimum(stray, _MOST_STRAYS * rate)
        first = _beginning(finds, middle, rate, strays, rng)
        last = n_sites - _beginning(backwards, finds.size - 1 - middle, rate, strays, rng)
    return first, last


def _beginning(
    finds: _Finds, middle: Indices, rate: Floats, strays: Floats, rng: np.random.Generator
) -> Indices:
    """First the earliest find in the range, and then a place in the gap before it."""
    taxon, row = finds.taxon, finds.row[finds.taxon]
    number, excess = np.arange(len(taxon)) - finds.start[taxon], rate - strays
    at = finds.effort[row, finds.position]
    own = finds.effort[row, finds.position + 1] - at
    # What a find gains by lying in the range, beyond the absence that the effort stands for.
    gain = (
        np.log(np.expm1(-rate[taxon] * own) / np.expm1(-strays[taxon] * own)) + excess[taxon] * own
    )
    gap = np.where(number > 0, at - np.roll(at, 1), np.inf)
    held = -np.expm1(-excess[taxon] * gap)
    weight = gain - gain.cumsum() + excess[taxon] * at + np.log(held)
    weight = np.where(number <= middle[taxon], weight + rng.gumbel(size=len(taxon)), -np.inf)
    is_best = weight == np.maximum.reduceat(weight, finds.start)[taxon]
    chosen = np.maximum.reduceat(np.where(is_best, np.arange(len(taxon)), 0), finds.start)
    place = at[chosen] + np.log1p(-rng.random(len(chosen)) * held[chosen]) / excess
    # The rows are laid end to end, so that one search serves them all.
    width, lift = finds.effort.shape[1], finds.effort.max() + 1
    lifted = (finds.effort + lift * np.arange(len(finds.effort))[:, None]).ravel()
    found = np.searchsorted(lifted, place.clip(min=0) + lift * finds.row) - width * finds.row
    return np.minimum(found, finds.position[chosen])
