"""Sharing out the draws among modes that no chain crosses between, by their estimated masses.

The chains' finalists are grouped into modes. Every chain then estimates the mass of each, in rounds
that grow, and the scatter of their estimates gives the error. The modes are pooled only if the
searches support that: each chain must have found one of them itself, and most of the mass must lie
in modes that several chains found. Otherwise each chain stays where it is, and the checks of
convergence show that they differ.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from past_seriation.models.ranges.kernels.state import (
    Doubles,
    Integers,
    RangeState,
    RangeTable,
    copied_replicas,
)
from past_seriation.models.ranges.mass import log_mass
from past_seriation.models.ranges.search import Candidate, aligned_ranks
from past_seriation.models.ranges.sweeper import Sweeper
from past_seriation.posterior.ranks import interval
from past_seriation.posterior.unvisited import displaced_sites

#: A mode is dropped once its expected share is below this.
_LEAST_SHARE = 0.01
#: Weighing ends at this standard deviation of the shares. It goes beyond its usual length only if
#: that would bring the standard error of a log mass below the second figure.
_PRECISION, _WORTHWHILE = 0.04, 0.3
#: The first round gives each mode a sweep for each site, and at least this many.
_FEWEST_SWEEPS = 60
#: A site is slow from this `slowness` on. If a quarter of them are, none gets more moves.
_SLOW = 0.18


@dataclass(eq=False)
class _Mode:
    #: The chains that found it, and each chain's replica in it.
    finders: set[int]
    replicas: dict[int, Candidate]
    #: All replicas that have sampled it.
    members: list[Candidate]
    #: Round × chain.
    log_masses: list[Doubles] = field(default_factory=list)

    def ranks(self, table: RangeTable) -> NDArray[np.integer]:
        """Draw × site, from all its replicas."""
        return aligned_ranks([rank for one in self.members for rank in one.ranks], table)

    def give_every_chain_a_replica(self, n_chains: int) -> None:
        first = next(iter(self.replicas.values()))
        for chain in set(range(n_chains)) - set(self.replicas):
            self.replicas[chain] = Candidate(copied_replicas(first.states, np.zeros(1, int)))
            self.members.append(self.replicas[chain])

    def slowness(self, table: RangeTable) -> Doubles:
        """Per site: the variance of its rank between the replicas, over that within them."""
        runs = np.split(
            self.ranks(table), np.cumsum([len(one.ranks) for one in self.members[:-1]], dtype=int)
        )
        within = np.mean([run.var(axis=0) for run in runs], axis=0)
        return np.var([run.mean(axis=0) for run in runs], axis=0) / (within + 1)


class Weighed(NamedTuple):
    #: The median positions in each mode that may matter.
    ranks: list[Doubles]
    #: Per mode: its expected share, and the 90% interval of that.
    shares: Doubles
    #: Chain × mode; empty if the modes may not be pooled.
    replicas: list[list[RangeState]]
    #: The sites that are slow to move about within a mode.
    slow_sites: Integers
    #: Per chain: its replicas in those of the modes that it found itself.
    own: list[list[Candidate]]


def weigh(
    sweepers: Sequence[Sweeper], finalists: Sequence[Sequence[Candidate]], usual: int, most: int
) -> Generator[list[Iterator[int]], None, Weighed]:
    """Yield rounds of jobs, one for each chain, which yield their sweeps.

    A chain takes up to `usual` sweeps, or up to `most` if that would make the shares precise.
    """
    table, n_chains = sweepers[0].table, len(sweepers)
    found = [(chain, one) for chain, own in enumerate(finalists) for one in own]
    found.sort(key=lambda pair: -pair[1].fit)
    modes = _merged([_Mode({chain}, {chain: one}, [one]) for chain, one in found], table)
    modes = [mode for mode in modes if mode.members[0].lag(found[0][1], table) < 1]
    lengths: list[int] = []
    shares = np.full((1, len(modes)), 1 / len(modes))
    length = min(max(len(table.found), _FEWEST_SWEEPS), usual // len(modes))
    while min(len(modes), n_chains) > 1 and length >= max(_FEWEST_SWEEPS, sum(lengths) / 4):
        for mode in modes:
            mode.log_masses.append(np.zeros(n_chains))
            mode.give_every_chain_a_replica(n_chains)
        yield [_measure(sweeper, k, modes, length) for k, sweeper in enumerate(sweepers)]
        lengths.append(length)
        usual, most = usual - length * len(modes), most - length * len(modes)
        # A replica that soon crosses to another mode shows that plain sampling weighs those two.
        if len(lengths) == 1:
            modes = _merged(modes, table)
        shares, error = _plausible_shares(modes, lengths, sweepers[0].rng)
        matters = shares.mean(axis=0) > _LEAST_SHARE
        modes, shares = list(compress(modes, matters)), shares[:, matters]
        shares = shares[shares.any(axis=1)]
        shares /= shares.sum(axis=1, keepdims=True)
        if shares.std(axis=0).max() < _PRECISION or not _is_supported(modes, n_chains):
            break
        at_best = error / np.sqrt(1 + max(0, most) / len(modes) / sum(lengths))
        length = min(3 * length, max(usual, most * (at_best < _WORTHWHILE)) // len(modes))
    ranks = [np.median(mode.ranks(table), axis=0) for mode in modes]
    summary = np.vstack([shares.mean(axis=0), interval(shares)]).T
    confirmed = sum(summary[k, 0] for k, mode in enumerate(modes) if len(mode.finders) > 1)
    is_pooled = (len(modes) == 1 or lengths) and _is_supported(modes, n_chains) and confirmed > 0.5
    replicas = [[mode.replicas[k].states for mode in modes] for k in range(n_chains) if is_pooled]
    slowness = np.max([mode.slowness(table) for mode in modes], axis=0)
    slow = np.flatnonzero(slowness > _SLOW)
    slow = slow[: len(slow) * (len(slow) < len(slowness) / 4)]
    own = [[mode.replicas[k] for mode in modes if k in mode.finders] for k in range(n_chains)]
    return Weighed(ranks, summary, replicas, slow.astype(np.int32), own)


def _is_supported(modes: Sequence[_Mode], n_chains: int) -> bool:
    """Whether every chain found one of these modes by its own search."""
    return len({chain for mode in modes for chain in mode.finders}) == n_chains


def _merged(modes: Sequence[_Mode], table: RangeTable) -> list[_Mode]:
    """Each mode joins the first one before it that covers it, or that it covers."""
    kept: list[_Mode] = []
    is_directed = len(table.constraints.older) > 0
    for mode in modes:
        ours = mode.ranks(table)
        for other in kept:
            theirs = other.ranks(table)
            if not all(
                len(displaced_sites(np.median(one, axis=0), draws, is_directed)[1])
                for one, draws in ((ours, theirs), (theirs, ours))
            ):
                for chain in sorted(mode.finders - other.finders):
                    other.replicas[chain] = mode.replicas[chain]
                other.finders |= mode.finders
                other.members += mode.members
                break
        else:
            kept.append(mode)
    return kept


def _measure(sweeper: Sweeper, chain: int, modes: Sequence[_Mode], sweeps: int) -> Iterator[int]:
    for mode in modes:
        mode.log_masses[-1][chain] = yield from log_mass(sweeper, mode.replicas[chain], sweeps)


def _plausible_shares(
    modes: Sequence[_Mode], lengths: Sequence[int], rng: np.random.Generator
) -> tuple[Doubles, float]:
    """Draw × mode, given the estimates and their scatter; and the standard error of a log mass.

    An estimate's variance falls with its length, and its error follows Student's t.
    """
    estimates, weights = np.array([mode.log_masses for mode in modes]), np.array(lengths)
    n_modes, n_rounds, n_chains = estimates.shape
    variance = (estimates.var(axis=2, ddof=1) * weights).mean() / (n_chains * weights.sum())
    means = estimates.mean(axis=2) @ weights / weights.sum()
    noise = rng.standard_t(n_modes * n_rounds * (n_chains - 1), (4000, n_modes))
    return softmax(means + np.sqrt(variance) * noise, axis=1), float(np.sqrt(variance))
