"""The exact draws and the likelihood, against enumeration and quadrature."""

import numpy as np
import pytest
from scipy import special, stats

from past_seriation.models.timeline.kernels import state as unknowns
from past_seriation.models.timeline.kernels.sweep import CLUMPS, PLACES
from tests.models.timeline import literal
from tests.models.timeline.literal import CELLS

COUNTS = np.array([[3, 0, 1, 400], [0, 2, 0, 25], [1, 1, 7, 0], [0, 0, 2, 1]])
SMALL_COUNTS = COUNTS.clip(max=4)
SHARED = np.log([0.03, 3, 1, 0.25, 0.3, 3, 4, 2, 3])


def some_state(provinces=1):
    return literal.state_from_prior(np.random.default_rng(3), 4, 4, provinces, SHARED)


def drawn(sampler, moves, read, count=6000, sweeps=1):
    values = []
    for _ in range(count):
        sampler.sweep(sweeps, moves)
        values.append(read())
    return np.array(values)


def assert_follows(values, chances):
    """`values` are indices into `chances`. Rare ones are pooled for the chi-squared test."""
    expected = chances / chances.sum() * len(values)
    seen, is_common = np.bincount(values, minlength=len(chances)), expected > 8
    assert not seen[expected == 0].any()
    pooled = [np.append(one[is_common], one[~is_common].sum() + 5) for one in (seen, expected)]
    assert is_common.sum() > 1
    assert stats.chisquare(*pooled).pvalue > 1e-4


@pytest.mark.parametrize("kind", ["presences", "counts", "grades"])
def test_the_likelihood_is_the_sum_over_cells_that_are_not_missing(kind):
    state = some_state(provinces=2)
    given = literal.evidence_of(COUNTS, kind, missing=[(1, 0), (2, 2)], provinces=2)
    sampler = literal.sampler_at(state, given, np.random.default_rng(1))
    sampler.sweep(0)
    cells = literal.log_probabilities(
        literal.rates(state),
        literal.clumping(state),
        *literal.bounds(given.finds, COUNTS.shape),
        given.finds.counted,
    )
    cells[1, 0] = cells[2, 2] = 0
    assert sampler.work.fit == pytest.approx(cells.sum(axis=0), rel=1e-5)
    assert sampler.log_likelihood == pytest.approx(cells.sum(), rel=1e-5)


def chances_of_clumps(rate, size, least, most):
    """P(z) × P(z logarithmic clumps add up to a count within the bounds), by convolution."""
    one = np.append(0, stats.logser.pmf(np.arange(1, most + 1), -np.expm1(-size)))
    total, chances = np.ones(1), [0.0]
    for clumps in range(1, 60):
        total = np.convolve(total, one)[: most + 1]
        chances.append(stats.poisson.pmf(clumps, rate) * total[least:].sum())
    return np.array(chances)


@pytest.mark.parametrize("kind", ["presences", "counts", "grades"])
def test_clumps_follow_their_conditional(kind):
    state = some_state()
    state.log_strays[:], state.taxon_clumping[3] = 0, 1.2
    given = literal.evidence_of(COUNTS, kind)
    sampler, finds = literal.sampler_at(state, given, np.random.default_rng(1)), given.finds
    clumps = drawn(sampler, CLUMPS, sampler.state.clumps.copy, 4000)
    for find, cell in enumerate(zip(finds.site, finds.taxon, strict=True)):
        rate, size = literal.rates(state)[cell], literal.clumping(state)[cell]
        if not finds.counted:
            assert_follows(clumps[:, find], np.append(0, stats.poisson.pmf(range(1, 60), rate)))
        elif finds.most[find] > 1:
            chances = chances_of_clumps(rate, size, finds.least[find], finds.most[find])
            assert_follows(clumps[:, find], chances)


def chances_of_site(state, site, clumps, is_seen):
    """Province × cell: the weighted Poisson likelihood of its clumps, over a grid of efforts."""
    shape = np.exp(state.shared[unknowns.EFFORT_SHAPE])
    effort = np.linspace(0.005, 12, 1200)
    rate = (state.commonness * state.factor.T)[:, None, :] * literal.curves(state)
    cells = stats.poisson.logpmf(clumps, effort[:, None, None, None] * rate)
    log = (cells * state.weight * is_seen).sum(axis=3)
    log += stats.gamma.logpdf(effort, shape, scale=1 / shape)[:, None, None]
    return np.exp(special.logsumexp(log, axis=0))


def test_a_site_is_drawn_with_weights_provinces_and_missing_cells():
    state = some_state(provinces=2)
    state.weight[:], state.province[1] = (0.4, 2.6, 0.4, 1), 1
    given = literal.evidence_of(
        SMALL_COUNTS, "counts", missing=[(0, 1)], provinces=2, known=[-1, 1, -1, -1]
    )
    sampler = literal.sampler_at(state, given, np.random.default_rng(1))
    sampler.state.clumps[:] = given.finds.least
    now = sampler.state
    cells = drawn(sampler, PLACES, lambda: now.province * CELLS + now.place.astype(int))
    assert_follows(cells[:, 0], chances_of_site(state, 0, SMALL_COUNTS[0], [1, 0, 1, 1]).ravel())
    known = chances_of_site(state, 1, SMALL_COUNTS[1], 1) * [[0], [1]]
    assert_follows(cells[:, 1], known.ravel())


def test_constrained_sites_follow_their_joint_distribution():
    state = some_state()
    state.place[:2] = 10, 20
    given = literal.evidence_of(SMALL_COUNTS.clip(max=1), "counts", precedes=[(0, 1)])
    sampler = literal.sampler_at(state, given, np.random.default_rng(1))
    places = drawn(sampler, PLACES, sampler.state.place.copy, 4000, sweeps=8)
    assert (places[:, 0] < places[:, 1]).all()
    older, younger = (chances_of_site(state, k, SMALL_COUNTS[k] > 0, 1)[0] for k in (0, 1))
    joint = np.outer(older, younger) * (np.triu(np.ones((CELLS, CELLS))) - np.eye(CELLS) / 2)
    assert_follows(places[:, 0].astype(int), joint.sum(axis=1))
    assert_follows(places[:, 1].astype(int), joint.sum(axis=0))
