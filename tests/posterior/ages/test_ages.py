import numpy as np
import pytest
from numpy.testing import assert_allclose

from past_seriation.posterior.ages import curve as age_curve
from past_seriation.posterior.ages.estimates import ages
from tests.small_sheets import band, run_with, sheet_of

N = 120
TRUTH = 30 - 20 * (np.arange(N) / (N - 1)) ** 0.6


def noisy_ranks(rng, spread=2):
    """Draws around a centre that is as far from the truth as they are from it."""
    centre = np.arange(N) + rng.normal(0, spread, N)
    return (centre + rng.normal(0, spread, (100, N))).argsort(axis=1).argsort(axis=1)


def dated(values, sites):
    return [values[site] if site in sites else "" for site in range(N)]


def estimated(rng=None, scale="before-present", **columns):
    rank = noisy_ranks(rng or np.random.default_rng(0))
    return ages(run_with(sheet_of(band(N), **columns), rank, age_scale=scale))


def test_a_line_is_drawn_from_its_exact_normal_posterior():
    n_draws, n_knots, step, roughness = 20_000, 5, 0.7, 0.2
    place, time, weight = np.array([0.1, 0.3, 0.7]), np.array([-1, 0.2, 0.9]), np.array([4, 9, 2.0])
    shape, tiled = (n_draws, n_knots), lambda values: np.tile(values, (n_draws, 1))
    drawn = age_curve._draw_line(
        *age_curve._between_knots(tiled(place), shape),
        *(tiled(values) for values in (time, weight, [roughness])),
        shape,
        step,
        np.random.default_rng(0),
    )
    knots = np.linspace(0, 1, n_knots)
    hats = np.column_stack([*(np.interp(place, knots, hat) for hat in np.eye(n_knots)), [0] * 3])
    steps = np.column_stack([np.diff(np.eye(n_knots), axis=0), [-1] * (n_knots - 1)])
    slope = np.eye(n_knots + 1)[-1]
    precision = hats.T * weight @ hats + steps.T @ steps / roughness + np.diag(slope) / step**2
    covariance = np.linalg.inv(precision)
    mean = covariance @ (hats.T @ (weight * time) + slope / step)
    assert_allclose(np.hstack(drawn).mean(axis=0), mean, atol=0.03)
    assert_allclose(np.cov(np.hstack(drawn).T), covariance, atol=0.03)


def test_intervals_hold_about_nine_tenths_of_the_true_ages_as_cross_validation_says():
    rng, inside, reported = np.random.default_rng(0), [], []
    for _ in range(6):
        truth, sites = TRUTH + rng.normal(0, 0.6, N), rng.permutation(N)
        found = estimated(rng, age=dated(truth, sites[:30]))
        inside.append(((found.sites.low <= truth) & (truth <= found.sites.high))[sites[30:]].mean())
        reported.append(found.validation.coverage)
        assert np.median(np.abs(found.sites.age - truth)) < 0.7
        assert found.validation.median_error < found.validation.baseline_error / 3
        assert (np.diff(found.curve.age) < 1e-6).all()
    assert 0.85 <= np.mean(inside) <= 0.95
    assert 0.85 <= np.mean(reported) <= 0.95


def test_calendar_years_mirror_ages_before_present():
    sites = range(5, N, 8)
    before = estimated(age=dated(100 * TRUTH, sites))
    years = estimated(scale="calendar", age=dated(1950 - 100 * TRUTH, sites))
    assert_allclose(years.sites.age, 1950 - before.sites.age, atol=1e-3)
    assert_allclose(years.sites.low, 1950 - before.sites.high, atol=1e-3)


def test_a_wrong_date_is_flagged_and_does_not_bend_the_relation():
    wrong = TRUTH.copy()
    wrong[60] += 9
    found = estimated(age=dated(wrong, range(0, N, 5)))
    assert np.flatnonzero(found.conflict).tolist() == [60]
    assert found.by_finds.age[60] == pytest.approx(TRUTH[60], abs=1)


def test_a_vague_date_neither_pulls_nor_conflicts():
    oldest, youngest = TRUTH + 0.1, TRUTH - 0.1
    oldest[60] = 60
    sites = range(0, N, 5)
    found = estimated(max_age=dated(oldest, sites), min_age=dated(youngest, sites))
    assert not found.conflict.any()
    assert found.by_finds.age[60] == pytest.approx(TRUTH[60], abs=1)


def test_ages_beyond_the_dated_sites_are_marked_and_less_sure():
    found = estimated(age=dated(TRUTH, range(40, 81, 4)))
    assert found.sites.extrapolated[[0, 60, N - 1]].tolist() == [True, False, True]
    assert found.origination.extrapolated[[0, 60]].tolist() == [True, False]
    width = found.sites.high - found.sites.low
    assert min(width[0], width[-1]) > 1.5 * width[60]


def test_taxa_get_the_ages_of_their_limits_and_none_if_never_found():
    matrix = np.zeros((N, 3), int)
    matrix[20:60, 0] = matrix[50:, 1] = 1
    found = ages(run_with(sheet_of(matrix, age=TRUTH), np.arange(N)))
    assert_allclose(found.origination.age[:2], TRUTH[[20, 50]], atol=0.2)
    assert_allclose(found.extinction.age[:2], TRUTH[[59, N - 1]], atol=0.2)
    assert np.isnan(found.origination.age[2])


def test_no_age_is_younger_than_the_present():
    assert estimated(age=dated(TRUTH - TRUTH[80], range(0, 81, 8))).sites.low.min() == 0


def test_two_different_dates_are_the_least():
    assert estimated() is None
    assert estimated(age=dated([5] * N, (10, 90))) is None
    found = estimated(age=dated(TRUTH, (10, 90)))
    assert found.validation is None
    assert found.sites.low[50] < TRUTH[50] < found.sites.high[50]
