"""An order cut into phases, within each of which the finds are alike."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import gammaln

from past_seriation.methods.common_options import PHASE_NAMES, PHASE_STARTS, PHASES
from past_seriation.posterior.chronology.placing import own_positions
from past_seriation.posterior.chronology.profiles import Floats, amounts_of
from past_seriation.posterior.fit.gradient import beats_chance
from past_seriation.posterior.order.ranks import site_order
from past_seriation.posterior.ordering import Ordering, derived

Indices = NDArray[np.intp]

#: A boundary is sought among so many places, and by so many of the commonest taxa.
_MOST_PLACES, _MOST_TAXA = 130, 600
_MOST_SUGGESTED, _FEWEST_SITES = 12, 3
#: A suggested phase keeps at least this share of its sites across the draws.
_LEAST_KEPT = 0.7
#: A pulse changes the finds at least so many times as much as the order usually does,
#: and more than anywhere within a phase.
_PULSE, _PULSE_DRAWS = 2.0, 40


@dataclass(frozen=True, eq=False)
class Phases:
    #: The position from 0 at which each begins, and last the number of sites.
    edges: Indices
    names: tuple[str, ...]
    #: As many as the finds can tell apart.
    suggested: int
    #: Per site: its phase in the reported order; and site × phase, the probability of each.
    of_site: Indices
    probability: Floats

    def __len__(self) -> int:
        return len(self.names)

    def chances(self, position: Floats) -> Floats:
        """From draw × anything positions, anything × phase."""
        return _chances(position, self.edges)


@derived
def phases(ordering: Ordering) -> Phases:
    order, settings, n_sites = site_order(ordering), ordering.settings, len(ordering.items)
    rank, position = np.argsort(order), own_positions(ordering)
    wanted = settings.value(PHASES.name)
    cuttings = _cuttings(_votes(ordering)[order], max(_MOST_SUGGESTED, wanted or 0))
    suggested = 1
    if ordering.has_uncertainty or beats_chance(ordering):
        fits = np.array([fit for fit, _ in cuttings[:_MOST_SUGGESTED]])
        for count, (_, edges) in enumerate(cuttings[: fits.argmax() + 1], 1):
            own = np.searchsorted(edges, rank, "right") - 1
            kept = np.bincount(own, _chances(position, edges)[np.arange(n_sites), own])
            if (kept >= _LEAST_KEPT * np.diff(edges)).all() and np.diff(
                edges
            ).min() >= _FEWEST_SITES:
                suggested = count
    edges = cuttings[min(wanted or suggested, len(cuttings)) - 1][1]
    starts = rank[np.isin(ordering.items.names, settings.value(PHASE_STARTS.name))]
    if len(starts) and wanted in (None, len(starts) + 1):
        edges = np.unique([0, *starts, n_sites])
    given = settings.value(PHASE_NAMES.name)
    names = (given[at] if at < len(given) else f"Phase {at + 1}" for at in range(len(edges) - 1))
    own = np.searchsorted(edges, rank, "right") - 1
    return Phases(edges, tuple(names), suggested, own, _chances(position, edges))


def _chances(position: Floats, edges: Indices) -> Floats:
    below = np.stack([(position < edge - 0.5).mean(axis=0) for edge in edges[:-1]], axis=1)
    return np.diff(below, append=1.0)


@derived
def _votes(ordering: Ordering) -> sparse.csr_array:
    """Site × taxon. Amounts count by their logarithms, since specimens are not independent."""
    table = amounts_of(ordering)
    unit = np.median(np.minimum.reduceat(table.data, table.indptr[:-1][np.diff(table.indptr) > 0]))
    if not ordering.data.graded:
        table.data = np.ceil(np.log2(1 + table.data / unit))
    totals = table.sum(axis=0)
    return table[:, np.argsort(-totals, kind="stable")[: min(_MOST_TAXA, np.count_nonzero(totals))]]


def _binned(table: sparse.csr_array, places: Indices) -> Floats:
    """Place × taxon: the sums of all the rows before each place."""
    size = len(places), table.shape[0]
    row = np.searchsorted(places, np.arange(size[1]), "right")
    return np.asarray(
        (sparse.csr_array((np.ones(size[1]), (row, np.arange(size[1]))), size) @ table)
        .toarray()
        .cumsum(axis=0)
    )


def _places(n_sites: int) -> Indices:
    return np.unique(np.linspace(0, n_sites, _MOST_PLACES + 1).round().astype(np.intp))


def _cuttings(table: sparse.csr_array, most: int) -> list[tuple[float, Indices]]:
    """For 1, 2, … phases: the greatest Dirichlet-multinomial log-likelihood, and its edges."""
    places = _places(table.shape[0])
    before, count = _binned(table, places), len(places)
    prior = before[-1] / before[-1].sum() * table.shape[1] / 2
    fit = np.full((count, count), -np.inf)
    for first in range(count - 1):
        sums = before[first + 1 :] - before[first]
        fit[first, first + 1 :] = (gammaln(sums + prior) - gammaln(prior)).sum(axis=1) - (
            gammaln(sums.sum(axis=1) + prior.sum()) - gammaln(prior.sum())
        )
    best, links, found = np.where(np.arange(count), -np.inf, 0), [], []
    for _ in range(min(most, count - 1)):
        ways = best[:, None] + fit
        best = ways.max(axis=0)
        links.append(ways.argmax(axis=0))
        path = [count - 1]
        for link in reversed(links):
            path.append(link[path[-1]])
        found.append((float(best[-1]), places[path[::-1]]))
    return found


@derived
def pulses(ordering: Ordering) -> Floats:
    """Per boundary, the probability that the finds change far more there than elsewhere.

    Change is the squared Hellinger distance between the finds just before and just after a place.
    """
    table, edges = _votes(ordering), phases(ordering).edges
    places = _places(table.shape[0])
    inner = np.abs(places[:, None] - edges[1:-1]).argmin(axis=0)
    reach = int(
        np.clip(np.diff([0, *inner, len(places) - 1]).min() // 3, 2, max(2, len(places) // 20))
    )
    at = np.arange(reach, len(places) - reach)
    is_near = np.abs(at - inner[:, None]) <= max(1, reach // 2)
    is_far = (np.abs(at - inner[:, None]) >= reach).all(axis=0)
    if not (len(inner) and is_far.any()):
        return np.full(len(inner), np.nan)
    verdicts = []
    position = own_positions(ordering)
    for rank in position[:: -(-len(position) // _PULSE_DRAWS)]:
        before = _binned(table[np.argsort(rank)], places)
        sides = before[at] - before[at - reach], before[at + reach] - before[at]
        older, younger = (np.sqrt(one / (one.sum(axis=1, keepdims=True) + 1e-9)) for one in sides)
        change = np.square(older - younger).sum(axis=1)
        # Where the phases are short, few places are far from a boundary, so all must speak too.
        typical = max(np.median(change[is_far]), np.median(change))
        usual = max(_PULSE * typical, change[is_far].max())
        verdicts.append((change * is_near).max(axis=1) > usual)
    return np.asarray(np.mean(verdicts, axis=0))


@derived
def indicators(ordering: Ordering) -> tuple[Floats, Floats, Floats]:
    """Each is phase × taxon: the share of its sites with the taxon, of the others', and IndVal.

    That is Dufrêne & Legendre's indicator value. A site counts by its probability of the phase.
    """
    found, weight = ordering.data.found, phases(ordering).probability.T
    present, looked = (weight @ cells.astype(np.float32) for cells in (found > 0, found >= 0))
    within = present / np.maximum(looked, 1e-9)
    outside = (present.sum(axis=0) - present) / np.maximum(looked.sum(axis=0) - looked, 1e-9)
    amount = weight @ _rooted(ordering) / np.maximum(looked, 1e-9)
    return within, outside, within * amount / np.maximum(amount.sum(axis=0), 1e-9)


def _rooted(ordering: Ordering) -> sparse.csr_array:
    table = amounts_of(ordering)
    if np.ptp(table.data):
        table = sparse.diags_array(1 / np.maximum(table.sum(axis=1), 1e-300)) @ table
    return table.sqrt()
