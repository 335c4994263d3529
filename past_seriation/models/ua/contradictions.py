"""The contradictions in the sections, in words."""

from collections.abc import Iterator
from itertools import islice, pairwise

import networkx as nx
import numpy as np

from past_seriation.data.names import joined, quoted
from past_seriation.data.sections.sections import Sections
from past_seriation.models.ua.associations import (
    CliqueOrder,
    Flags,
    TaxonRelations,
    ends_in,
    shared,
)

#: Of each kind, only so many are described.
MOST_NAMED = 100


class Contradictions:
    """Each method gives how many there are of one kind, and describes them one by one."""

    def __init__(self, data: Sections, related: TaxonRelations, cliques: Flags, order: CliqueOrder):
        self._data, self._related, self._cliques, self._order = data, related, cliques, order
        self._base, self._top = np.stack([ends_in(data, s) for s in range(len(data.names))], 1)

    def listed(self) -> tuple[tuple[tuple[str, int], ...], tuple[tuple[str, str], ...]]:
        kinds = {
            "Reversed pair of taxa": self._reversed(),
            "Cycle of taxa": self._cycles(),
            "S3 circuit": self._circuits(),
            "Vote between cliques": self._votes(),
            "Cycle of cliques": self._cut(),
        }
        texts = ((kind, t) for kind, (_, own) in kinds.items() for t in islice(own, MOST_NAMED))
        return tuple((kind, count) for kind, (count, _) in kinds.items()), tuple(texts)

    def _below(self, lower: int, upper: int) -> str:
        both = np.isfinite(self._top[:, lower] + self._top[:, upper])
        section = np.flatnonzero(both & (self._top[:, lower] < self._base[:, upper]))[0]
        first, second = (quoted(self._data.taxa[taxon]) for taxon in (lower, upper))
        return f"{first} lies below {second} in {quoted(self._data.names[section])}"

    def _reversed(self) -> tuple[int, Iterator[str]]:
        pairs = np.argwhere(np.triu(self._related.virtual)).tolist()
        return len(pairs), (
            f"{self._below(a, b)}, but {self._below(b, a)}. They are taken to have coexisted."
            for a, b in pairs
        )

    def _cycles(self) -> tuple[int, Iterator[str]]:
        found = list(_covering_cycles(nx.DiGraph(np.argwhere(self._related.below).tolist())))
        return len(found), (
            joined([self._below(a, b) for a, b in pairwise([*cycle, cycle[0]])]) + "."
            for cycle in found
        )

    def _circuits(self) -> tuple[int, Iterator[str]]:
        arcs, taxa = self._related.below > 0, self._data.taxa
        between = shared(arcs, arcs.T) * (self._related.seen | self._related.virtual)
        return int(between.sum(dtype=float)), (
            f"{self._below(a, c)} and {self._below(c, b)}, yet {quoted(taxa[a])} and "
            f"{quoted(taxa[b])} coexist."
            for a, b in np.argwhere(between)
            for c in np.flatnonzero(arcs[a] & arcs[:, b]).tolist()
        )

    def _vote(self, lower: int, upper: int) -> str:
        votes = self._order.votes
        first, second = np.flatnonzero(self._cliques[lower]), np.flatnonzero(self._cliques[upper])
        text = f"Clique {lower + 1} lies below clique {upper + 1}"
        text += f" by a vote of {votes[lower, upper]} to {votes[upper, lower]}"
        for a, b in np.argwhere(self._related.below[np.ix_(second, first)])[:1]:
            text += f", although {self._below(second[a], first[b])}"
        return text

    def _votes(self) -> tuple[int, Iterator[str]]:
        votes = self._order.votes
        pairs = np.argwhere(self._order.majority & (votes.T > 0))
        pairs = pairs[np.argsort(-votes.T[tuple(pairs.T)] / votes[tuple(pairs.T)], kind="stable")]
        return len(pairs), (f"{self._vote(a, b)}." for a, b in pairs)

    def _cut(self) -> tuple[int, Iterator[str]]:
        pairs = np.argwhere(self._order.majority & self._order.precedes.T)
        return len(pairs), (
            f"{self._vote(a, b)}. That was the weakest link of a cycle, and was cut."
            for a, b in pairs
        )


def _covering_cycles(graph: nx.DiGraph) -> Iterator[list[int]]:
    """Shortest cycles, enough to name every taxon that lies on any."""
    for members in nx.strongly_connected_components(graph):
        part, named = nx.DiGraph(graph.subgraph(members)), set[int]()
        for first in sorted(members) if len(members) > 1 else ():
            if first not in named:
                paths = nx.single_source_shortest_path(part, first)
                cycle = min((paths[last] for last in part.predecessors(first)), key=len)
                named.update(cycle)
                yield cycle
