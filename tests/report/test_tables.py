from dataclasses import replace

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.data.finds.simulate import simulate
from past_seriation.posterior.order.ranks import pair_order
from past_seriation.report import tables
from past_seriation.report.methods_text import methods_text
from past_seriation.report.summary import summary
from past_seriation.settings import Settings
from tests.report.conftest import SITES
from tests.small_sheets import OF_FINDS, band, sheet_of


def records(ordering, key):
    table = tables.build(ordering, key)
    return [dict(zip((f.key for f in table.fields), row, strict=True)) for row in table.rows()]


@pytest.mark.parametrize("model", OF_FINDS)
@pytest.mark.parametrize("matrix", [band(8), [[1, 0], [0, 1]]], ids=["band", "least"])
def test_every_model_gives_its_tables_summary_and_methods(model, matrix):
    settings = Settings(model=model, samples=2, burn_in=5, chains=1, threads=1)
    ordering = analysis.run(sheet_of(matrix, age=range(len(matrix))), settings)
    for entry in tables.available(ordering):
        table = entry.build(ordering)
        assert (table.key, table.title, table.is_matrix) == (
            entry.key,
            entry.title,
            entry.is_matrix,
        )
        assert len(list(table.rows())) == table.shape[0]
    words = f"{summary(ordering).text()} {methods_text(ordering)}".replace(",", " ").split()
    assert not {"nan", "inf", "None"} & set(words)
    assert summary(ordering).verdict != "good" or not ordering.has_uncertainty


def test_sites_come_oldest_first_with_ranks_from_one(sampled):
    sites = records(sampled, "sites")
    assert [site["rank"] for site in sites] == list(range(1, 21))
    assert np.corrcoef([SITES.index(site["site"]) for site in sites], range(20))[0, 1] > 0.98
    for site in sites:
        drawn = sampled.draws.rank[..., SITES.index(site["site"])] + 1
        assert site["mean_rank"] == pytest.approx(drawn.mean(), abs=0.006)
        assert np.mean((site["rank_low"] <= drawn) & (drawn <= site["rank_high"])) >= 0.9
        assert site["age_low"] <= site["age"] <= site["age_high"]


def test_a_taxons_limits_are_the_ranks_of_its_first_and_last_sites():
    settings = Settings(model="brower-kile", keep_site_order=True)
    taxa = records(analysis.run(sheet_of([[0, 0], [1, 0], [0, 0], [1, 0]]), settings), "taxa")
    assert [(taxon["origination"], taxon["extinction"]) for taxon in taxa] == [(2, 4), (None, None)]


def test_the_planted_false_one_heads_its_list(sampled):
    doubted = records(sampled, "false_ones")
    assert (doubted[0]["site"], doubted[0]["taxon"]) == ("=1+1", "t18")
    chances = [cell["probability"] for cell in doubted]
    assert chances == sorted(chances, reverse=True) and chances[0] > 0.9


def test_matrices_keep_each_value_with_its_names(sampled):
    for row in records(sampled, "pair_order"):
        expected = pair_order(sampled)[SITES.index(row["site"])]
        assert [row[site] for site in SITES] == pytest.approx(expected, abs=1e-4)
    data = {row["site"]: row for row in records(sampled, "reordered")}
    assert (data["=1+1"]["t18"], data["007"]["t18"], data["site 5"]["t20"]) == (1, 0, "?")


def test_a_classic_method_shows_no_uncertainty(classic):
    assert "rank_low" not in records(classic, "sites")[0]
    assert not {"pair_order", "convergence"} & {entry.key for entry in tables.available(classic)}
    assert "no measure of uncertainty" in summary(classic).headline
    assert [row["name"] for row in records(classic, "dropped")] == ["t26"]


def test_the_summary_says_when_the_direction_is_arbitrary_and_no_order_is_justified():
    noise = (np.random.default_rng(0).random((10, 4)) < 0.9).astype(int)
    told = summary(analysis.run(sheet_of(noise), Settings(samples=100, chains=2, threads=1)))
    assert told.verdict == "poor"
    assert "direction of time is arbitrary" in told.text()
    assert "No single order is justified" in told.text()


def test_the_summary_warns_of_dates_that_the_order_does_not_predict():
    dates = np.random.default_rng(0).permutation(30)
    told = summary(analysis.run(sheet_of(band(30), age=dates), Settings(model="ca")))
    assert told.verdict == "poor" and "dates are not predicted" in told.headline


def test_the_summary_warns_of_dates_that_run_against_the_constraints():
    blank = [""] * 8
    sheet = sheet_of(band(10), hard_order=[1, *blank, 2], age=["", *range(100, 900, 100), ""])
    assert "run against the order" in summary(analysis.run(sheet, Settings(model="ca"))).text()


def test_methods_give_priors_settings_diagnostics_and_only_the_papers_cited(sampled, classic):
    text = methods_text(sampled)
    for part in ("seed 1", "0.001 to 0.1", "2 chains", "first 200", "100 draws", "R-hat", "e6."):
        assert part in text
    assert "Lethaia" not in text
    assert "1 taxon found at fewer than 1 site." in methods_text(classic)


def test_methods_describe_the_sampler_that_ran(sampled):
    def described(**changes):
        return methods_text(replace(sampled, settings=replace(sampled.settings, **changes)))

    assert "Gibbs updates" in described() and "parallel tempering" in described()
    assert "moves of that paper" in described(sampler="paper")
    assert "program's own moves" in described(model="unimodal", sampler="paper")


def test_methods_own_up_to_what_the_data_leave_open(sampled):
    assert "was set by the constraints" in methods_text(sampled)
    assert "No single order" not in methods_text(sampled)
    matrix = np.pad(np.kron(np.eye(6, dtype=int), np.ones((2, 1), int)), ((0, 1), (0, 0)))
    settings = Settings(samples=100, burn_in=50, chains=2, threads=1, constraints=(("A", "B"),))
    vague = analysis.run(sheet_of(matrix), settings)
    for part in ("6 groups", "1 site with no finds", "No single order", "did not settle the"):
        assert part in methods_text(vague)
    assert "only lean towards" in summary(vague).text()


def test_the_summary_table_sets_both_losses_and_the_check_of_direction_side_by_side(sampled):
    def values(ordering, start):
        rows = tables.build(ordering, "summary").rows()
        return [row[1] for row in rows if row[0].startswith(start)]

    bayes, by_mean = values(sampled, "Expected loss")
    assert 0 < bayes <= by_mean
    assert values(sampled, "Share of draws") == [], "constraints give every draw its direction"
    settings = Settings(samples=100, burn_in=50, chains=2, threads=1)
    clear, empty = simulate(sites=20, false_zero_rate=0.2), sheet_of(np.eye(20, dtype=int))
    for sheet, least, most in ((clear, 0, 0.01), (empty, 0.2, 1)):
        (share,) = values(analysis.run(sheet, settings), "Share of draws")
        assert least <= share <= most
