"""Every Metropolis move leaves the posterior as it is.

A state from the prior is a draw from the posterior of the table that it generates. So after any
number of correct moves it is another, and no function of state and table changes on average. Tables
may be chosen by what they hold without spoiling that.
"""

import functools

import numpy as np
import pytest
from scipy import stats

from past_seriation.models.timeline.kernels import sweep as moves
from tests.models.timeline import literal

SITES, TAXA, TABLES, SWEEPS = 6, 4, 800, 24
#: In standard errors. About 400 means are compared, so chance gives 4.2 once in a hundred seeds.
MOST_SHIFT = 4.2


@functools.cache
def worlds(kind, provinces):
    rng, made = np.random.default_rng(1), []
    while len(made) < TABLES:
        state = literal.state_from_prior(rng, SITES, TAXA, provinces)
        state.place[:2].sort()
        counts = literal.counts_from(rng, state)
        if 3 < np.count_nonzero(counts) < 20 and counts.max() < 200:
            known = {"missing": [(2, 1), (3, 0)], "precedes": [(0, 1)]}
            made.append((state, literal.evidence_of(counts, kind, provinces=provinces, **known)))
    return made


def functions_of(sampler):
    state = sampler.state
    groups = [state.place, state.centre, state.log_width, state.log_strays, state.site_clumping]
    groups += [state.taxon_clumping, *map(np.log, (state.effort, state.commonness, state.factor))]
    values = [summary(group) for group in groups for summary in (np.mean, np.std)]
    values += [*state.shared, state.place[0], state.place[2]]
    return [*values, sampler.log_likelihood]


def shifts(tables, chosen):
    """Per function and for its spread: the mean change of its normal score, in standard errors."""
    rng, before, after = np.random.default_rng(2), [], []
    for state, given in tables:
        sampler = literal.sampler_at(state, given, rng)
        sampler.sweep(1, moves.CLUMPS)
        before.append(functions_of(sampler))
        sampler.sweep(SWEEPS, chosen)
        after.append(functions_of(sampler))
    scores = stats.norm.ppf(stats.rankdata([*before, *after], axis=0) / (2 * len(tables) + 1))
    scores = np.hstack([scores, np.abs(scores)])
    change = scores[len(tables) :] - scores[: len(tables)]
    moved = change.std(axis=0) > 0
    return change.mean(axis=0)[moved] / change.std(axis=0)[moved] * len(tables) ** 0.5


@pytest.mark.parametrize(
    ("chosen", "world"),
    [
        pytest.param(moves.CLUMPING | moves.CLUMPS, ("counts", 2), id="clumping"),
        pytest.param(moves.CURVES, ("counts", 2), id="curves"),
        pytest.param(moves.SHAPE | moves.CURVES, ("counts", 2), id="shape"),
        pytest.param(moves.FACTORS | moves.EFFORTS, ("counts", 2), id="factors"),
        pytest.param(moves.PRIORS, ("counts", 2), id="priors"),
        pytest.param(moves.EVERY_MOVE, ("counts", 2), id="all on counts"),
        pytest.param(moves.EVERY_MOVE, ("presences", 1), id="all on presences"),
    ],
)
def test_a_move_keeps_the_joint_distribution_of_state_and_table(chosen, world):
    found = shifts(worlds(*world), chosen)
    assert len(found) >= 8
    assert np.abs(found).max() < MOST_SHIFT


def test_a_wrong_likelihood_would_be_noticed():
    tables = [(s._replace(weight=np.full(TAXA, 1.5)), e) for s, e in worlds("counts", 2)]
    assert np.abs(shifts(tables, moves.PLACES)).max() > MOST_SHIFT
