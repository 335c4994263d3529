import numpy as np
import pytest

from past_seriation.models.timeline.limits import _beginning, _drawn, _Finds


def test_a_beginning_is_drawn_as_enumeration_weighs_it():
    """Many copies of one taxon. It may also have begun before the first site."""
    copies, place, rate, strays, effort = 20_000, np.array([1, 5, 6, 8]), 0.5, 0.05, np.arange(11.0)
    start, size = 4 * np.arange(copies), np.full(copies, 4)
    finds = _Finds(
        np.repeat(np.arange(copies), 4), np.tile(place, copies), start, size, 0 * size, effort[None]
    )
    ones = np.ones(copies)
    drawn = _beginning(finds, size - 2, rate * ones, strays * ones, np.random.default_rng(0))
    sites, firsts = np.arange(-40, 10), np.arange(-40, 7)
    chance = -np.expm1(-np.where(sites >= firsts[:, None], rate, strays))
    exact = np.where(np.isin(sites, place), chance, 1 - chance).prod(axis=1)
    exact = np.bincount(firsts.clip(min=0), exact) / exact.sum()
    assert np.bincount(drawn) / copies == pytest.approx(exact, abs=0.015)


def test_intervals_hold_abrupt_ends_and_reach_across_missing_cells():
    rng = np.random.default_rng(0)
    first, sites = rng.integers(5, 60, 150), np.arange(100)
    alive = (first[:, None] <= sites) & (sites < first[:, None] + 30)
    found = (rng.random(alive.shape) < np.where(alive, 0.4, 0.003)).astype(np.int8)
    found[0] = (sites >= 70) * 1 - (sites < 70) * (sites > 20)
    limits = _drawn(found, np.tile(sites, (100, 1)), np.ones((100, 100)), rng)
    low, high = np.quantile(limits, (0.05, 0.95), axis=1)
    truth = np.stack([first, first + 30])
    assert 0.85 < np.mean((low <= truth) & (truth <= high)) < 0.99 and low[0, 0] < 30
