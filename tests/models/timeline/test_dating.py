"""The dates lead the order."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import spearmanr

from past_seriation import analysis
from past_seriation.formats.reading import read_sheet
from past_seriation.models.timeline.dating.constraints import in_known_order
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.ages.time_check import time_check
from past_seriation.posterior.order.ranks import mean_rank, rank_interval
from past_seriation.report import tables
from past_seriation.report.summary import summary
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import DrawnAges, FindsOrder
from tests.models.timeline.test_runs import run
from tests.regional import AGE, BY_TIME, SITES, TIME, region

FAULTS = Path(__file__).parents[2] / "faults"


def dated_run(sheet, **settings):
    return run(sheet, age_scale="before-present", **settings)


def agreement(ordering):
    return spearmanr(mean_rank(ordering), TIME)[0]


@pytest.fixture(scope="module")
def led():
    return dated_run(region(4))


def test_the_dates_choose_time_over_a_stronger_gradient(led):
    assert abs(agreement(run(region()))) < 0.5
    assert agreement(led) > 0.85
    low, high = rank_interval(led)
    assert np.mean((low <= np.arange(SITES)) & (np.arange(SITES) <= high)) > 0.85
    assert "so the dates led the order" in summary(led).text()


def test_the_chains_never_see_a_date(led):
    blind, own = run(region()).draws.rank, led.part(FindsOrder).rank
    assert np.array_equal(own, blind) or np.array_equal(own, SITES - 1 - blind)


def test_exact_dates_stand_in_their_order_and_keep_their_ages(led):
    assert (np.diff(pooled(led.draws.rank)[:, ::4]) > 0).all()
    assert ages(led).sites.age[::4] == pytest.approx(AGE[::4])


def test_the_taxa_s_ranges_follow_the_order_that_the_dates_gave(led):
    centre = led.draws.ranges.positions["centre"].mean(axis=(0, 1))
    assert spearmanr(centre[42:], np.arange(28))[0] > 0.9


@pytest.mark.parametrize("every", [30, 9])
def test_dates_do_not_spoil_an_order_that_is_time(every):
    blind, dated = run(region(0, BY_TIME)), dated_run(region(every, BY_TIME))
    assert agreement(dated) > abs(agreement(blind)) - 0.01


def test_dates_at_one_end_leave_the_rest_in_order():
    age = [AGE[site] if site > 60 and site % 2 else "" for site in range(SITES)]
    assert agreement(dated_run(region(1, BY_TIME, age))) > 0.95


@pytest.mark.parametrize("wrong", [5200, 80_000])
def test_a_wrong_date_is_named_and_bends_neither_the_rest_nor_its_own_prediction(wrong):
    age = AGE.copy()
    age[12] = wrong
    clean, planted = (ages(dated_run(region(4, BY_TIME, one))) for one in (AGE, age))
    assert np.flatnonzero(planted.conflict).tolist() == [12]
    assert not clean.conflict.any()
    assert planted.held_out[12] == pytest.approx(clean.held_out[12], abs=100)
    assert np.delete(np.abs(planted.sites.age - clean.sites.age), 12).max() < 300


def test_a_date_takes_no_part_in_its_own_prediction():
    """Among random dates, a prediction that had seen its date would follow it."""
    age = np.random.default_rng(1).permutation(AGE)
    ordering = dated_run(region(1, BY_TIME, age))
    assert spearmanr(mean_rank(ordering), -age)[0] > 0.85
    assert time_check(ordering).status == "failed"
    assert summary(ordering).verdict == "poor"


def test_dates_on_a_plateau_leave_the_order_alone():
    sheet = read_sheet(FAULTS / "plateau.csv")
    ordering, blind = run(sheet), run(replace(sheet, columns=sheet.columns[2:]))
    assert np.array_equal(ordering.draws.rank, blind.draws.rank)
    assert ordering.can_flip and time_check(ordering).status == "untested"
    assert "cannot direct" in summary(ordering).text()
    assert len(tables.build(ordering, "dates").field("site").values) == 11


def test_ranks_and_ages_keep_the_known_order_around_the_dates():
    hard = [site if site % 3 == 0 else "" for site in range(SITES)]
    ordering = dated_run(region(6, hard_order=hard))
    assert (np.diff(pooled(ordering.draws.rank)[:, ::3]) > 0).all()
    assert (np.diff(pooled(ordering.part(DrawnAges).age)[:, ::3]) <= 1e-3).all()


def test_undated_sites_give_way_to_dated_ones_and_to_each_other():
    chain, rank = np.array([(0, 1), (1, 2), (2, 3), (3, 4)], np.int32), np.arange(6)
    time, is_dated = np.array([[5.0, 2, 7, 3, 9, -1]]), np.isin(rank, (1, 4))
    assert in_known_order(time, is_dated, chain, rank).tolist() == [[2, 2, 5, 5, 9, -1]]


def test_a_continued_run_is_led_by_its_dates_again(led):
    longer = analysis.extend(led)
    assert longer.draws.rank.shape[1] == longer.part(DrawnAges).age.shape[1] == 80
    assert agreement(longer) > 0.85
