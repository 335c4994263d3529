"""What the figures say, against plain calculations from the draws."""

from dataclasses import replace

import numpy as np
import pytest

from past_seriation.figures import catalogue
from past_seriation.figures.definitions.chains import live_traces_figure
from past_seriation.figures.drawing.page import on_paper
from past_seriation.figures.drawing.shapes import Polygons
from past_seriation.figures.figure import FIRST_COLOUR, SHADES, Bars, Points, Zone
from past_seriation.figures.settings import GraphSettings
from past_seriation.gui.plotting.reading import reading_at
from past_seriation.posterior.ages.estimates import ages
from past_seriation.posterior.fit.classic_fit import ClassicFit
from past_seriation.posterior.order.compare import compare_runs
from past_seriation.sampling.parts import Curves
from past_seriation.sampling.progress import Progress, Stage, Trace
from tests.figures.runs import WRONGLY_DATED, figure_of, one_of_each, run_of, shapes_of, two_modes


def reader(figure):
    """Reads the figure at x and y in the data's units."""
    page = on_paper(figure, GraphSettings())
    return lambda x, y: reading_at(page, *page.frames[0].places(x, y))


def drawn(values):
    return values.reshape(-1, values.shape[-1])


def layers_of(figure, kind, label):
    layers = figure.plots[0].layers
    return [one for one in layers if isinstance(one, kind) and one.mark.label == label]


def shown_value(figure, row, column):
    return (int(figure.cells.codes[row, column]) - FIRST_COLOUR) / (SHADES - 1)


def test_each_model_has_its_own_topics():
    shared = {"matrix", "ranks", "phases", "ranges", "diversity", "ages", "values"}
    sampled = shared | {"pair_order", "modes", "traces", "chains"}
    assert {topic.key for topic in catalogue.topics(run_of("ranges"))} == sampled
    assert {topic.key for topic in catalogue.topics(run_of("unimodal"))} == sampled | {"curves"}
    assert {topic.key for topic in catalogue.topics(run_of("ca"))} == shared | {"scatter"}
    assert {"site_effort", "taxon_commonness", "site_richness", "mode_ranks"} <= set(one_of_each())


@pytest.mark.parametrize("model", ["ranges", "uneven", "unimodal", "ca"])
def test_prepare_leaves_no_summary_for_the_panels_to_compute(model):
    run = replace(run_of(model))
    catalogue.prepare(run)
    ready = set(run._derived)
    for entry in catalogue.entries(run):
        entry.build()
    assert set(run._derived) == ready


def test_figures_carry_their_caveats():
    for entry in catalogue.entries(run_of("ca")):
        assert entry.build().caveats[0].startswith("Caution: some sites have no finds")
    caveats = figure_of(two_modes(), "pair_order").caveats
    assert caveats == ("Poor: the chains have not converged.",)


def test_pair_order_cells_colours_read_outs_and_numbers_agree_with_the_draws():
    run = run_of("ranges")
    figure, rank = figure_of(run, "pair_order"), drawn(run.draws.rank)
    names, read, table = figure.plots[0].y.names.names, reader(figure), figure.table()
    ranks = [rank[:, run.data.sites.index(name)] for name in names]
    assert (np.diff([one.mean() for one in ranks]) >= 0).all()
    for row, column in ((0, 39), (39, 0), (11, 12), (21, 19)):
        older = np.mean(ranks[row] < ranks[column])
        text, picks = read(column + 1, row + 1)
        assert text == f"{names[row]} is older than {names[column]}: probability {older:.3f}"
        assert picks == (names[row], None)
        assert shown_value(figure, row, column) == pytest.approx(older, abs=0.0101)
        assert table.field(names[column]).cell(row) == pytest.approx(older, abs=1e-4)


def test_the_three_matrices_agree_with_the_data_and_the_draws():
    run = run_of("ranges")
    data, draws = run.data, run.draws
    found, living, doubt = (figure_of(run, k) for k in ("reordered_data", "alive", "false_ones"))
    sites, taxa, read = found.plots[0].y.names.names, found.plots[0].x.names.names, reader(living)
    for row, column in np.ndindex(found.cells.codes.shape):
        site, taxon = data.sites.index(sites[row]), data.taxa.index(taxa[column])
        rank, cell = draws.rank[..., site], data.found[site, taxon]
        alive = np.mean(
            (draws.ranges.origination[..., taxon] <= rank)
            & (rank < draws.ranges.extinction[..., taxon])
        )
        state = ("absent", "present", "missing data")[cell]
        text, picks = read(column + 1, row + 1)
        assert text.startswith(f"{taxa[column]} at {sites[row]}: {state}; probability alive")
        assert float(text.split()[-1]) == pytest.approx(alive, abs=6e-4)
        assert picks == (sites[row], taxa[column])
        assert (
            bool(found.cells.codes[row, column])
            == bool(doubt.cells.codes[row, column])
            == (cell == 1)
        )
        if cell == 1:
            assert shown_value(doubt, row, column) == pytest.approx(1 - alive, abs=0.0101)


def test_row_colours_and_symbols_and_hard_sites_reach_the_figures():
    run = run_of("ranges")
    figure = figure_of(run, "ranks")
    names = figure.plots[0].y.names
    row = names.names.index(run.data.sites[0])
    assert [rows.tolist() for mark, rows in names.strips if mark.colour == "#ff00ff"] == [[row]]
    stars = [one for one in layers_of(figure, Points, "") if one.mark.symbol == "Star"]
    assert [star.y.tolist() for star in stars] == [[row + 1]]
    hard = {run.data.sites[site] for site in run.data.precedes.ravel()}
    assert {names.names[row] for row in names.flags[0][1]} == hard and len(hard) == 4


@pytest.mark.parametrize(
    ("key", "label"),
    [("ranks", "90% interval"), ("rank_sets", "Likeliest ranks, with 90% of the probability")],
)
def test_the_bars_of_ranks_hold_nine_tenths_of_the_draws(key, label):
    run = run_of("ranges")
    figure = figure_of(run, key)
    (bars,) = layers_of(figure, Bars, label)
    for row, name in enumerate(figure.plots[0].y.names.names, 1):
        rank = drawn(run.draws.rank)[:, run.data.sites.index(name), None] + 1
        inside = (bars.at == row) & (bars.low < rank) & (rank < bars.high)
        assert inside.any(axis=1).mean() >= 0.9
    assert (bars.high - bars.low).mean() < 12


def test_a_classic_range_runs_from_first_find_to_last_and_leaves_out_taxa_never_found():
    figure = figure_of(run_of("ca"), "ranges")
    bars, finds = figure.plots[0].layers
    for row, low, high in zip(bars.at, bars.low, bars.high, strict=True):
        ranks = finds.x[finds.y == row]
        assert (low, high) == (ranks.min() - 0.5, ranks.max() + 0.5)
    assert "Never found" not in figure.plots[0].y.names.names and "left out" in figure.note


@pytest.mark.parametrize("key", ["ranges", "age_ranges"])
def test_the_shades_of_a_range_lie_within_each_other(key):
    figure = figure_of(run_of("ranges"), key)
    outer, inner = (layers_of(figure, Bars, f"{n} range")[0] for n in ("Possible", "Near-certain"))
    sure, time = np.isfinite(inner.low), np.sign(np.diff(figure.plots[0].x.ends))
    ends = time * np.array([outer.low, inner.low, inner.high, outer.high])[:, sure]
    assert sure.sum() > 10 and (np.diff(ends, axis=0) >= 0).all()


def test_ages_mark_the_wrong_date_and_what_is_extrapolated():
    run = run_of("ranges")
    figure = figure_of(run, "age_rank")
    (conflicts,) = layers_of(figure, Points, "Date in conflict with the finds")
    assert conflicts.which.tolist() == np.flatnonzero(ages(run).conflict).tolist()
    text, picks = reader(figure)(conflicts.x[conflicts.y == 1].item(), 1.0)
    assert text.endswith("given 1, in conflict with its finds") and picks.site == WRONGLY_DATED
    dated = drawn(run.draws.rank).mean(axis=0)[np.isfinite(run.data.age)] + 1
    before, after = layers_of(figure, Zone, "Extrapolated")
    assert (before.high, after.low) == pytest.approx((dated.min(), dated.max()))
    assert "Extrapolated" in [mark.label for mark in figure_of(run, "age_ranges").legend]


def test_calendar_years_rise_with_time():
    run = run_of("ranges")
    data = replace(run.data, age=2000 - run.data.age, larger_is_older=False)
    for key in ("site_ages", "age_ranges"):
        first, last = figure_of(run.with_part(data), key).plots[0].x.ends
        assert 1900 < first < last < 2050


def test_a_battleship_is_as_wide_as_the_median_incidence():
    run = run_of("unimodal")
    figure = figure_of(run, "curves")
    name = figure.plots[0].x.names.names[3]
    curves = run.draws.part(Curves).incidence[:, :, run.data.taxa.index(name)].astype(float)
    median, ship = np.median(drawn(curves), axis=0), figure.plots[0].layers[1].x[3]
    assert (ship[: len(median)] - 4) / 0.48 == pytest.approx(median, abs=1e-3)
    assert reader(figure)(4.45, 1).text.startswith(f"{name} at rank 1: incidence {median[0]:.2f}")


def test_the_scatter_runs_from_older_to_younger_also_after_a_flip():
    for run in (run_of("ca"), run_of("ca").flipped()):
        figure = figure_of(run, "scatter_1_2")
        frame = on_paper(figure, GraphSettings()).frames[0]
        place = frame.x.place(run.get(ClassicFit).site_scores[:, 0])
        assert np.nanmin(np.diff(place[np.argsort(run.draws.rank[0, 0])])) >= -1e-6
        assert {"Taxon", "<i>", "B"} == {mark.label for mark in figure.legend}


def test_a_mode_against_the_first_shows_the_reversed_stretch():
    figure = figure_of(two_modes(), "mode_2_ranks")
    points = [one for one in figure.plots[0].layers if isinstance(one, Points)]
    pairs = sorted((x, y) for one in points for x, y in zip(one.x, one.y, strict=True))
    assert pairs == [(rank, 15 - rank if rank < 15 else rank) for rank in range(1, 41)]
    assert reader(figure)(1, 14).text.endswith("rank 1 in order 1, 14 in order 2")


def test_a_comparison_reads_out_both_ranks():
    comparison = compare_runs(run_of("ranges"), run_of("ca"), "Mine", "<CA>")
    figure = catalogue.comparison_entry(comparison, run_of("ranges").items).build()
    assert {mark.label for mark in figure.legend} == {"Same rank", "<i>", "B"}
    second = comparison.second[4]
    text, picks = reader(figure)(5, second)
    assert text == f"{comparison.sites[4]}: rank 5 in Mine, {second:g} in <CA>"
    assert picks.site == comparison.sites[4]


def test_traces_shade_the_burn_in_and_grey_the_dropped_chains():
    run = run_of("ranges")
    figure = figure_of(run.with_part(replace(run.record, kept_chains=(1,))), "traces")
    assert len(figure.plots) == len(run.draws.scalars)
    zone, dropped, kept = figure.plots[0].layers
    assert (zone.low, zone.high) == (0, 60) and "Dropped" in dropped.mark.label
    assert np.array_equal(kept.y[-60:], run.draws.scalars["log_likelihood"][1])
    top, bottom = figure.plots[0].y.ends
    assert bottom < kept.y[-60:].min() and kept.y[-60:].max() < top


def test_live_traces_wait_for_a_first_point_and_bear_a_late_chain():
    late, first = Trace(np.empty(0), {}), Trace(np.array([1.0]), {"c": np.array([np.nan])})
    assert live_traces_figure(Progress(Stage.BURN_IN, traces=(late,))) is None
    figure = live_traces_figure(Progress(Stage.BURN_IN, traces=(late, first), burn_in=50))
    assert [mark.label for mark in figure.legend] == ["Burn-in, not kept", "2"]
    assert on_paper(figure, GraphSettings()).frames[0].x.ends == (0, 50)


def test_side_by_side_draws_a_ribbon_for_every_site(qapp):
    figure = figure_of(two_modes(), "competing_orders")
    drawn = shapes_of(on_paper(figure, GraphSettings()), Polygons)
    assert sum(len(one.outlines) for one in drawn) >= len(two_modes().items)
