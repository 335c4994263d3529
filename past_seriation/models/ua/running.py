"""A whole run of Unitary Associations."""

import threading

import numpy as np
from scipy.optimize import isotonic_regression

from past_seriation.data.sections.sections import EventKind, Sections
from past_seriation.errors import Cancelled, InputError
from past_seriation.models import measured
from past_seriation.models.ua import associations as steps
from past_seriation.models.ua.contradictions import Contradictions
from past_seriation.models.ua.fit import Associations, Relation
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.progress import OnProgress, Progress, Stage
from past_seriation.settings import Settings

MOST_TAXA, MOST_SAMPLES = 1500, 20_000


def run(data: Sections, settings: Settings, tell: OnProgress, stop: threading.Event) -> Ordering:
    def reached(step: int) -> None:
        if stop.is_set():
            raise Cancelled
        tell(Progress(Stage.SEARCHING, step / 10))

    _check(data)
    present = steps.range_through(data)
    horizons = steps.maximal(present)
    related = steps.relations(data, present[horizons])
    reached(2)
    cliques = steps.cliques(related)
    # The manual leaves ties open. A lot decides them, so that the columns' order does not.
    rng = np.random.default_rng(settings.seed)
    cliques = cliques[rng.permutation(len(cliques))]
    reached(3)
    order = steps.clique_order(cliques, related)
    upward = np.argsort(order.precedes.sum(axis=0), kind="stable")
    cliques = cliques[upward]
    cells = np.ix_(upward, upward)
    order = steps.CliqueOrder(order.votes[cells], order.majority[cells], order.precedes[cells])
    reached(5)
    members = steps.polished(steps.single_path(cliques, order.precedes))
    spans = steps.correlated(present, members)
    reached(8)
    counts, contradictions = Contradictions(data, related, cliques, order).listed()
    kinds = (related.seen, related.virtual, related.below > 0, related.below.T > 0)
    fit = Associations(
        horizons=horizons.astype(np.int32),
        relation=np.select(kinds, list(Relation)[1:]).astype(np.int8),
        cliques=cliques,
        clique_names=_clique_names(data, cliques, horizons, present[horizons]),
        counts=counts,
        contradictions=contradictions,
        members=members,
        dissimilarity=steps.dissimilarity(members),
        zone=steps.zones(data, spans, len(members)).astype(np.int32),
        spans=spans.astype(np.int32),
        reproducibility=steps.reproducibility(data, spans, len(members)),
    )
    first, last = 1 + members.argmax(axis=0), len(members) - members[::-1].argmax(axis=0)
    kind, taxon = data.event_kind, data.event_taxon
    position = np.select(
        [kind == EventKind.FAD, kind == EventKind.LAD], [first[taxon], last[taxon]]
    )
    position = np.where(position > 0, position, np.nan)
    lines = [_line(data, section, spans) for section in range(len(data.names))]
    scale = measured.composite("Unitary association", position, lines)
    events = scale.events
    ties = rng.random(len(events)), (first + last)[taxon[events]], kind[events]
    rank = np.argsort(np.lexsort((*ties, position[events])))
    return measured.event_ordering(data, settings, rank, [], scale, fit)


def _check(data: Sections) -> None:
    if len(np.unique(data.finds[:, 1])) < 2:
        raise InputError(
            "Unitary Associations needs the finds or the ranges of at least two taxa, and these "
            "events are not marked as FADs or LADs. Use RASC."
        )
    if len(data.taxa) > MOST_TAXA or len(data.samples) > MOST_SAMPLES:
        raise InputError(
            f"There are {len(data.taxa):,} taxa in {len(data.samples):,} samples. Unitary "
            f"Associations takes at most {MOST_TAXA:,} in {MOST_SAMPLES:,}. Leave out the taxa "
            "that only one section has, or use CONOP."
        )


def _clique_names(
    data: Sections, cliques: steps.Flags, horizons: steps.Indices, held: steps.Flags
) -> tuple[str, ...]:
    """Each one's largest horizon, with * if the clique holds more; empty if it holds none."""
    size = held.sum(axis=1)
    inside = np.where(steps.shared(cliques, held) == size, size, 0)
    return tuple(
        data.samples[horizons[sizes.argmax()]] + "*" * bool(sizes.max() < own)
        if sizes.any()
        else ""
        for sizes, own in zip(inside, cliques.sum(axis=1), strict=True)
    )


def _line(data: Sections, section: int, spans: steps.Indices) -> measured.Line:
    """Through the middles of the samples' spans, and nearest to those of the narrow ones."""
    samples = np.flatnonzero((data.sample_section == section) & (spans[:, 0] >= 0))
    lowest, highest = spans[samples].T + 1.0
    if len(samples):
        lowest = isotonic_regression((lowest + highest) / 2, weights=(1 + highest - lowest) ** -2).x
    return lowest, data.sample_height[samples]
