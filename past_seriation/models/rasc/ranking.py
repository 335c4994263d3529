"""RASC's two steps, ranking and scaling, and how each section departs from the result."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from past_seriation.data.sections.sections import Sections
from past_seriation.models.rasc.majority import accepted, in_order
from past_seriation.sampling.ties import mid_ranks

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_MOST_REORDERINGS = 30


class Votes(NamedTuple):
    """Event × event."""

    #: In how many sections the row lies below the column. A tie counts a half.
    below: Floats
    #: In how many sections both were seen.
    together: Floats


class Ranking(NamedTuple):
    #: The events, oldest first.
    order: Indices
    #: Per event, the least and greatest rank that the accepted majorities allow.
    least: Indices
    most: Indices
    #: The (earlier, later) majorities that gave way to break cycles, k × 2.
    overruled: Indices


class Scaling(NamedTuple):
    #: The events, oldest first.
    order: Indices
    #: Per event: its distance from the oldest, in standard deviations of the distance between
    #: two events in one section; and the number and standard error of the estimates of the
    #: distance to the next event.
    position: Floats
    estimates: Indices
    error: Floats


def count_votes(data: Sections, weights: Floats | None = None) -> Votes:
    """With `weights`, the sections share out each pair's votes in that proportion."""
    below, together = np.zeros((2, len(data.events), len(data.events)))
    for section, seen in enumerate(data.in_section):
        cells, level = np.ix_(data.event[seen], data.event[seen]), data.level[seen]
        weight = 1 if weights is None else weights[section]
        below[cells] += weight * (1 + np.sign(level - level[:, None])) / 2
        together[cells] += 1
    if weights is not None:
        below *= together / np.maximum(below + below.T, 1e-300)
    return Votes(below, together)


def rank(
    votes: Votes, own: Indices, least_pairs: int, tolerance: float, rng: np.random.Generator
) -> Ranking:
    """Follow each majority of more than `tolerance`. The `own` (FAD, LAD) pairs come first."""
    count, counted = len(votes.below), votes.together >= least_pairs
    margin = np.where(counted, votes.below - votes.below.T, 0)
    pairs = np.argwhere(margin > tolerance + 1e-9)
    margins, sections = margin[tuple(pairs.T)], votes.together[tuple(pairs.T)]
    pairs = pairs[np.lexsort((rng.random(len(pairs)), sections, -margins))]
    precedes = accepted(np.r_[own, pairs], count)
    # Presorting: an event that lies above most of the events that it meets comes late.
    lateness = -np.sign(margin).sum(axis=1) / np.maximum(counted.sum(axis=1) - 1, 1)
    return Ranking(
        in_order(precedes, lateness + 1e-9 * rng.random(count)),
        precedes.sum(axis=0),
        count - 1 - precedes.sum(axis=1),
        pairs[precedes[pairs[:, 1], pairs[:, 0]]],
    )


def scale(votes: Votes, own: Indices, order: Indices, least_pairs: int) -> Scaling:
    """Distances from how often events cross, reordering for as long as some are negative.

    If two events a distance d apart scatter normally, the older lies lower with probability Φ(d).
    """
    together = np.maximum(votes.together, 1)
    # A pair that never crosses is as far apart as if it crossed in half of one more section.
    rare = 0.5 / (together + 1)
    share = np.clip(votes.below / together, rare, 1 - rare)
    distance = ndtri(share)
    variance = 2 * np.pi * np.exp(distance**2) * share * (1 - share) / together
    variance[votes.together < least_pairs] = np.inf
    np.fill_diagonal(variance, 0)
    unanimous = np.where(np.minimum(votes.below, votes.below.T) > 0, 0, np.sign(distance))
    position, best = np.empty(len(order)), None
    for _ in range(_MOST_REORDERINGS):
        lower, upper = order[:-1], order[1:]
        # Each third event gives an estimate, unless it is always on the same side of both.
        weight = 1 / (variance[lower] + variance[upper])
        weight[unanimous[lower] * unanimous[upper] > 0] = 0
        weight[np.arange(len(lower)), lower] = 0
        total = weight.sum(axis=1)
        steps = (weight * (distance[lower] - distance[upper])).sum(axis=1) / (total + 1e-300)
        position[order] = np.r_[0, np.cumsum(steps)]
        swapped = own[position[own[:, 0]] > position[own[:, 1]]]
        position[swapped] = position[swapped].mean(axis=1, keepdims=True) + np.array([0, 1e-9])
        order = order[np.argsort(position[order], kind="stable")]
        # The reordering can go round in circles, so the round with least to mend is kept.
        backward = -steps[steps < 0].sum()
        if best is None or backward < best[0]:
            estimates, error = np.zeros(len(order), np.intp), np.full(len(order), np.nan)
            estimates[lower] = np.count_nonzero(weight, axis=1)
            error[lower[total > 0]] = total[total > 0] ** -0.5
            best = backward, Scaling(order, position - position.min(), estimates, error)
        if backward < 1e-12:
            break
    assert best is not None
    return best[1]


def correlation_lines(data: Sections, position: Floats) -> Floats:
    """Per observation, the scaled position that its section's line of correlation gives its level.

    The line is a polynomial in the level's rank: a cubic, or of a lower degree where that would
    turn back or there are few levels. NaN for a section with fewer than three events.
    """
    fitted = np.full(len(data.event), np.nan)
    for seen, levels in zip(data.in_section, data.levels, strict=True):
        if len(seen) < 3 or len(levels) < 2:
            continue
        place = mid_ranks(data.level[seen])
        for degree in range(min(3, 1 + len(levels) // 6), 0, -1):
            line = np.polynomial.Polynomial.fit(place, position[data.event[seen]], degree)
            fitted[seen] = line(place)
            if line.deriv()(place).min() >= 0:
                break
    return fitted
