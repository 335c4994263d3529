"""Prior knowledge of the order, from any mix of sources, as one partial order.

The graph's first nodes are the sheet's rows. After them come contexts that only a list of pairs
names, and moments between numbered levels, which keep the edges as few as the sites.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import quoted
from past_seriation.errors import InputError

#: What is known of them is worked out as a square of sites × sites.
_MOST_CONSTRAINED = 20_000


class Precedence:
    """Which sites are known to be older than which."""

    def __init__(self, sites: Sequence[str]) -> None:
        self._names: list[str | None] = list(sites)
        self._nodes = {name: node for node, name in enumerate(sites)}
        #: Per node, the nodes just after it, each with the source of that knowledge.
        self._younger: list[dict[int, str]] = [{} for _ in sites]

    def __bool__(self) -> bool:
        return any(self._younger)

    def add_pairs(self, pairs: Iterable[tuple[str, str]], source: str) -> None:
        """Add (older, younger) names. A name that is no site's becomes a context without finds."""
        for pair in pairs:
            for name in pair:
                if name not in self._nodes:
                    self._nodes[name] = self._new_node(name)
            self._younger[self._nodes[pair[0]]][self._nodes[pair[1]]] = source

    def add_spans(self, spans: Iterable[tuple[int, float, float]], source: str) -> None:
        """Order the (site, start, end) that do not overlap, on an axis where smaller is older.

        Spans that only touch are in order, as successive stages are. A point overlaps whatever
        it touches, so equal numbers stay unordered.
        """
        moments = {
            site: ((start, 1), (end, -1)) if start < end else ((start, -2), (end, 2))
            for site, start, end in spans
        }
        line = sorted({moment for both in moments.values() for moment in both})
        nodes = {moment: self._new_node(None) for moment in line}
        for earlier, later in pairwise(nodes.values()):
            self._younger[earlier][later] = source
        for site, (opening, closing) in moments.items():
            self._younger[nodes[opening]][site] = source
            self._younger[site][nodes[closing]] = source

    def older_than(self, sites: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Site × site, among those given: whether the row is older, directly or through others."""
        return _as_matrix([after for after, _ in self._reach(sites)])

    def direct_pairs(self, sites: NDArray[np.intp]) -> NDArray[np.int32]:
        """The fewest (older, younger) places in `sites` that imply all that is known of them."""
        if not self:
            return np.empty((0, 2), np.int32)
        involved = {node for node, later in enumerate(self._younger) if later}.union(*self._younger)
        places = np.flatnonzero([site in involved for site in sites.tolist()])
        if len(places) > _MOST_CONSTRAINED:
            raise InputError(
                f"The order constraints involve {len(places):,} sites, and the limit is "
                f"{_MOST_CONSTRAINED:,}. Constrain fewer, or untick some sites."
            )
        direct = _as_matrix([after & ~implied for after, implied in self._reach(sites[places])])
        return places[np.argwhere(direct)].astype(np.int32, order="C")

    def _new_node(self, name: str | None) -> int:
        self._names.append(name)
        self._younger.append({})
        return len(self._names) - 1

    def _reach(self, sites: NDArray[np.intp]) -> list[tuple[int, int]]:
        """Per site, as bit sets: the sites after it, and those of them that lie beyond another."""
        bit = {site: 1 << place for place, site in enumerate(sites.tolist())}
        after, implied = [0] * len(self._names), [0] * len(self._names)
        for node in self._youngest_first():
            for later in self._younger[node]:
                after[node] |= after[later] | bit.get(later, 0)
                implied[node] |= after[later] if later in bit else implied[later]
        return [(after[site], implied[site]) for site in bit]

    def _youngest_first(self) -> list[int]:
        try:
            return list(TopologicalSorter(dict(enumerate(self._younger))).static_order())
        except CycleError as error:
            start = min(node for node in error.args[1] if self._names[node] is not None)
            raise InputError(self._contradiction(self._shortest_cycle(start))) from None

    def _shortest_cycle(self, start: int) -> list[int]:
        """The cycle through `start` that passes the fewest names, from it and back to it."""
        came_from: dict[int, int] = {}
        queue = deque([start])
        while start not in came_from:
            node = queue.popleft()
            for later in self._younger[node]:
                if later not in came_from:
                    came_from[later] = node
                    (queue.appendleft if self._names[later] is None else queue.append)(later)
        cycle = [start, came_from[start]]
        while cycle[-1] != start:
            cycle.append(came_from[cycle[-1]])
        return cycle[::-1]

    def _contradiction(self, cycle: list[int]) -> str:
        named = [(at, name) for at, node in enumerate(cycle) if (name := self._names[node])]
        steps = [
            f"{quoted(older)} is older than {quoted(younger)} "
            f"({self._younger[cycle[at]][cycle[at + 1]]})"
            for (at, older), (_, younger) in pairwise(named)
        ]
        return (
            f"The order constraints contradict each other, in a cycle: {'; '.join(steps)}. "
            "Correct or remove one of these."
        )


def _as_matrix(bit_sets: list[int]) -> NDArray[np.bool_]:
    size, width = len(bit_sets), (len(bit_sets) + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in bit_sets), np.uint8)
    if not size:
        return np.zeros((0, 0), np.bool_)
    return np.unpackbits(packed.reshape(size, width), 1, size, "little").view(np.bool_)
