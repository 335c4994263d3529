"""The steps of Unitary Associations, numbered as in PAST's manual.

A set of taxa is a row of booleans, with a column for each of the data's taxa.
"""

from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from past_seriation.data.sections.sections import Sections, extremes
from past_seriation.errors import InputError
from past_seriation.models.rasc.majority import accepted

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

MOST_CLIQUES = 4000


class TaxonRelations(NamedTuple):
    """Taxon × taxon."""

    #: Found in one sample, with range-through.
    seen: Flags
    #: Never seen together, but each lies below the other somewhere.
    virtual: Flags
    #: For taxa that do not coexist, in how many sections the row lies below the column.
    below: NDArray[np.int32]


class CliqueOrder(NamedTuple):
    """Clique × clique."""

    #: How many superpositions of taxa put the row below the column.
    votes: NDArray[np.int32]
    #: Whether the row lies below the column by majority, and whether it does once cycles are cut.
    majority: Flags
    precedes: Flags


def range_through(data: Sections) -> Flags:
    """Sample × taxon: present from its lowest find in a section to its highest."""
    present = np.zeros((len(data.samples), len(data.taxa)), np.bool_)
    for section in range(len(data.names)):
        base, top = ends_in(data, section)
        samples = data.sample_section == section
        height = data.sample_height[samples, None]
        present[samples] = (base <= height) & (height <= top)
    return present


def ends_in(data: Sections, section: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Per taxon, the heights of its lowest and highest finds; inf and -inf if it has none."""
    sample, taxon = data.finds[data.sample_section[data.finds[:, 0]] == section].T
    return extremes(taxon, data.sample_height[sample], len(data.taxa))


def shared(rows: Flags, others: Flags) -> NDArray[np.float32]:
    """How many taxa each set has in common with each of the others."""
    return rows.astype(np.float32) @ others.T.astype(np.float32)


def maximal(sets: Flags) -> Indices:
    """Step 1: the sets that lie inside no other. Of equal ones, the first is kept."""
    distinct = np.sort(np.unique(sets, axis=0, return_index=True)[1])
    size = sets[distinct].sum(axis=1)
    inside = shared(sets[distinct], sets[distinct]) == size[:, None]
    return distinct[(inside.sum(axis=1) == 1) & (size > 0)]


def relations(data: Sections, horizons: Flags) -> TaxonRelations:
    """Step 2."""
    seen = shared(horizons.T, horizons.T) > 0
    below = np.zeros(seen.shape, np.int32)
    for section in range(len(data.names)):
        base, top = ends_in(data, section)
        found = np.flatnonzero(base <= top)
        below[np.ix_(found, found)] += top[found, None] < base[found]
    virtual = (below > 0) & (below.T > 0) & ~seen
    return TaxonRelations(seen, virtual, np.where(seen | virtual, 0, below).astype(np.int32))


def cliques(related: TaxonRelations) -> Flags:
    """Step 3: the largest groups of taxa that all coexist."""
    graph = nx.Graph(np.argwhere(np.triu(related.seen | related.virtual)).tolist())
    found = list(islice(nx.find_cliques(graph), MOST_CLIQUES + 1))
    if len(found) > MOST_CLIQUES:
        raise InputError(
            f"The taxa form more than {MOST_CLIQUES:,} maximal cliques, because the sections "
            "contradict each other so often. Leave out taxa that are rare, reworked or "
            "long-ranging, or use CONOP."
        )
    members = np.zeros((len(found), len(related.seen)), np.bool_)
    for row, taxa in enumerate(found):
        members[row, taxa] = True
    return members


def clique_order(members: Flags, related: TaxonRelations) -> CliqueOrder:
    """Steps 4 and 5. A tied vote goes by the number of sections that show the superpositions."""
    weights = members.astype(np.float32)
    votes = weights @ (related.below > 0).astype(np.float32) @ weights.T
    shown = weights @ related.below.astype(np.float32) @ weights.T
    margin, second = votes - votes.T, shown - shown.T
    majority = (margin > 0) | ((margin == 0) & (second > 0))
    pairs = np.argwhere(majority)
    pairs = pairs[np.lexsort((-second[majority], -margin[majority]))]
    return CliqueOrder(votes.astype(np.int32), majority, accepted(pairs, len(members)))


def single_path(members: Flags, precedes: Flags) -> Flags:
    """Step 6: the longest path, with each other clique merged into the most similar one on it.

    It may join only a clique that is neither above nor below it. There always is one, or else the
    path could be longer.
    """
    length, previous = np.zeros(len(members)), np.full(len(members), -1)
    # Of equally long paths, the one with most taxa is taken.
    worth = 1 + members.sum(axis=1) / (members.size + 1)
    for clique in np.argsort(precedes.sum(axis=0), kind="stable"):
        if precedes[:, clique].any():
            previous[clique] = np.where(precedes[:, clique], length, 0).argmax()
            length[clique] = length[previous[clique]]
        length[clique] += worth[clique]
    path = [int(length.argmax())]
    while previous[path[0]] >= 0:
        path.insert(0, int(previous[path[0]]))
    common = shared(members, members[path])
    likeness = common / (members.sum(axis=1)[:, None] + members[path].sum(axis=1) - common)
    host = np.where(precedes[:, path] | precedes[path].T, -1, likeness).argmax(axis=1)
    return np.array([members[host == place].any(axis=0) for place in range(len(path))])


def polished(path: Flags) -> Flags:
    """Step 7: fill the gaps in each taxon's range, and drop what then lies inside another."""
    filled = np.logical_or.accumulate(path) & np.logical_or.accumulate(path[::-1])[::-1]
    return filled[maximal(filled)]


def dissimilarity(associations: Flags) -> NDArray[np.float64]:
    """Guex's D between each association and the one below it; NaN for the lowest."""
    lower, upper = associations[:-1], associations[1:]
    new, lost = (upper & ~lower).sum(axis=1), (lower & ~upper).sum(axis=1)
    return np.r_[np.nan, new / upper.sum(axis=1) + lost / lower.sum(axis=1)]


def correlated(present: Flags, associations: Flags) -> Indices:
    """Step 8. Sample × (lowest, highest) association that holds all its taxa; -1 if it has none."""
    fits = shared(present, associations) == present.sum(axis=1)[:, None]
    span = np.column_stack([fits.argmax(axis=1), len(associations) - 1 - fits[:, ::-1].argmax(1)])
    return np.where(present.any(axis=1, keepdims=True), span, -1)


def reproducibility(data: Sections, spans: Indices, count: int) -> NDArray[np.int8]:
    """Step 9. Section × association: 2 where a sample fits it alone, 1 where with others, or 0."""
    matrix = np.zeros((len(data.names), count), np.int8)
    for section, (lowest, highest) in zip(data.sample_section, spans.tolist(), strict=True):
        cells = matrix[section, max(lowest, 0) : highest + 1]
        np.maximum(cells, 1 + (lowest == highest), out=cells)
    return matrix


def zones(data: Sections, spans: Indices, count: int) -> Indices:
    """Step 10: each association's zone, from 0, after the suggested merges.

    They are the most zones such that each is seen below the next in some section, by samples that
    fit that zone alone. Of equally many, those that most sections show are taken.
    """
    # lowest[i, j, s] is the height of section s's lowest sample that fits within i to j.
    shape, fitted = (count, count, len(data.names)), spans[:, 0] >= 0
    lowest, highest = np.full(shape, np.inf), np.full(shape, -np.inf)
    cells = (spans[fitted, 0], spans[fitted, 1], data.sample_section[fitted])
    for table, extreme in ((lowest, np.minimum), (highest, np.maximum)):
        extreme.at(table, cells, data.sample_height[fitted])
        table[::-1] = extreme.accumulate(extreme.accumulate(table, axis=1)[::-1], axis=0)
    merit, came_from = np.full((count, count), -np.inf), np.zeros((count, count), np.intp)
    merit[0] = 0
    for start in range(1, count):
        shown = (lowest[:start, start - 1, None] < highest[start, start:]).sum(axis=2)
        gain = np.where(shown > 0, 1 + shown / (count * len(data.names) + 1), -np.inf)
        options = merit[:start, start - 1, None] + gain
        merit[start, start:], came_from[start, start:] = options.max(0), options.argmax(0)
    opens = np.zeros(count, np.intp)
    start, end = int(merit[:, -1].argmax()), count - 1
    while start:
        opens[start] = 1
        start, end = int(came_from[start, end]), start - 1
    return np.cumsum(opens)
