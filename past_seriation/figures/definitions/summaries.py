"""Summaries of the draws that only the figures need. Each is (low, middle, high) × …"""

import numpy as np

from past_seriation.figures.figure import Kind, Numbers
from past_seriation.posterior.ordering import Ordering, derived
from past_seriation.posterior.ranks import INTERVAL, mean_within
from past_seriation.sampling.draws import pooled

#: Beyond so many values, the curves' bands use an even spread of the draws.
_MOST_CURVE_VALUES = 3e7


def value_names(ordering: Ordering) -> list[tuple[Kind, str]]:
    names: list[tuple[Kind, str]] = [("site", name) for name in ordering.draws.site_values]
    return names + [("taxon", name) for name in ordering.draws.taxon_values]


@derived
def value_summaries(ordering: Ordering) -> dict[tuple[Kind, str], Numbers]:
    values = {"site": ordering.draws.site_values, "taxon": ordering.draws.taxon_values}
    return {
        (kind, name): mean_within(pooled(values[kind][name]))
        for kind, name in value_names(ordering)
    }


@derived
def incidence_bands(ordering: Ordering) -> Numbers:
    """… × taxon × position, with the median in the middle."""
    assert ordering.draws.incidence is not None
    curves = pooled(ordering.draws.incidence)
    curves = curves[:: int(np.ceil(curves.size / _MOST_CURVE_VALUES))].astype(np.float32)
    tail = (1 - INTERVAL) / 2
    return np.quantile(curves, (tail, 0.5, 1 - tail), axis=0)
