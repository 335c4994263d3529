"""Sharing out the draws among modes that no chain crosses between, by their estimated masses.

Every chain estimates the mass of each mode, in rounds that grow, and the scatter of their estimates
gives the error. Where no mode stands out, the chains first search some more, since a posterior with
several weighty modes is likely to have others.

The modes are pooled only if the searches support that: each chain must have found one of them
itself, and most of the mass must lie in modes that several chains found. Otherwise each chain stays
where it is, and the checks of convergence show that they differ.
"""

from collections.abc import Generator, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from past_seriation.models.ranges.kernels.state import Doubles, Integers, RangeState
from past_seriation.models.ranges.mass import log_mass
from past_seriation.models.ranges.modes import Mode, centres_of, confined, merged, with_finds
from past_seriation.models.ranges.search import Candidate, search
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.posterior.order.ranks import interval
from past_seriation.sampling.protocol import Problem

#: A mode is dropped once its expected share is below this.
_LEAST_SHARE = 0.01
#: Weighing ends at this standard deviation of the shares. It goes beyond its usual length only if
#: that would bring the standard error of a log mass below the second figure.
_PRECISION, _WORTHWHILE = 0.05, 0.45
#: The scatter misses errors that all chains share, or that a replica keeps from round to round.
_ERROR_FACTOR = 1.5
#: The first round gives each mode a sweep for each site, and at least this many.
_FEWEST_SWEEPS = 60
#: Unless one mode holds this share, there are so many more searches, within this share of the work.
_DOMINANT, _MOST_SEARCHES, _SEARCHING_SHARE = 0.85, 8, 0.25
#: This share of the sites counts as slow.
_SLOW_SHARE = 0.25


class Weighed(NamedTuple):
    #: Mode × site, for the modes that may matter: the median and the mean positions.
    ranks: list[Doubles]
    centres: Doubles
    #: Per mode: its expected share, and the 90% interval of that.
    shares: Doubles
    #: Chain × mode; empty if the modes may not be pooled.
    replicas: list[list[RangeState]]
    #: The sites that are slow to move about within a mode.
    slow_sites: Integers
    #: Per chain: its replicas in those of the modes that it found itself.
    own: list[list[Candidate]]


def weigh(
    problem: Problem,
    sweepers: Sequence[Sweeper],
    finalists: Sequence[Sequence[Candidate]],
    searched: int,
    most: int,
) -> Generator[list[Iterator[int]], None, Weighed]:
    """Yield rounds of jobs, one for each chain, which yield their sweeps.

    A chain takes as many sweeps as it `searched` or half of `most`, or up to `most` if that would
    make the shares precise.
    """
    table, n_chains, usual = sweepers[0].table, len(sweepers), max(searched, most // 2)
    modes = with_finds([], finalists, table)
    shares = np.full((1, len(modes)), 1 / len(modes))
    shortest = min(max(len(table.found), _FEWEST_SWEEPS), usual // len(modes))
    lengths, rounds = np.full(len(modes), shortest), 0
    more_searches = min(_MOST_SEARCHES, int(_SEARCHING_SHARE * most / searched))
    while min(len(modes), n_chains) > 1 and shortest >= _FEWEST_SWEEPS:
        centres = centres_of(modes, table)
        for mode, length in zip(modes, lengths, strict=True):
            mode.begin_round(int(length), n_chains)
        yield [_measure(sweeper, k, modes, centres) for k, sweeper in enumerate(sweepers)]
        usual, most, rounds = usual - lengths.sum(), most - lengths.sum(), rounds + 1
        modes, shares, error = _weighty(merged(modes, table), sweepers[0].rng)
        if rounds > 1 and more_searches and shares.mean(axis=0).max() < _DOMINANT:
            found: list[list[Candidate]] = [[] for _ in sweepers]
            yield [
                _search_on(problem, sweeper, searched, more_searches, own)
                for sweeper, own in zip(sweepers, found, strict=True)
            ]
            most, more_searches = most - more_searches * searched, 0
            modes, shares = with_finds(modes, found, table), np.ones((1, 1))
            lengths = np.array([shortest * (1 if mode.lengths else 2) for mode in modes])
            continue
        spent = sum(sum(mode.lengths) for mode in modes)
        at_best = error / np.sqrt(1 + max(0, most) / spent)
        total = min(2 * spent, max(min(usual, most), most * (at_best < _WORTHWHILE)))
        is_precise = shares.std(axis=0).max() < _PRECISION
        if is_precise or total < spent / 4 or not _is_supported(modes, n_chains):
            break
        # Each mode's error tells on the shares in proportion to this.
        doubt = (shares * (1 - shares)).mean(axis=0)
        lengths = np.maximum(total * doubt / doubt.sum(), shortest).astype(int)
    return _outcome(modes, shares, sweepers)


def _outcome(modes: Sequence[Mode], shares: Doubles, sweepers: Sequence[Sweeper]) -> Weighed:
    table, chains = sweepers[0].table, range(len(sweepers))
    summary = np.vstack([shares.mean(axis=0), interval(shares)]).T
    confirmed = sum(summary[k, 0] for k, mode in enumerate(modes) if len(mode.finders) > 1)
    is_weighed = len(modes) == 1 or all(mode.lengths for mode in modes)
    is_pooled = is_weighed and _is_supported(modes, len(chains)) and confirmed > 0.5
    slowness = np.max([mode.slowness(table) for mode in modes], axis=0)
    slow = np.argsort(-slowness, kind="stable")[: int(_SLOW_SHARE * len(slowness))]
    return Weighed(
        ranks=[np.median(mode.ranks(table), axis=0) for mode in modes],
        centres=centres_of(modes, table),
        shares=summary,
        replicas=[[mode.replicas[k].states for mode in modes] for k in chains if is_pooled],
        slow_sites=np.sort(slow).astype(np.int32),
        own=[[mode.replicas[k] for mode in modes if k in mode.finders] for k in chains],
    )


def _is_supported(modes: Sequence[Mode], n_chains: int) -> bool:
    """Whether every chain found one of these modes by its own search."""
    return len({chain for mode in modes for chain in mode.finders}) == n_chains


def _search_on(
    problem: Problem, sweeper: Sweeper, sweeps: int, count: int, found: list[Candidate]
) -> Iterator[int]:
    for _ in range(count):
        found += yield from search(problem, sweeper, sweeps)


def _measure(
    sweeper: Sweeper, chain: int, modes: Sequence[Mode], centres: Doubles
) -> Iterator[int]:
    for number, mode in enumerate(modes):
        replica = mode.replicas[chain]
        moves = log_mass(sweeper, replica, mode.lengths[-1])
        estimate, _ = yield from confined(moves, replica.states, number, centres, sweeper.table)
        mode.log_masses[-1][chain] = estimate


def _weighty(modes: Sequence[Mode], rng: np.random.Generator) -> tuple[list[Mode], Doubles, float]:
    """The modes that may matter, draws of their shares, and the least error of a log mass.

    An estimate's variance falls with its length, and its error follows Student's t.
    """
    estimates = np.concatenate([mode.log_masses for mode in modes])
    (n_rounds, n_chains), lengths = estimates.shape, np.concatenate([m.lengths for m in modes])
    variance = (estimates.var(axis=1, ddof=1) * lengths).mean() / n_chains
    errors = _ERROR_FACTOR * np.sqrt([variance / sum(mode.lengths) for mode in modes])
    means = [np.average(np.mean(m.log_masses, axis=1), weights=m.lengths) for m in modes]
    logs = means + errors * rng.standard_t(n_rounds * (n_chains - 1), (4000, len(modes)))
    matters = softmax(logs, axis=1).mean(axis=0) > _LEAST_SHARE
    return list(compress(modes, matters)), softmax(logs[:, matters], axis=1), float(errors.min())
