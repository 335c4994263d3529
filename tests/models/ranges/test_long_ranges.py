"""Ranges whose weights overflow a float many times over, against sums over every range."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import logsumexp, softmax

from past_seriation.models.ranges.kernels.effort import effort_workspace
from past_seriation.models.ranges.kernels.filling import fill_ratios
from past_seriation.models.ranges.kernels.limits import draw_ranges
from past_seriation.models.ranges.kernels.state import replica_of, states_at, table_of
from past_seriation.models.ranges.kernels.sweep import sweep_workspace
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings

pytestmark = pytest.mark.xdist_group("long ranges")

N, M, DRAWS = 203, 19, 4000


@numba.njit(_nrt=False, error_model="numpy")
def draw_many(table, states, work, effort, limits, rng):
    state = replica_of(states, 0)
    fill_ratios(table, state, 1.0, work.ratios, effort)
    for k in range(len(limits)):
        draw_ranges(table, work.ratios, state, work.endings, rng)
        for taxon in range(M):
            limits[k, 0, taxon] = state.origination[taxon]
            limits[k, 1, taxon] = state.extinction[taxon]


def two_runs_each(rng):
    """Every taxon is found in two stretches, so its weight rises, falls and rises again."""
    edges = np.sort(rng.integers(0, N + 1, (4, M)), axis=0)
    inside = (np.arange(N)[:, None, None] >= edges).sum(axis=1) % 2
    return (inside * (rng.random((N, M)) < 0.9)).astype(np.int8)


@pytest.mark.parametrize(
    ("c", "commonness"), [(0.3, 0.2), (0.01, 1), (1e-4, 4), (1e-9, 0.5), (0.01, 20), (0.01, 40)]
)
def test_ranges_and_their_weight_are_exact_however_steep_the_ratios(c, commonness):
    rng = np.random.default_rng(1)
    found = two_runs_each(rng)
    table = table_of(Problem(found, np.zeros((0, 2), np.int32)), Settings(model="uneven"))
    states, work = states_at(np.arange(N)[None], table), sweep_workspace(table)
    states.false_one_rate[:], states.commonness[0, :M] = c, commonness
    states.effort[0] = rng.uniform(0.5, 1.4, N)
    limits = np.zeros((DRAWS, 2, M), np.int32)
    draw_many(table, states, work, effort_workspace(table), limits, rng)

    rate = states.effort[0, :, None].astype(float) * commonness
    log_ratio = np.where(found, np.log(np.expm1(-rate) / np.expm1(-c * rate)), -rate * (1 - c))
    running = np.vstack([np.zeros(M), log_ratio.cumsum(axis=0)])
    every = np.array(np.triu_indices(N + 1))
    log_weight = running[every[1]] - running[every[0]]
    assert_allclose(work.endings.log_weight[:M], logsumexp(log_weight, axis=0), rtol=1e-5)
    chance = softmax(log_weight, axis=0)
    mean = every @ chance
    spread = np.sqrt((every**2 @ chance - mean**2).clip(0))
    assert (abs(limits.mean(axis=0) - mean) < 4.5 * spread / DRAWS**0.5 + 0.01).all()
