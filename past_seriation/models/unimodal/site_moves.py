"""Metropolis-Hastings moves of the sites, given the curves."""

import numpy as np

from past_seriation.compiled.jit import inline, inner
from past_seriation.compiled.order import allowed_positions
from past_seriation.compiled.scalar_math import log32
from past_seriation.models.unimodal.curve_moves import random_factor, threshold
from past_seriation.models.unimodal.likelihood import site_log_likelihood
from past_seriation.models.unimodal.state import CurveState, CurveTable


@inner
def move_richness(
    state: CurveState, table: CurveTable, power: float, rng: np.random.Generator
) -> None:
    """For every site, propose to multiply its richness by a random factor f.

    The prior is uniform below 1, so the acceptance ratio is f × likelihood ratio ^ power.
    `table.site_log_likelihood` is kept up to date.
    """
    for site in range(len(state.rank)):
        ratio = random_factor(4.0, rng)
        richness = np.float32(state.richness[site] * ratio)
        if richness < 1:
            least = threshold(ratio, rng)
            fit = site_log_likelihood(table, site, float(richness), state.rank[site])
            if power * (fit - table.site_log_likelihood[site]) > least:
                state.richness[site], table.site_log_likelihood[site] = richness, fit


@inline
def _try_exchange(
    state: CurveState,
    table: CurveTable,
    power: float,
    early: int,
    late: int,
    rng: np.random.Generator,
) -> None:
    """Swap the sites at two positions with probability R / (1 + R), if the constraints allow.

    R is the likelihood ratio ^ power.
    """
    first, second = state.order[early], state.order[late]
    if (
        allowed_positions(table.constraints, state.rank, first)[1] < late
        or allowed_positions(table.constraints, state.rank, second)[0] > early
    ):
        return
    # Barker's rule: with Metropolis's, a sweep over sites that the data cannot tell apart would
    # accept every exchange, and so only rotate them.
    most = log32(np.float32(1 / rng.random() - 1))
    first_fit = site_log_likelihood(table, first, state.richness[first], late)
    second_fit = site_log_likelihood(table, second, state.richness[second], early)
    loss = (
        table.site_log_likelihood[first]
        + table.site_log_likelihood[second]
        - first_fit
        - second_fit
    )
    if power * loss < most:
        state.order[early], state.order[late] = second, first
        state.rank[first], state.rank[second] = late, early
        table.site_log_likelihood[first], table.site_log_likelihood[second] = first_fit, second_fit


@inner
def exchange_sites(
    state: CurveState, table: CurveTable, power: float, farthest: int, rng: np.random.Generator
) -> None:
    """At each position, propose a swap with a later site at most `farthest` places on."""
    n_sites = len(state.order)
    for early in range(n_sites - 1):
        late = early + 1 + int(farthest * rng.random())
        if late < n_sites:
            _try_exchange(state, table, power, early, late, rng)
