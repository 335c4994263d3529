"""The regression of time on the finds, against dense formulas and simulation."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from past_seriation.data.finds.prepare import prepare
from past_seriation.posterior.ages import likeness, regression
from past_seriation.posterior.ages.regression import SHARES, TimeRegression, log_prior, observed
from past_seriation.settings import Settings
from tests.posterior.clouds import scattered
from tests.regional import SITES, TIME, region

EVERY = np.arange(SITES)


def fields():
    return likeness.covariances(prepare(region(), Settings()), False, np.random.default_rng(0))


def test_a_field_is_drawn_with_its_covariance():
    for field in fields():
        drawn = field.drawn(20_000, np.random.default_rng(1))
        assert np.cov(drawn.T) == pytest.approx(field.columns(EVERY), abs=0.08)
        assert np.diag(field.columns(EVERY)).mean() == pytest.approx(1)


def test_the_smoothest_modes_stand_for_all(monkeypatch):
    exact = fields()[1].columns(EVERY)
    monkeypatch.setattr(likeness, "_MOST_EXACT", 10)
    monkeypatch.setattr(likeness, "_MODES", 40)
    monkeypatch.setattr(likeness, "_CELLS_AT_ONCE", 1000)
    assert np.corrcoef(fields()[1].columns(EVERY).ravel(), exact.ravel())[0, 1] > 0.99


def test_exact_dates_are_measured_as_uniform_order_statistics_are_spread():
    quantiles = np.sort(np.random.default_rng(1).random((40_000, 7)))
    value, covariance = observed(np.arange(7.0)[:, None].repeat(24, axis=1), 0)
    z = (quantiles - 0.5) * 12**0.5
    assert value == pytest.approx(z.mean(axis=0), abs=0.04)
    assert covariance - 1 == pytest.approx(np.cov(z.T), abs=0.03)


def test_dates_that_all_overlap_measure_nothing():
    value, covariance = observed(np.tile(np.arange(24.0), (9, 1)), 0)
    assert (np.abs(value) / np.sqrt(np.diag(covariance)) < 0.5).all()
    assert np.diag(covariance).min() > 30


@pytest.mark.parametrize("blur", [8, 60])
def test_the_draws_follow_the_mixture_of_normal_posteriors(blur):
    rng, dated, kinds = np.random.default_rng(2), EVERY[::9], fields()
    rank = scattered(EVERY + rng.normal(0, blur, SITES), 6000, 10, rng)
    points = TIME[dated, None] + np.linspace(-0.05, 0.05, 24)
    drawn = TimeRegression(rank, kinds, dated, points, rng).fit(np.ones(10, bool), 6000).place

    order = (rank - rank[:, dated].mean()) / rank[:, dated].std()
    terms = np.stack([np.cov(order.T), *(kind.columns(EVERY) for kind in kinds), np.eye(SITES)])
    (value, noise), logs, means, squares = observed(points, 10 / SITES), [], [], []
    for shares in SHARES:
        mean, prior = shares[0] ** 0.5 * order.mean(axis=0), np.tensordot(shares, terms, 1)
        among = prior[np.ix_(dated, dated)] + noise
        gain = prior[:, dated] @ np.linalg.inv(among)
        logs.append(multivariate_normal.logpdf(value, mean[dated], among))
        means.append(mean + gain @ (value - mean[dated]))
        squares.append(means[-1] ** 2 + np.diag(prior - gain @ prior[dated]))
    weight = np.exp(logs + log_prior(10, rank.mean(axis=0).var() / rank.var()))
    mean, square = (np.average(one, axis=0, weights=weight) for one in (means, squares))
    assert drawn.mean(axis=0) == pytest.approx(mean, abs=0.03)
    assert drawn.std(axis=0) == pytest.approx(np.sqrt(square - mean**2), abs=0.05)


def test_only_so_many_dates_are_fitted(monkeypatch):
    monkeypatch.setattr(regression, "MOST_FITTED", 30)
    rng = np.random.default_rng(3)
    fitted = TimeRegression(scattered(0 * TIME, 50, 1, rng), fields(), EVERY, TIME[:, None], rng)
    place = fitted.fit(np.ones(SITES, bool), 50).place
    assert 0.8 < np.corrcoef(place.mean(axis=0), TIME)[0, 1] < 0.995
