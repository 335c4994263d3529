"""Every way of correlating sections, against the history that they were made from."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr

from past_seriation import analysis
from past_seriation.data.finds.checks import concerns
from past_seriation.data.finds.prepare import prepare
from past_seriation.data.sections.prepare import sections_of
from past_seriation.data.sections.simulate import simulate_sections
from past_seriation.data.sheet.sheet import Column, Role, Sheet
from past_seriation.figures import catalogue
from past_seriation.posterior.composite import Composite
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.report import tables
from past_seriation.settings import Settings
from tests.sections import ranges_sheet

TRUTH = simulate_sections(sections=8, taxa=20, samples=24, chance=0.7, seed=2)
MODELS = ("conop", "rasc", "ua")


def run(sheet, model):
    return analysis.run(sheet, Settings(model=model, passes=3, resamples=4, bound_seconds=0))


@pytest.mark.parametrize("model", MODELS)
def test_the_true_sequence_of_events_and_samples_is_recovered(model):
    found = run(TRUTH.sheet, model)
    times = [TRUTH.event_time[name] for name in found.items.names]
    assert spearmanr(times, found.estimate).statistic > 0.97
    data, scale = sections_of(TRUTH.sheet), found.part(Composite)
    time = dict(zip((row.name for row in TRUTH.sheet.rows), TRUTH.sample_time, strict=True))
    places = [
        scale.positions_at(at, data.sample_height[data.sample_section == at])
        for at in range(len(data.names))
    ]
    times = [time[name] for name in data.samples]
    # Associations are coarse steps, within which samples are tied.
    least = 0.9 if model == "ua" else 0.97
    assert spearmanr(times, np.concatenate(places), nan_policy="omit").statistic > least


@pytest.mark.parametrize("model", MODELS)
def test_depths_give_the_same_order_and_are_drawn_downward(model):
    sheet = simulate_sections(4, 8, 10).sheet
    section, height, *rest = sheet.columns
    depth = Column.from_cells("Depth", (f"-{text}" for text in height.cells()), Role.DEPTH)
    by_height, by_depth = run(sheet, model), run(Sheet(sheet.rows, (section, depth, *rest)), model)
    assert np.array_equal(by_height.estimate, by_depth.estimate)
    for topic in ("section", "against"):
        axis = catalogue.entries(by_depth, topic)[0].build().plots[0].y
        assert axis.rises and axis.ends[0] > axis.ends[1]


@pytest.mark.parametrize("model", MODELS)
def test_the_smallest_sections_have_all_their_tables_and_figures(model):
    level = {"Bos": (1, 1), "Sus": (1, 1)}
    found = run(ranges_sheet(A=level, B=level), model)
    assert all(entry.build(found).fields for entry in tables.available(found))
    assert all(entry.build().table().fields for entry in catalogue.entries(found))


def test_one_tick_holds_each_sections_samples_in_order():
    truth = simulate_sections(4, 20, 10, seed=2)
    settings = Settings(model="ranges", chains=2, burn_in=100, samples=50, section_order=True)
    found = analysis.run(truth.sheet, settings)
    section = np.array(truth.sheet.columns[0].cells())
    assert (np.diff(found.draws.rank.astype(int))[..., section[1:] == section[:-1]] < 0).all()
    assert spearmanr(truth.sample_time, mean_rank(found)).statistic > 0.9
    settings = replace(settings, section_order=False)
    unticked = prepare(truth.sheet, settings)
    offers = [one.remedy.changes for one in concerns(unticked, settings) if one.remedy]
    assert not len(unticked.precedes) and {"section_order": True} in offers
