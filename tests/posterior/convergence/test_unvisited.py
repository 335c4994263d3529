from dataclasses import replace

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.data.finds.simulate import simulate
from past_seriation.errors import InputError
from past_seriation.models.ranges import model
from past_seriation.posterior.convergence.checks import convergence
from past_seriation.posterior.convergence.unvisited import (
    displaced_sites,
    extent_of,
    unvisited,
    unvisited_warning,
)
from past_seriation.posterior.order.ranks import mean_rank
from past_seriation.project.file import load_project, save_project
from past_seriation.project.model import Project, Run
from past_seriation.report import tables
from past_seriation.report.methods_text import paragraph
from past_seriation.report.summary import summary
from past_seriation.settings import Settings
from tests.posterior.clouds import run_of, scattered

ORDER = np.arange(40.0)
#: Sites 0 … 4 come after sites 5 … 19.
RIVAL = np.concatenate([ORDER[15:20], ORDER[:15], ORDER[20:]])
SHEET = simulate(sites=40, taxa=80, false_zero_rate=0.2)


def with_rivals(run, *rivals):
    return run.with_part(replace(run.record, rivals=rivals))


def around(*centres, **given):
    rng = np.random.default_rng(0)
    return run_of(np.vstack([scattered(centre, 200, 0.4, rng) for centre in centres]), **given)


def test_the_rival_that_displaces_most_sites_is_reported_with_the_farthest_first():
    slight = np.concatenate([ORDER[:30], ORDER[30:][::-1]])
    found = unvisited(with_rivals(around(ORDER), ORDER, slight, RIVAL))
    assert np.array_equal(found.rank, RIVAL)
    assert set(found.displaced[:5]) == set(range(5))
    assert set(found.displaced) == set(range(20))


def test_an_order_that_the_draws_cover_is_no_rival():
    one_stray = np.concatenate([[39], ORDER[:-1]])
    assert unvisited(with_rivals(around(ORDER), ORDER, one_stray)) is None
    assert unvisited_warning(with_rivals(around(ORDER, RIVAL), RIVAL)) is None


@pytest.mark.parametrize(
    ("moved", "places", "counted"), [(15, 6, 15), (14, 6, 0), (4, 21, 4), (4, 20, 0), (3, 200, 0)]
)
def test_a_few_sites_make_a_rival_only_if_they_move_far(moved, places, counted):
    # Of 500 sites, the margin is 5 places and the count must reach 15.
    draws = np.tile(np.arange(500), (10, 1))
    rank = np.arange(500.0)
    rank[:moved] += places
    assert len(displaced_sites(rank, extent_of(draws), is_directed=True)[1]) == counted


def test_a_rival_takes_the_direction_of_the_draws_unless_constraints_gave_it_one():
    run = with_rivals(around(ORDER), 39 - RIVAL)
    assert np.array_equal(unvisited(run).rank, RIVAL)
    assert np.array_equal(unvisited(run.flipped()).rank, 39 - RIVAL)
    assert unvisited(with_rivals(around(ORDER), 39 - ORDER)) is None
    assert unvisited(with_rivals(around(ORDER, precedes=[(0, 39)]), 39 - ORDER)) is not None


@pytest.fixture(scope="module")
def clean():
    with pytest.MonkeyPatch.context() as patch:
        # Without a ladder, as on a large table.
        patch.setattr(model, "ladder_powers", lambda _: np.ones(1))
        return analysis.run(SHEET, Settings(burn_in=2000, samples=4000))


def test_on_a_clean_table_the_losers_lie_in_the_order_that_was_sampled(clean):
    assert clean.record.rivals
    for rival in clean.record.rivals:
        assert abs(np.corrcoef(rival, mean_rank(clean))[0, 1]) > 0.99
    assert summary(clean).verdict == "good"
    assert "unvisited" not in [entry.key for entry in tables.available(clean)]


def test_every_report_of_a_run_owns_up_to_its_rival(clean):
    place = mean_rank(clean).argsort().argsort()
    run = with_rivals(clean, RIVAL[place])
    said, displaced = summary(run), unvisited(run).displaced
    assert said.verdict == "caution"
    assert convergence(run).converged
    assert "Unvisited rival" in said.warnings[0]
    assert "another order may fit as well" in said.headline
    assert any(f"“{run.data.sites[displaced[0]]}”" in warning for warning in said.warnings)
    assert f"it places {len(displaced)} sites outside" in paragraph(run)
    assert "unvisited" in [entry.key for entry in tables.available(run)]
    table = {f.key: f.cells(np.arange(40)) for f in tables.build(run, "unvisited").fields}
    assert table["rival_rank"] == [RIVAL[rank - 1] + 1 for rank in table["rank"]]
    assert sorted(table["rank"][:5]) == [1, 2, 3, 4, 5]


def test_rivals_outlast_a_project_file_and_continue(clean, tmp_path):
    def reopened(run):
        path = tmp_path / "rivals.seriation"
        save_project(path, Project(sheet=SHEET, runs=(Run(name="one", ordering=run, sheet=SHEET),)))
        return load_project(path).runs[0].ordering

    again = analysis.extend(reopened(with_rivals(clean, RIVAL)))
    assert np.array_equal(again.record.rivals[0], RIVAL)
    for damaged in (RIVAL[1:], RIVAL + 1, RIVAL * np.nan):
        with pytest.raises(InputError, match="run's chains do not fit"):
            reopened(with_rivals(clean, damaged))
