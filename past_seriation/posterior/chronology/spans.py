"""The ages of boundaries, of the whole order and of new sites, as draws."""

import numpy as np

from past_seriation.posterior.ages.estimates import SHARES, ages
from past_seriation.posterior.chronology.phases import phases
from past_seriation.posterior.chronology.placing import placed
from past_seriation.posterior.chronology.profiles import Floats
from past_seriation.posterior.ordering import Ordering, derived


@derived
def ages_in_order(ordering: Ordering) -> Floats | None:
    """Draw × position: each draw's ages, oldest first. None without ages, or if any is withheld."""
    dated = ages(ordering)
    if dated is None or np.isnan(dated.sites.age).any():
        return None
    return np.sort(dated.drawn, axis=1)[:, :: -1 if dated.larger_is_older else 1]


def edge_ages(ordering: Ordering) -> Floats | None:
    """Draw × edge of the phases. The outer ones are the oldest and youngest sites' ages."""
    if (age := ages_in_order(ordering)) is None:
        return None
    edges = phases(ordering).edges
    return (age[:, (edges - 1).clip(min=0)] + age[:, edges.clip(max=edges[-1] - 1)]) / 2


def summarised(draws: Floats) -> Floats:
    """The median, and the low and the high end of the interval."""
    return np.quantile(draws, SHARES, axis=0)


def placed_ages(ordering: Ordering) -> Floats | None:
    """Draw × new site: the age at its position, with the scatter of sites about their places."""
    if (age := ages_in_order(ordering)) is None:
        return None
    dated, position = ages(ordering), placed(ordering).position
    assert dated is not None
    draw = np.arange(len(position))[:, None] * len(age) // len(position)
    at = np.nan_to_num(position).round().astype(np.intp)
    scatter = dated.scatter[
        np.random.default_rng(1).permutation(len(position)) % len(dated.scatter)
    ]
    found = (age[draw, at] + scatter[:, None]).clip(
        min=min(0, age.min()) if dated.larger_is_older else -np.inf
    )
    return np.where(np.isnan(position), np.nan, found)
