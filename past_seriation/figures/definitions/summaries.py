"""Summaries of the draws that only the figures need. Each is (low, middle, high) × …"""

from collections.abc import Mapping

import numpy as np

from past_seriation.figures.figure import Kind, Numbers
from past_seriation.posterior.order.ranks import INTERVAL, mean_within
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import Curves, Ranges

#: Beyond so many values, the curves' bands use an even spread of the draws.
_MOST_CURVE_VALUES = 3e7


def drawn_values(ordering: Ordering) -> dict[tuple[Kind, str], Numbers]:
    """The model's own values for each site and each taxon."""
    ranges = ordering.get(Ranges)
    by_kind: dict[Kind, Mapping[str, Numbers]] = {
        "site": ordering.draws.site_values,
        "taxon": ranges.values if ranges else {},
    }
    return {(kind, name): one for kind, named in by_kind.items() for name, one in named.items()}


@derived
def value_summaries(ordering: Ordering) -> dict[tuple[Kind, str], Numbers]:
    return {key: mean_within(pooled(values)) for key, values in drawn_values(ordering).items()}


@derived
def incidence_bands(ordering: Ordering) -> Numbers:
    """… × taxon × position, with the median in the middle."""
    curves = pooled(ordering.part(Curves).incidence)
    curves = curves[:: int(np.ceil(curves.size / _MOST_CURVE_VALUES))].astype(np.float32)
    tail = (1 - INTERVAL) / 2
    return np.quantile(curves, (tail, 0.5, 1 - tail), axis=0)
