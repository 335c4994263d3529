"""The test of a single order against chance."""

from pathlib import Path

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.formats.reading import read_sheet
from past_seriation.posterior.fit import gradient
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.report.verdict import verdict
from past_seriation.settings import Settings
from tests.regional import BY_TIME
from tests.small_sheets import sheet_of


def uneven(seed):
    """Sparse, with rich and poor sites and common and rare taxa, but no gradient."""
    rng = np.random.default_rng(seed)
    found = rng.random((80, 50)) < np.outer(rng.gamma(1.5, 0.2, 80), rng.gamma(1.5, 0.25, 50))
    return found[found.sum(axis=1) > 1].astype(int)


@pytest.mark.parametrize("share", [0.2, 0.8])
def test_swaps_keep_both_totals_and_forget_the_table(share):
    rng = np.random.default_rng(1)
    found = rng.random((30, 20)) < share
    before = found.copy()
    gradient._swap_finds(found, 30, rng)
    assert all((found.sum(axis) == before.sum(axis)).all() for axis in (0, 1))
    assert np.corrcoef(found.ravel(), before.ravel())[0, 1] < 0.25


@pytest.mark.parametrize("model", ["ca", "dca", "spectral", "brower-kile"])
def test_uneven_totals_are_no_gradient_and_a_real_one_is(model):
    assert verdict(analysis.run(sheet_of(uneven(1)), Settings(model=model))) == "poor"
    assert verdict(analysis.run(sheet_of(BY_TIME), Settings(model=model))) == "caution"


def test_chance_seldom_passes():
    runs = (analysis.run(sheet_of(uneven(seed)), Settings(model="ca")) for seed in range(12))
    assert sum(map(gradient.beats_chance, runs)) <= 1


def test_random_counts_are_poor():
    sheet = read_sheet(Path(__file__).parents[2] / "faults" / "random_counts.csv")
    assert verdict(analysis.run(sheet, Settings(model="ca", use_counts=True))) == "poor"


def test_an_order_that_fails_its_own_test_is_poor():
    # These strides scatter each taxon's finds evenly, which is worse than chance.
    sheet = sheet_of(BY_TIME[np.arange(90) * 37 % 90])
    run = analysis.run(sheet, Settings(model="brower-kile", keep_site_order=True))
    assert gradient.beats_chance(run) and run.part(ClassicFit).statistics["p_value"] > 0.05
    assert verdict(run) == "poor"
