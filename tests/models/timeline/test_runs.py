"""Whole runs of the timeline model, on small simulated tables."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr

from past_seriation import analysis, resources
from past_seriation.data.dates.site_dates import date_of
from past_seriation.data.finds.prepare import prepare
from past_seriation.errors import InputError
from past_seriation.figures import catalogue
from past_seriation.formats.reading import read_sheet
from past_seriation.models.timeline import chain, search
from past_seriation.models.timeline.chain import resampling_weights
from past_seriation.models.timeline.kernels.sweep import SITES_HELD
from past_seriation.models.timeline.reading import kind_of_finds
from past_seriation.models.timeline.sampler import TimelineSampler
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.fit.taxa import false_one
from past_seriation.posterior.order.direction import Direction
from past_seriation.posterior.order.ranks import mean_rank, rank_interval
from past_seriation.posterior.rivals.modes import weight
from past_seriation.project.file import load_project, save_project
from past_seriation.project.model import Project, Run
from past_seriation.report import tables
from past_seriation.report.methods_text import methods_text
from past_seriation.report.summary import summary
from past_seriation.report.verdict import concerns, verdict
from past_seriation.sampling.blinding import Blinding
from past_seriation.sampling.draws import pooled
from past_seriation.sampling.parts import DrawnAges
from tests.small_sheets import band, sheet_of

SITES = 30
TIME = np.linspace(0, 1, SITES)


def run(sheet, **settings):
    short = {"model": "timeline", "chains": 2, "burn_in": 60, "samples": 40, "threads": 1}
    return analysis.run(sheet, analysis.Settings(**short | settings))


def agreement(ordering, truth=TIME):
    return spearmanr(mean_rank(ordering), truth)[0]


def waxing_and_waning(n_taxa=8, width=0.3, floor=0.1):
    """Site × taxon mean counts. With the default floor, every taxon is nearly everywhere."""
    centre = np.linspace(0, 1, n_taxa)
    return 60 * (floor + np.exp(-(((TIME[:, None] - centre) / width) ** 2) / 2))


COUNTS = np.random.default_rng(1).poisson(waxing_and_waning())
ONE_GAP = np.where(np.arange(COUNTS.size).reshape(COUNTS.shape) == 7, 0, COUNTS)
PERCENTAGES = (100 * COUNTS / COUNTS.sum(axis=1, keepdims=True)).round(1)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (band(5), "presences"),
        (COUNTS, "counts"),
        (PERCENTAGES, "percentages"),
        (PERCENTAGES.round().astype(int), "percentages"),
        (PERCENTAGES / 100, "percentages"),
        (COUNTS + 0.5 * (COUNTS == 9), "counts"),
    ],
)
def test_the_kind_of_table_is_recognised_and_can_be_overruled(cells, kind):
    settings = analysis.Settings(model="timeline")
    data = prepare(sheet_of(cells), settings)
    assert kind_of_finds(data, settings) == kind
    assert kind_of_finds(data, replace(settings, finds="grades")) == "grades"
    assert (kind_of_finds(replace(data, graded=True), settings) == "grades") == (
        kind != "presences"
    )


@pytest.mark.parametrize(
    ("cells", "finds", "words"),
    [
        (COUNTS, "auto", "taken for counts"),
        (PERCENTAGES, "auto", "taken for percentages"),
        (np.digitize(COUNTS, [0, 8, 16, 32, 50]), "grades", "grades of abundance, as you asked"),
    ],
)
def test_amounts_order_a_table_whose_presences_say_nothing(cells, finds, words):
    assert (cells > 0).mean() > 0.99
    ordering = run(sheet_of(cells), finds=finds)
    assert abs(agreement(ordering)) > 0.95
    assert words in summary(ordering).text()


def test_one_huge_count_does_not_flatten_the_rest():
    counts = COUNTS.copy()
    counts[3, 3] = 10**8
    assert abs(agreement(run(sheet_of(counts)))) > 0.85


def test_fractions_that_are_taken_for_counts_are_warned_of():
    ordering = run(sheet_of(PERCENTAGES / 100), finds="counts", burn_in=5, samples=8)
    assert {"finds": "percentages"} in [c.remedy.changes for c in concerns(ordering) if c.remedy]


def test_counts_are_ignored_if_the_user_says_presences():
    low, high = rank_interval(run(sheet_of(ONE_GAP), finds="presences"))
    assert np.median(high - low) > 0.7 * SITES


def test_every_draw_keeps_the_constraints_and_a_stray_is_flagged():
    cells = band(SITES, 8).astype(object)
    cells[1, 30], cells[10, 12] = 1, "?"
    hard = [""] * SITES
    hard[3], hard[15], hard[14], hard[27] = 1, 2, 3, 4
    ordering = run(sheet_of(cells, hard_order=hard))
    assert (np.diff(pooled(ordering.draws.rank)[:, [3, 15, 14, 27]]) > 0).all()
    assert agreement(ordering) > 0.98
    doubts = false_one(ordering)
    assert doubts[1, 30] > 0.9
    assert np.count_nonzero(doubts > 0.5) == 1


def test_resampling_widens_the_intervals_of_a_table_that_the_model_misdescribes():
    rng = np.random.default_rng(2)
    lagging = np.clip(TIME[:, None] + rng.normal(0, 0.15, (SITES, 2)).repeat(6, axis=1), 0, 1)
    counts = rng.poisson(80 * np.exp(-(((lagging - rng.random(12)) / 0.25) ** 2) / 2))
    plain, resampled = (
        np.diff(rank_interval(run(sheet_of(counts), intervals=kind)), axis=0).mean()
        for kind in ("plain", "resampled")
    )
    assert resampled > 1.3 * plain


def test_the_weights_are_like_a_bootstrap_but_never_drop_a_taxon():
    weights = resampling_weights(200_000, np.random.default_rng(1))
    moments = weights.mean(), weights.var(), np.mean((weights - 1) ** 3)
    assert moments == pytest.approx((1, 1, 1), abs=0.02)
    assert weights.min() > 0.3


def test_a_less_trusted_start_wins_only_clearly():
    def trial(start, gain):
        fit = np.tile([1.0, -1.0], 50) * bool(gain) + gain / 100
        return search.StartTrial(None, fit, np.arange(9.0), start)

    trusted, slightly_better, far_better, far_worse = (
        trial(*given) for given in ((0, 0), (2, 25), (3, 60), (1, -60))
    )
    assert search.choose([slightly_better, trusted, far_worse]) is trusted
    assert search.choose([trusted, far_better]) is far_better
    assert search.starts_towards(far_better, [trusted, far_better]) == [3]


def test_orders_that_fit_equally_well_are_all_pooled_whichever_a_chain_chose():
    angle = 2 * np.pi * np.arange(SITES) / SITES
    ring = (np.cos(angle[:, None] - angle) > 0.75).astype(int)
    ordering = run(sheet_of(ring), samples=120)
    for rank in ordering.draws.rank:
        assert np.abs(np.corrcoef(rank)).min() < 0.3
    assert verdict(ordering) != "good"


@pytest.mark.parametrize("provinces", ["groups", "found"])
def test_provinces_keep_region_from_passing_for_time(provinces):
    rng, region = np.random.default_rng(3), np.arange(SITES) % 2
    at_home = np.where(region[:, None] == np.arange(16) % 2, 1, 0.03)
    counts = rng.poisson(waxing_and_waning(16, 0.25, 0.02) * at_home / 2)
    groups = np.array(["north", "south"])[region]
    groups[:2] = ""
    sheet = sheet_of(counts, group=groups)
    assert abs(agreement(run(sheet))) < 0.6
    ordering = run(sheet, provinces=provinces, province_count=2, burn_in=75)
    assert abs(agreement(ordering)) > 0.9
    table = tables.build(ordering, "provinces")
    found = dict(zip(table.field("site").values, table.field("province").values, strict=True))
    assert len({(found[site], k) for site, k in zip(ordering.data.sites, region, strict=True)}) == 2


def test_provinces_from_groups_need_groups():
    with pytest.raises(InputError, match="two different groups"):
        run(sheet_of(COUNTS), provinces="groups")


@pytest.fixture(scope="module")
def pottery():
    sheet = read_sheet(next(one.path for one in resources.examples() if one.name == "pottery"))
    truth = next(column for column in sheet.columns if column.name == "True rank")
    return sheet, run(sheet, samples=100), np.array(truth.cells(), int)


def test_dates_direct_the_order_and_the_wrong_one_is_found(pottery):
    _, ordering, truth = pottery
    assert ordering.direction is Direction.AGES
    assert agreement(ordering, truth) > 0.97
    assert [ordering.data.sites[k] for k in np.flatnonzero(ages(ordering).conflict)] == ["Pit 36"]
    assert "IntCal20 (Reimer et al. 2020) and Marine20" in methods_text(ordering)


def sharpening(ordering):
    """Each date's modelled interval over its own."""
    table = tables.build(ordering, "dates")
    alone, modelled = (
        table.field(f"{key}_high").values - table.field(f"{key}_low").values
        for key in ("date", "modelled")
    )
    return modelled / alone


def test_the_order_sharpens_rough_dates_towards_the_truth():
    true = 2000 - 1000 * TIME
    given = np.random.default_rng(1).normal(true, 150).round()
    ordering = run(sheet_of(COUNTS, age=given, age_error=[150] * SITES), samples=100)
    assert np.median(sharpening(ordering)) < 0.7
    assert np.abs(ages(ordering).sites.age - true).mean() < np.abs(given - true).mean() / 2


def test_the_order_sharpens_most_radiocarbon_dates(pottery):
    # These dates are tight already, so they narrow by only about a tenth.
    ratios = sharpening(pottery[1])
    assert len(ratios) == 16
    assert np.median(ratios) < 1


def test_the_new_figures_show_the_numbers(pottery):
    figures = {entry.key: entry.build for entry in catalogue.entries(pottery[1])}
    for key in ("ford", "fitted_curves"):
        cells = np.array([row[1:] for row in figures[key]().table().rows()])
        assert cells.sum(axis=1) == pytest.approx(100, abs=0.01)
    shaded = figures["shaded"]()
    counts = np.array([row[1:] for row in shaded.table().rows()])
    assert spearmanr(counts.ravel(), shaded.cells.codes.ravel())[0] > 0.99
    assert "P(outlier)" in figures["dates"]().plots[0].read(0, 1)


def test_exact_ages_are_drawn_against_what_the_finds_say():
    ordering = run(sheet_of(COUNTS, age=["" if k % 3 else 40 - k for k in range(SITES)]))
    figure = next(e for e in catalogue.entries(ordering) if e.key == "dates").build()
    labels = [layer.mark.label for layer in figure.plots[0].layers]
    assert labels[:2] == ["90% interval by the finds", "Exact age"]


def test_a_dated_run_is_saved_and_goes_on_unless_it_is_damaged(pottery, tmp_path):
    sheet, ordering, _ = pottery
    save_project(tmp_path / "p.seriation", Project(sheet, runs=(Run("one", sheet, ordering),)))
    again = load_project(tmp_path / "p.seriation").runs[0].ordering
    assert np.array_equal(ages(again).sites.age, ages(ordering).sites.age)
    assert np.corrcoef(mean_rank(analysis.extend(again)), mean_rank(ordering))[0, 1] > 0.99
    again.record.states[0]["place"][0] = 1e6
    with pytest.raises(InputError, match="damaged"):
        analysis.extend(again)


@pytest.mark.parametrize("scale", ["before-present", "calendar"])
def test_dates_order_sites_that_the_finds_cannot_and_ages_stay_in_their_ranges(scale):
    age = 20 - 15 * TIME if scale == "before-present" else 1000 + 15 * TIME
    sheet = sheet_of(ONE_GAP, max_age=age + 0.5, min_age=age - 0.5)
    ordering = run(sheet, finds="presences", age_scale=scale)
    assert agreement(ordering) > 0.98
    dates = [date_of(ordering.data, site) for site in range(SITES)]
    drawn = pooled(ordering.part(DrawnAges).age)
    assert (drawn.min(axis=0) > [date.low - 1e-3 for date in dates]).all()
    assert (drawn.max(axis=0) < [date.high + 1e-3 for date in dates]).all()


def test_ignored_dates_never_reach_the_sampler():
    plain, dated = (
        run(sheet_of(COUNTS, **ages), ignore_dates=True, samples=8) for ages in ({}, {"age": TIME})
    )
    assert not dated.has(DrawnAges)
    assert np.array_equal(*(one.draws.scalars["log_likelihood"] for one in (plain, dated)))


def test_a_restart_that_settles_in_another_and_a_worse_order_is_rejected(monkeypatch):
    folded, rough_start = np.abs(np.arange(60) - 29.5), chain.rough_start
    sheet = sheet_of(band(60, 8))
    sites = Blinding(prepare(sheet, analysis.Settings()), 1).sites

    def folded_start(kind, evidence, rng):
        score, province = rough_start(kind, evidence, rng)
        return folded[sites] if evidence.n_sites == 60 else score, province

    monkeypatch.setattr(chain, "rough_start", folded_start)
    rank = pooled(run(sheet).draws.rank)
    assert np.abs(np.corrcoef(rank, np.arange(60))[-1, :-1]).min() > 0.9


def test_ages_beyond_the_dates_drift_more_than_the_line_does():
    ordering = run(sheet_of(COUNTS, age=[400 - k if k < 12 else "" for k in range(SITES)]))
    low, high = np.quantile(pooled(ordering.part(DrawnAges).age)[:, -1], [0.05, 0.95])
    found = ages(ordering).sites
    assert found.extrapolated[-1]
    assert found.high[-1] - found.low[-1] > 1.2 * (high - low)


def checked_run(sheet):
    return run(sheet, chains=4, samples=60)


def test_pooled_draws_converge_and_their_shares_are_no_probabilities():
    ordering = checked_run(sheet_of(COUNTS))
    assert convergence(ordering).converged
    assert "fresh starts" in convergence(ordering).reasons[0]
    assert weight(ordering) == "draws"


@pytest.mark.parametrize("dates", [{}, {"age": ["" if k % 3 else 40 - k for k in range(SITES)]}])
def test_frozen_sites_have_not_converged(monkeypatch, dates):
    monkeypatch.setattr(chain, "EVERY_MOVE", SITES_HELD)
    sweeping = TimelineSampler.sweeping
    monkeypatch.setattr(TimelineSampler, "sweeping", lambda s, n, _=0: sweeping(s, n, SITES_HELD))
    ordering = checked_run(sheet_of(COUNTS, **dates))
    assert "do not move" in convergence(ordering).reasons[0]
    assert verdict(ordering) == "poor"


def long_gradient():
    """Its starts are rough, since a few common taxa come and go as they please."""
    rng, time = np.random.default_rng(1), np.linspace(0, 1, 60)
    mean = 30 * np.exp(-(((time[:, None] - np.linspace(0, 1, 14)) / 0.1) ** 2) / 2)
    return sheet_of(np.hstack([rng.poisson(mean), rng.poisson(rng.gamma(0.5, 40, (60, 4)))]))


def test_settling_that_is_cut_far_too_short_has_not_converged(monkeypatch):
    assert convergence(checked_run(long_gradient())).converged
    for module, name, sweeps in ((chain, "SETTLING", 0), (chain, "SWEEPS_PER_ITERATION", 1)):
        monkeypatch.setattr(module, name, sweeps)
    monkeypatch.setattr(search, "HELD", 0)
    ordering = run(long_gradient(), chains=4, burn_in=960, samples=60)
    assert "have not settled" in convergence(ordering).reasons[0]
    assert analysis.extend(ordering).record.plan.thin == 2


def test_rough_intervals_get_more_starts_and_keep_the_old_ones():
    short = run(sheet_of(COUNTS), samples=40)
    assert "still rough" in convergence(short).reasons[0]
    longer = analysis.extend(short)
    assert np.array_equal(longer.draws.rank[:, :40], short.draws.rank)
    assert (longer.record.plan.samples, longer.record.plan.thin) == (80, 1)
