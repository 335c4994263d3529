"""Grouping what the searches found into modes, and keeping a replica within its own."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from past_seriation.models.ranges.kernels.state import (
    Doubles,
    RangeState,
    RangeTable,
    copied_replicas,
)
from past_seriation.models.ranges.search import Candidate, aligned_ranks
from past_seriation.posterior.convergence.unvisited import displaced_sites, extent_of

T = TypeVar("T")

#: A replica that is not back after so many rounds of moves has crossed for good.
_LONGEST_EXCURSION = 20


@dataclass(eq=False)
class Mode:
    #: The chains that found it, and each chain's replica in it.
    finders: set[int]
    replicas: dict[int, Candidate]
    #: All replicas that have sampled it.
    members: list[Candidate]
    #: Per round of weighing: its sweeps, and each chain's estimate.
    lengths: list[int] = field(default_factory=list)
    log_masses: list[Doubles] = field(default_factory=list)

    def ranks(self, table: RangeTable) -> NDArray[np.integer]:
        """Draw × site, from all its replicas."""
        return aligned_ranks([rank for one in self.members for rank in one.ranks], table)

    def take_in(self, other: "Mode") -> None:
        for chain in sorted(other.finders - self.finders):
            self.replicas[chain] = other.replicas[chain]
        self.finders |= other.finders
        self.members += other.members

    def begin_round(self, length: int, n_chains: int) -> None:
        """Every chain gets a replica, and a place for its estimate."""
        self.lengths.append(length)
        self.log_masses.append(np.zeros(n_chains))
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


def with_finds(
    modes: Sequence[Mode], finalists: Sequence[Sequence[Candidate]], table: RangeTable
) -> list[Mode]:
    """These modes, and those of each chain's finalists that fit well enough to hold mass."""
    found = [(chain, one) for chain, own in enumerate(finalists) for one in own]
    found.sort(key=lambda pair: -pair[1].fit)
    joined = merged([*modes, *(Mode({chain}, {chain: one}, [one]) for chain, one in found)], table)
    return [mode for mode in joined if mode.lengths or mode.members[0].lag(found[0][1], table) < 1]


def merged(modes: Sequence[Mode], table: RangeTable) -> list[Mode]:
    """Each mode joins the first one before it that covers it, or that it covers.

    A replica that soon crosses to another mode shows that plain sampling weighs those two. After
    the first round it shows that only if some replica has crossed the other way too.
    """
    kept: dict[Mode, Doubles] = {}
    is_directed = len(table.constraints.older) > 0
    for mode in modes:
        ours = extent_of(mode.ranks(table))
        for other, theirs in kept.items():
            are_covered = [
                not len(displaced_sites(median, extent, is_directed)[1])
                for (_, median, _), extent in ((ours, theirs), (theirs, ours))
            ]
            if (all if min(len(mode.lengths), len(other.lengths)) > 1 else any)(are_covered):
                other.take_in(mode)
                kept[other] = extent_of(other.ranks(table))
                break
        else:
            kept[mode] = ours
    return list(kept)


def centres_of(modes: Sequence[Mode], table: RangeTable) -> Doubles:
    """Mode × site: the mean ranks. An order belongs to the mode whose centre is nearest."""
    return np.array([mode.ranks(table).mean(axis=0) for mode in modes])


def nearest_mode(states: RangeState, centres: Doubles, table: RangeTable) -> int:
    """The mode of the first replica. Without constraints an order and its reverse are one."""
    rank = np.argsort(states.order[0])
    both_ways = [rank] if len(table.constraints.older) else [rank, len(rank) - 1 - rank]
    return int(np.min([((centres - one) ** 2).sum(axis=1) for one in both_ways], axis=0).argmin())


def until_back(
    moves: Callable[[], Iterator[int]],
    states: RangeState,
    mode: int,
    centres: Doubles,
    table: RangeTable,
) -> Generator[int, None, None]:
    """Repeat the moves while they have led this replica astray.

    A chain that is watched only while it is in a mode samples that mode exactly. To undo its every
    step outside would not, since a sweep is not reversible.
    """
    start = nearest_mode(states, centres, table)
    for _ in range(_LONGEST_EXCURSION):
        yield from moves()
        if nearest_mode(states, centres, table) in (mode, start):
            break


def confined(
    moves: Generator[int, None, T],
    states: RangeState,
    mode: int,
    centres: Doubles,
    table: RangeTable,
) -> Generator[int, None, tuple[T, bool]]:
    """Make the moves of this one replica, and undo them if it leaves its mode.

    Returns what they return, and whether they were undone.
    """
    parts: tuple[NDArray[Any], ...] = tuple(states)
    before = [part.copy() for part in parts]
    was_inside = nearest_mode(states, centres, table) == mode
    result = yield from moves
    has_left = was_inside and nearest_mode(states, centres, table) != mode
    if has_left:
        for part, old in zip(parts, before, strict=True):
            np.copyto(part, old)
    return result, has_left
