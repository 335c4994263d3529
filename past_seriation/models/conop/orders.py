"""From positions of the nodes to orders of the events, and a first order of the nodes."""

import heapq
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.names import joined, quoted
from past_seriation.data.sections.sections import EventKind, Sections, Shift
from past_seriation.errors import InputError
from past_seriation.models.conop.problem import NO_NODE, Boundaries

Floats = NDArray[np.float64]


def random_positions(
    data: Sections, nodes: Boundaries, rules: NDArray[np.int32], rng: np.random.Generator
) -> Floats:
    """Positions that keep every rule. InputError names the events if there are none."""
    chain, n_nodes = nodes.chain, len(nodes.gap)
    wish = rng.random(n_nodes)
    wish = wish[np.lexsort((wish, chain))].tolist()
    after: list[list[int]] = [[] for _ in range(n_nodes)]
    waiting = [0] * n_nodes
    steps = [(node, node + 1) for node in np.flatnonzero(np.diff(chain) == 0).tolist()]
    for earlier, later in steps + rules[:, :2].tolist():
        after[earlier].append(later)
        waiting[later] += 1
    ready = sorted((wish[node], node) for node in range(n_nodes) if not waiting[node])
    order = []
    while ready:
        order.append(node := heapq.heappop(ready)[1])
        for later in after[node]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(ready, (wish[later], later))
    if len(order) < n_nodes:
        raise InputError(_contradiction(data, nodes, rules, steps))
    return (np.argsort(order) + 0.5) / max(n_nodes, 1) - 0.5


def _contradiction(
    data: Sections, nodes: Boundaries, rules: NDArray[np.int32], steps: list[tuple[int, int]]
) -> str:
    import networkx as nx

    graph = nx.DiGraph(steps)
    graph.add_edges_from((a, b, {"events": (e, f), "weight": 100}) for a, b, e, f in rules.tolist())
    earlier, later = next(edge for edge in nx.find_cycle(graph) if "events" in graph.edges[edge])
    cycle = pairwise([earlier, *nx.shortest_path(graph, later, earlier, weight="weight")])
    used = [(a, b, *graph.edges[a, b]["events"]) for a, b in cycle if "events" in graph.edges[a, b]]
    facts, chain = [], nodes.chain
    for (_, node, first, lower), (_, _, upper, _) in zip(used, used[1:] + used[:1], strict=True):
        low, high = quoted(data.events[lower]), quoted(data.events[upper])
        if first != lower:
            how = (
                "is dated as older than" if data.event_kind[first] == EventKind.DATE else "precedes"
            )
            facts.append(f"{quoted(data.events[first])} {how} {low}")
        if chain[node] < len(data.names):
            facts.append(
                f"in the section {quoted(data.names[chain[node]])} {low} lies below {high}"
            )
    return (
        f"Events that may not move contradict each other: {joined(facts)}. Correct one of these, "
        "or let it move by writing “event” in its cell."
    )


class EventPlacer:
    """Finds where the events may lie among the nodes at no further cost."""

    def __init__(self, data: Sections, nodes: Boundaries) -> None:
        self._data, self._nodes, self._chain = data, nodes, nodes.chain
        self._first = np.flatnonzero(np.diff(data.event, prepend=-1))
        earlier, later = nodes.ordered.T
        #: Each dated level that has no node, with the older and the younger ones.
        self._dates = [
            (date, earlier[later == date], later[earlier == date])
            for date in np.flatnonzero(data.event_kind == EventKind.DATE)
            if nodes.own[date] == NO_NODE
        ]

    def limits(self, x: Floats, used: NDArray[np.bool_] | None = None) -> tuple[Floats, Floats]:
        """Per event, the least and greatest such position, by the used observations."""
        data, nodes, first = self._data, self._nodes, self._first
        unused = np.zeros(len(data.event), np.bool_) if used is None else ~used
        from_below, from_above = np.append(x, -0.5), np.append(x, 0.5)
        # An event that may move either way, and has no node, is seen once and stays where it is.
        free = data.shift == Shift.EITHER
        floor = np.where(unused, -0.5, from_below[np.where(free, nodes.below, nodes.floor)])
        ceiling = np.where(unused, 0.5, from_above[np.where(free, nodes.above, nodes.ceiling)])
        low, high = np.maximum.reduceat(floor, first), np.minimum.reduceat(ceiling, first)
        # Chains follow each other in this key, so one search finds a position in any chain.
        key, chain = self._chain * 2 + x, data.section * 2
        start, end = nodes.chain_start[data.section], nodes.chain_start[data.section + 1]
        tolls = np.flatnonzero(nodes.gap > 0)
        before, after = np.r_[NO_NODE, tolls], np.r_[tolls, len(x)]
        toll = before[np.searchsorted(key[tolls], chain + high[data.event], "left")]
        toll = np.minimum(toll, nodes.below)
        unpaid = (data.shift == Shift.DOWN) & (toll >= start) & ~unused
        lower = np.maximum.reduceat(np.where(unpaid, from_below[toll], -0.5), first)
        toll = after[np.searchsorted(key[tolls], chain + low[data.event], "right")]
        toll = np.maximum(toll, nodes.above)
        unpaid = (data.shift == Shift.UP) & (nodes.above >= 0) & (toll < end) & ~unused
        upper = np.minimum.reduceat(np.where(unpaid, from_above[toll], 0.5), first)
        low, high = np.maximum(low, lower), np.minimum(high, upper)
        has_own = nodes.own != NO_NODE
        low[has_own] = high[has_own] = x[nodes.own[has_own]]
        for date, older, younger in self._dates:
            low[date] = low[older].max(initial=low[date])
            high[date] = high[younger].min(initial=high[date])
        return low, high

    def ranks(self, low: Floats, high: Floats, wish: Floats) -> NDArray[np.intp]:
        """Each event's rank when it lies this share of the way from its low to its high."""
        place = low + (high - low) * wish
        pairs = self._data.pairs
        place[pairs] = np.sort(place[pairs], axis=1)
        for date, older, _ in sorted(self._dates, key=lambda dated: len(dated[1])):
            least = place[older].max(initial=low[date])
            place[date] = least + (high[date] - least) * wish[date]
        return np.argsort(np.argsort(place, kind="stable"))

    def rank_limits(self, low: Floats, high: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each event's least and greatest rank over all orders within those limits."""
        before = np.searchsorted(np.sort(high), low, "right") - (high <= low)
        after = len(low) - np.searchsorted(np.sort(low), high, "left") - (high <= low)
        dated = self._data.event_kind[self._nodes.ordered[:, 0]] == EventKind.DATE
        earlier, later = np.r_[self._data.pairs, self._nodes.ordered[dated]].T
        overlap = high[earlier] > low[later]
        np.add.at(before, later[overlap], 1)
        np.add.at(after, earlier[overlap], 1)
        return before, len(low) - 1 - after
