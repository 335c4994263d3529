"""The search's kernels: one section at a time is aligned afresh with all the others.

`x` holds each node's position, between -0.5 and 0.5. Positions are real numbers, so a move
touches only the nodes of its own chain and reads only those of chains that share an event with it.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from past_seriation.compiled.jit import inline, inner, lean_kernel
from past_seriation.models.conop.problem import NO_NODE, ChainLinks, Terms

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

#: A slot that costs this many temperatures more than the best is never drawn.
_NEGLIGIBLE = 12.0


class AlignmentWorkspace(NamedTuple):
    """A slot is the space between two neighbouring nodes of other chains."""

    #: The nodes to be sorted, the result, and the counts of the bucket sort.
    nodes: Ints
    in_order: Ints
    buckets: Ints
    #: Slot j runs from edge[j] to edge[j + 1], and a node of another chain has a slot after it.
    edge: Floats
    slot_after: Ints
    #: Per row, which is a node of the moving chain: its least and greatest position and slot.
    least: Floats
    most: Floats
    first: Ints
    last: Ints
    chosen: Ints
    #: Row × slot, flat, from offset[row]: steps in the cost, and then the cheapest totals.
    offset: NDArray[np.int64]
    cost: Floats
    running: Floats

    @classmethod
    def of(cls, terms: Terms) -> Self:
        slots, rows = len(terms.gap) + 2, int(np.diff(terms.chain_start).max()) + 1
        return cls(
            nodes=np.zeros(slots, np.int32),
            in_order=np.zeros(slots, np.int32),
            buckets=np.zeros(slots, np.int32),
            edge=np.zeros(slots),
            slot_after=np.zeros(slots, np.int32),
            least=np.zeros(rows),
            most=np.zeros(rows),
            first=np.zeros(rows, np.int32),
            last=np.zeros(rows, np.int32),
            chosen=np.zeros(rows, np.int32),
            offset=np.zeros(rows, np.int64),
            cost=np.zeros(rows * slots),
            running=np.zeros(slots),
        )


@lean_kernel
def sweep(
    terms: Terms,
    links: ChainLinks,
    x: Floats,
    chains: Ints,
    temperatures: Floats,
    least_reach: float,
    best_x: Floats,
    best: float,
    work: AlignmentWorkspace,
    rng: np.random.Generator,
) -> float:
    """At each temperature, move each of `chains` once. Gives the best penalty yet.

    An order that is at least as good as `best` is copied to `best_x`. A move may shift its nodes
    by a reach that is log-uniform between `least_reach` and everything.
    """
    for temperature in temperatures:
        # Ties in the alignment lean one way, so time is mirrored in half of the sweeps.
        up = 1 if rng.random() < 0.5 else -1
        for node in range(len(x)):
            x[node] *= up
        for at in range(len(chains)):
            other = at + int(rng.random() * (len(chains) - at))
            chains[at], chains[other] = chains[other], chains[at]
            reach = least_reach ** (1 - rng.random() ** 3)
            _move(terms, links, x, chains[at], up, reach, temperature, work, rng)
        for node in range(len(x)):
            work.nodes[node] = node
            x[node] *= up
        _sort(x, len(x), -0.5, 0.5, work)
        for place in range(len(x)):
            x[work.in_order[place]] = (place + 0.5) / len(x) - 0.5
        now = penalty(terms, x)
        if now <= best * (1 + 1e-11):
            best = now
            for node in range(len(x)):
                best_x[node] = x[node]
    return best


@lean_kernel
def penalty(terms: Terms, x: Floats) -> float:
    """Σ over entries of weight × the gaps of the tolls that lie beyond the term's first stop."""
    total = 0.0
    for term in range(len(terms.sign)):
        sign, place = terms.sign[term], np.inf
        for entry in range(terms.term_start[term], terms.term_start[term + 1]):
            if terms.stop[entry] != NO_NODE:
                place = min(place, sign * x[terms.stop[entry]])
        for entry in range(terms.term_start[term], terms.term_start[term + 1]):
            toll = terms.toll[entry]
            while toll != terms.toll_end[entry] and sign * x[toll] > place:
                total += terms.weight[entry] * terms.gap[toll]
                toll -= sign
    return total


@inner
def _sort(x: Floats, count: int, low: float, high: float, work: AlignmentWorkspace) -> None:
    """Put work.nodes[:count] into work.in_order by position, in linear time if they are spread."""
    scale = count / (high - low) * (1 - 1e-9)
    for bucket in range(count + 1):
        work.buckets[bucket] = 0
    for at in range(count):
        work.buckets[int((x[work.nodes[at]] - low) * scale) + 1] += 1
    for bucket in range(count):
        work.buckets[bucket + 1] += work.buckets[bucket]
    for at in range(count):
        bucket = int((x[work.nodes[at]] - low) * scale)
        work.in_order[work.buckets[bucket]] = work.nodes[at]
        work.buckets[bucket] += 1
    for at in range(1, count):
        node, place = work.in_order[at], at
        while place > 0 and x[work.in_order[place - 1]] > x[node]:
            work.in_order[place] = work.in_order[place - 1]
            place -= 1
        work.in_order[place] = node


@inner
def _move(
    terms: Terms,
    links: ChainLinks,
    x: Floats,
    chain: int,
    up: int,
    reach: float,
    temperature: float,
    work: AlignmentWorkspace,
    rng: np.random.Generator,
) -> None:
    """Draw new positions for a chain. Row r is its node base + up × r, so rows rise with x."""
    rows = terms.chain_start[chain + 1] - terms.chain_start[chain]
    if rows == 0:
        return
    base = terms.chain_start[chain] if up > 0 else terms.chain_start[chain + 1] - 1
    for row in range(rows):
        work.least[row] = max(-0.5, x[base + up * row] - reach)
        work.most[row] = min(0.5, x[base + up * row] + reach)
    for rule in range(links.rule_start[chain], links.rule_start[chain + 1]):
        row, limit = up * (links.rules[rule, 0] - base), x[links.rules[rule, 1]]
        if up * links.rules[rule, 2] > 0:
            work.most[row] = min(work.most[row], limit)
        else:
            work.least[row] = max(work.least[row], limit)
    for row in range(1, rows):
        work.least[row] = max(work.least[row], work.least[row - 1])
        work.most[rows - 1 - row] = min(work.most[rows - 1 - row], work.most[rows - row])
    if _lay_slots(terms, links, x, chain, rows, work):
        _add_steps(terms, links, x, chain, base, up, work)
        _align(rows, temperature, work, rng)
        _spread(x, rows, base, up, work, rng)


@inner
def _lay_slots(
    terms: Terms, links: ChainLinks, x: Floats, chain: int, rows: int, work: AlignmentWorkspace
) -> bool:
    """Sort the neighbours' nodes within reach, and clear the slots open to each row."""
    low, high, count = work.least[0], work.most[rows - 1], 0
    for at in range(links.neighbour_start[chain], links.neighbour_start[chain + 1]):
        other = links.neighbours[at]
        for node in range(terms.chain_start[other], terms.chain_start[other + 1]):
            work.nodes[count] = node
            count += (low < x[node]) & (x[node] < high)
    if high <= low:
        return False
    _sort(x, count, low, high, work)
    work.edge[0], work.edge[count + 1] = low, high
    for at in range(count):
        work.edge[at + 1] = x[work.in_order[at]]
        work.slot_after[work.in_order[at]] = at + 1
    first = last = size = 0
    for row in range(rows):
        while first < count and work.edge[first + 1] <= work.least[row]:
            first += 1
        while last < count and work.edge[last + 1] < work.most[row]:
            last += 1
        if last < first:
            return False
        work.first[row], work.last[row], work.offset[row] = first, last, size - first
        size += last - first + 1
    for cell in range(size):
        work.cost[cell] = 0.0
    return True


@inline
def _step(work: AlignmentWorkspace, x: Floats, row: int, node: int, size: float) -> None:
    """Add `size` to the row's cost in every slot after the node."""
    if work.least[row] < x[node] < work.most[row]:
        work.cost[work.offset[row] + work.slot_after[node]] += size


@inner
def _add_steps(
    terms: Terms,
    links: ChainLinks,
    x: Floats,
    chain: int,
    base: int,
    up: int,
    work: AlignmentWorkspace,
) -> None:
    """With the other chains held, the penalty is a sum of step functions of single rows.

    A stop that comes before all the others' makes its event pay their tolls in between. A toll is
    paid if it lies beyond the others' first stop.
    """
    for at in range(links.entry_start[chain], links.entry_start[chain + 1]):
        own = links.entries[at]
        term = terms.term[own]
        sign, place, nearest = terms.sign[term], np.inf, NO_NODE
        side = sign * up
        for entry in range(terms.term_start[term], terms.term_start[term + 1]):
            stop = terms.stop[entry]
            if entry != own and stop != NO_NODE and side * x[stop] < place:
                place, nearest = side * x[stop], stop
        if nearest != NO_NODE:
            toll = terms.toll[own]
            while toll != terms.toll_end[own]:
                row = up * (toll - base)
                if max(side * work.least[row], side * work.most[row]) <= place:
                    break
                _step(work, x, row, nearest, side * terms.weight[own] * terms.gap[toll])
                toll -= sign
        if terms.stop[own] == NO_NODE:
            continue
        row = up * (terms.stop[own] - base)
        limit = min(side * work.least[row], side * work.most[row])
        for entry in range(terms.term_start[term], terms.term_start[term + 1]):
            toll = terms.toll[entry]
            while entry != own and toll != terms.toll_end[entry] and side * x[toll] > limit:
                if side * x[toll] < place:
                    _step(work, x, row, toll, -side * terms.weight[entry] * terms.gap[toll])
                toll -= sign


@inner
def _align(
    rows: int, temperature: float, work: AlignmentWorkspace, rng: np.random.Generator
) -> None:
    """Choose slots that never fall from row to row.

    total[r, j] = cost[r, j] + min over i ≤ j of total[r - 1, i]. From the top row down, slot j
    is then drawn in proportion to its width × exp(-total[r, j] / temperature).
    """
    cost, running = work.cost, work.running
    reached, cheapest = -1, 0.0
    for row in range(rows):
        offset, own, below, cheapest = work.offset[row], 0.0, cheapest, np.inf
        for slot in range(work.first[row], work.last[row] + 1):
            own += cost[offset + slot]
            total = own + (running[slot] if slot <= reached else below)
            cost[offset + slot] = total
            running[slot] = cheapest = min(cheapest, total)
        reached = work.last[row]
    chosen = reached
    for row in range(rows - 1, -1, -1):
        offset, first, last = work.offset[row], work.first[row], min(chosen, work.last[row])
        cheapest, mass = np.inf, 0.0
        for slot in range(first, last + 1):
            cheapest = min(cheapest, cost[offset + slot])
        for slot in range(first, last + 1):
            excess = (cost[offset + slot] - cheapest) / temperature
            if excess < _NEGLIGIBLE:
                mass += (work.edge[slot + 1] - work.edge[slot]) * math.exp(-excess)
            running[slot] = mass
        target, chosen = rng.random() * mass, first
        while chosen < last and running[chosen] <= target:
            chosen += 1
        work.chosen[row] = chosen


@inner
def _spread(
    x: Floats, rows: int, base: int, up: int, work: AlignmentWorkspace, rng: np.random.Generator
) -> None:
    """Put the rows in their slots, each in its own equal share of the slot."""
    start = 0
    while start < rows:
        slot, end = work.chosen[start], start + 1
        while end < rows and work.chosen[end] == slot:
            end += 1
        share = (work.edge[slot + 1] - work.edge[slot]) / (end - start)
        for row in range(start, end):
            x[base + up * row] = work.edge[slot] + share * (row - start + 0.1 + 0.8 * rng.random())
        start = end
