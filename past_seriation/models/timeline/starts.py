"""Rough orders from which the search starts. Random weights make each call's answer its own."""

import numpy as np

from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels.arithmetic import Doubles, Indices
from past_seriation.sampling.gradients import (
    by_correspondence,
    by_mean_ranks,
    by_neighbours,
    ranks_of,
    shaken,
)

#: The kinds of start. The first TRUSTED of them mislead least on simulated tables.
PRESENCES, ROOT_COUNTS, NEIGHBOURS, MEAN_RANKS, PROVINCES_FIRST = range(5)
TRUSTED = 2


def kinds_of_start(evidence: Evidence) -> int:
    """PROVINCES_FIRST serves only where no site's province is known."""
    return PROVINCES_FIRST + bool((evidence.finds.province < 0).all())


def rough_start(kind: int, evidence: Evidence, rng: np.random.Generator) -> tuple[Doubles, Indices]:
    """A score for each site, in either direction, and its province."""
    table, known, count = evidence.table, evidence.finds.province, evidence.n_provinces
    if kind == NEIGHBOURS:
        score = by_neighbours(table, rng)
    elif kind == MEAN_RANKS:
        score = by_mean_ranks(table, rng)
    else:
        score = by_correspondence(shaken(table, 0.5 * (kind != PRESENCES), rng), known + 1, rng)
    if kind == PROVINCES_FIRST:
        # The strongest gradient is taken for region, and the next within it for time.
        province = (ranks_of(score) * count / len(score)).astype(np.int32)
        return by_correspondence(shaken(table, 0.5, rng), province, rng), province
    return score, np.where(known < 0, rng.integers(count, size=len(known)), known).astype(np.int32)
