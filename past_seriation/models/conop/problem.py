"""CONOP as the problem of interleaving the sections' level boundaries.

Each section is a chain of nodes, one for each boundary between adjacent levels. Given an order
of all nodes, a FAD is best placed just before the first of the boundaries above its finds (its
stops), and it pays for each boundary below its finds that still comes later (its tolls). A LAD
mirrors that. So most events need no place of their own, and every order of the nodes keeps
their constraints. An event that may move both ways gets a chain of one node.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from past_seriation.data.sections.sections import EventKind, Sections, Shift

NO_NODE = -1


class Terms(NamedTuple):
    """The penalty as arrays for the kernels.

    A term is one event's cost of moving one way, and has an entry for each chain involved.
    """

    #: Chain c holds the nodes from chain_start[c] up to chain_start[c + 1], lowest first.
    chain_start: NDArray[np.int32]
    #: Per node, the height or the one level that crossing it adds.
    gap: NDArray[np.float64]
    #: Per term, its entries; and 1 if its event lies before its stops, -1 if after them.
    term_start: NDArray[np.int32]
    sign: NDArray[np.int32]
    #: Per entry. Its tolls run from the node `toll` to `toll_end`, exclusive, in steps of -sign.
    term: NDArray[np.int32]
    stop: NDArray[np.int32]
    toll: NDArray[np.int32]
    toll_end: NDArray[np.int32]
    weight: NDArray[np.float64]


class ChainLinks(NamedTuple):
    """What moving a chain must look at. Each `_start` array has one slice per chain."""

    entry_start: NDArray[np.int32]
    entries: NDArray[np.int32]
    #: The other chains that share a term or a constraint with it.
    neighbour_start: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    #: Rows of (own node, other node, 1 if its own must come first and otherwise -1).
    rule_start: NDArray[np.int32]
    rules: NDArray[np.int32]


@dataclass(frozen=True, eq=False, kw_only=True)
class Boundaries:
    """The nodes, and where each observation lies among them."""

    chain_start: NDArray[np.int32]
    gap: NDArray[np.float64]
    #: Per observation, the boundaries just below and just above its level, or NO_NODE.
    below: NDArray[np.int32]
    above: NDArray[np.int32]
    #: Per observation, the nodes that it must follow and precede, or NO_NODE.
    floor: NDArray[np.int32]
    ceiling: NDArray[np.int32]
    #: Per event, its own node or NO_NODE.
    own: NDArray[np.int32]
    #: The (earlier, later) events whose order the boundaries do not already settle.
    ordered: NDArray[np.intp]

    @property
    def chain(self) -> NDArray[np.intp]:
        """Per node."""
        return np.repeat(np.arange(len(self.chain_start) - 1), np.diff(self.chain_start))


def boundaries_of(data: Sections, penalty: str, coexistence: str) -> Boundaries:
    n_seen = len(data.event)
    below, above, middle = (np.full(n_seen, NO_NODE, np.int32) for _ in range(3))
    gaps, starts = [], [0]
    shared = np.bincount(data.event)[data.event] > 1
    for seen, heights in zip(data.in_section, data.levels, strict=True):
        level = data.level[seen]
        # Under `ties`, a node in the middle of a level parts its FADs from its LADs.
        parted = np.zeros(len(heights), np.bool_)
        if coexistence == "ties":
            fads, lads = (level[data.kind[seen] == kind] for kind in (EventKind.FAD, EventKind.LAD))
            parted[np.intersect1d(fads, lads)] = True
        upper = np.cumsum(parted + 1) - 1
        gap = np.zeros(upper[-1] if len(heights) else 0)
        gap[upper[:-1]] = np.diff(heights) if penalty == "interval" else 1
        upper += starts[-1]
        below[seen] = np.where(level > 0, upper[level - 1], NO_NODE)
        above[seen] = np.where(level < len(heights) - 1, upper[level], NO_NODE)
        middle[seen] = np.where(parted[level], upper[level] - 1, NO_NODE)
        gaps.append(gap)
        starts.append(starts[-1] + len(gap))
    floor = np.where(data.shift & Shift.DOWN, NO_NODE, below)
    ceiling = np.where(data.shift & Shift.UP, NO_NODE, above)
    floor = np.where((data.kind == EventKind.LAD) & (middle >= 0), middle, floor)
    ceiling = np.where((data.kind == EventKind.FAD) & (middle >= 0), middle, ceiling)
    ordered = _unsettled_pairs(data, coexistence)
    needs_node = _moves_freely(data, shared)
    needs_node[ordered[data.event_kind[ordered[:, 0]] != EventKind.DATE]] = True
    own = np.where(needs_node, starts[-1] + np.cumsum(needs_node) - 1, NO_NODE)
    return Boundaries(
        chain_start=np.array([*starts, *(own[needs_node] + 1)], np.int32),
        gap=np.concatenate([*gaps, np.zeros(needs_node.sum())]),
        below=below,
        above=above,
        floor=floor,
        ceiling=ceiling,
        own=own.astype(np.int32),
        ordered=ordered,
    )


def _moves_freely(data: Sections, shared: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Per event, whether its best place depends on more than its nearest stop."""
    first = np.flatnonzero(np.diff(data.event, prepend=-1))
    least, most = (f.reduceat(data.shift, first) for f in (np.minimum, np.maximum))
    usual = np.where(data.event_kind == EventKind.FAD, Shift.DOWN, Shift.UP)
    is_range_end, is_date = data.event_kind <= EventKind.LAD, data.event_kind == EventKind.DATE
    return (
        (least != most)
        | ((most == Shift.EITHER) & shared[first])
        | (is_range_end & (most != usual))
        | (is_date & (most != Shift.FIXED))
    )


def _unsettled_pairs(data: Sections, coexistence: str) -> NDArray[np.intp]:
    dated = np.flatnonzero(data.event_kind == EventKind.DATE)
    older, younger = np.nonzero(data.event_ages[dated, :1] > data.event_ages[dated, 1])
    pairs = {*zip(dated[older].tolist(), dated[younger].tolist(), strict=True)}
    inward = np.where(data.kind == EventKind.FAD, Shift.UP, Shift.DOWN) & data.shift > 0
    inward &= data.kind <= EventKind.LAD
    for at in np.flatnonzero(inward) if coexistence != "off" else ():
        seen, step = data.in_section[data.section[at]], 1 if data.kind[at] == EventKind.FAD else -1
        beyond = step * (data.level[seen] - data.level[at]) >= (coexistence == "strict")
        for other in data.event[seen[beyond & (data.kind[seen] == data.kind[at] + step)]].tolist():
            pairs.add((int(data.event[at]), other) if step > 0 else (other, int(data.event[at])))
    start = np.searchsorted(data.event, np.arange(len(data.events) + 1))
    usual = data.shift == np.where(data.kind == EventKind.FAD, Shift.DOWN, Shift.UP)
    # A pair is settled by a section that parts the two, or if both are seen in the same sections.
    held = np.zeros(len(data.events), np.bool_)
    held[[event for pair in pairs for event in pair]] = True
    for fad, lad in data.pairs.tolist():
        first, last = (
            {data.section[at]: data.level[at] for at in range(start[e], start[e + 1])}
            for e in (fad, lad)
        )
        parted = any(last.get(section, -1) > level for section, level in first.items())
        together = first.keys() == last.keys() and not (held[fad] or held[lad])
        if not (usual[start[fad] : start[lad + 1]].all() and (parted or together)):
            pairs.add((fad, lad))
    return np.array(sorted(pairs), np.intp).reshape(-1, 2)


def rules_of(data: Sections, nodes: Boundaries, used: NDArray[np.bool_]) -> NDArray[np.int32]:
    """Rows of (earlier node, later node, earlier event, later event) for the used observations."""
    start = np.searchsorted(data.event, np.arange(len(data.events) + 1))

    def limits(event: int, side: NDArray[np.int32]) -> list[int]:
        seen = slice(start[event], start[event + 1])
        return [node for node in side[seen][used[seen]].tolist() if node != NO_NODE]

    def nearest(event: int, side: NDArray[np.int32]) -> list[int]:
        return limits(event, side) if nodes.own[event] == NO_NODE else [int(nodes.own[event])]

    rules = []
    for event in np.flatnonzero(nodes.own != NO_NODE).tolist():
        rules += [(node, nodes.own[event], event, event) for node in limits(event, nodes.floor)]
        rules += [(nodes.own[event], node, event, event) for node in limits(event, nodes.ceiling)]
    fixed = np.flatnonzero((nodes.own == NO_NODE) & (data.shift[start[:-1]] == Shift.FIXED))
    for first, last in np.r_[np.c_[fixed, fixed], nodes.ordered].tolist():
        ceilings = nearest(last, nodes.ceiling)
        rules += [(a, b, first, last) for a in nearest(first, nodes.floor) for b in ceilings]
    table, chain = np.array(rules, np.int32).reshape(-1, 4), nodes.chain
    return table[(chain[table[:, 0]] != chain[table[:, 1]]) | (table[:, 0] >= table[:, 1])]


def terms_of(data: Sections, nodes: Boundaries, emphasis: NDArray[np.float64]) -> Terms:
    """The penalty with each section counted `emphasis` times. One with 0 is left out whole."""
    chain_start, has_own = nodes.chain_start, nodes.own[data.event] != NO_NODE
    parts = []
    for sign, shift, stop, toll, end in (
        (1, Shift.DOWN, nodes.ceiling, nodes.below, chain_start[data.section] - 1),
        (-1, Shift.UP, nodes.floor, nodes.above, chain_start[data.section + 1]),
    ):
        used = (data.shift & shift > 0) & (emphasis[data.section] > 0)
        seen_once = np.bincount(data.event[used], minlength=len(nodes.own))[data.event] == 1
        used &= has_own | ~seen_once
        key = 2 * data.event + (sign < 0)
        weight = data.weights[:, int(sign > 0)] * emphasis[data.section]
        stops, tolls = np.where(has_own, NO_NODE, stop), np.where(toll == NO_NODE, end, toll)
        parts.append(np.column_stack([key, stops, tolls, end, weight])[used])
        keys = np.unique(key[used & has_own])
        parts.append(np.column_stack([keys, nodes.own[keys // 2], np.zeros((len(keys), 3))]))
    table = np.concatenate(parts)
    table = table[(table[:, 1] != NO_NODE) | (table[:, 2] != table[:, 3])]
    table = table[np.argsort(table[:, 0], kind="stable")]
    keys, first, term = np.unique(table[:, 0], return_index=True, return_inverse=True)
    whole = table[:, :4].T.astype(np.int32, order="C")
    return Terms(
        chain_start=chain_start,
        gap=nodes.gap,
        term_start=np.append(first, len(table)).astype(np.int32),
        sign=(1 - 2 * (keys % 2)).astype(np.int32),
        term=term.astype(np.int32),
        stop=whole[1],
        toll=whole[2],
        toll_end=whole[3],
        weight=table[:, 4].copy(),
    )


def links_of(terms: Terms, rules: NDArray[np.int32]) -> ChainLinks:
    n_chains = len(terms.chain_start) - 1
    chain = np.repeat(np.arange(n_chains), np.diff(terms.chain_start))
    entry_chain = chain[np.where(terms.stop == NO_NODE, terms.toll, terms.stop)]
    ones = np.ones(len(rules), np.int32)
    both = np.r_[np.c_[rules[:, :2], ones], np.c_[rules[:, 1::-1], -ones]]
    both = np.unique(both, axis=0).astype(np.int32)
    member = sparse.csr_array(
        (np.ones(len(entry_chain)), (entry_chain, terms.term)), (n_chains, len(terms.sign))
    )
    tied = sparse.csr_array(
        (np.ones(len(both)), (chain[both[:, 0]], chain[both[:, 1]])), (n_chains, n_chains)
    )
    one, other = sparse.csr_array(member @ member.T + tied).nonzero()

    def starts(owners: NDArray[np.intp]) -> NDArray[np.int32]:
        return np.r_[0, np.cumsum(np.bincount(owners, minlength=n_chains))].astype(np.int32)

    return ChainLinks(
        starts(entry_chain),
        np.argsort(entry_chain, kind="stable").astype(np.int32),
        starts(one[one != other]),
        other[one != other].astype(np.int32),
        starts(chain[both[:, 0]]),
        np.ascontiguousarray(both),
    )
