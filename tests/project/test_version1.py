"""version1.seriation was saved by release 1.0.0. Never save it again: users' files will not be."""

from pathlib import Path

import pytest

from past_seriation import analysis
from past_seriation.data.sheet.sheet import Row
from past_seriation.project.file import load_project
from past_seriation.report import tables
from past_seriation.settings import Settings

#: The ranks in each run's last draw, as they were before it was saved.
LAST_RANKS = {
    "ranges": [10, 8, 5, 4, 7, 1, 0, 11, 2, 9, 6, 3],
    "uneven": [11, 9, 7, 2, 5, 0, 1, 10, 3, 8, 4, 6],
    "unimodal": [10, 9, 7, 11, 0, 1, 2, 8, 4, 5, 3, 6],
    "ca": [7, 10, 4, 11, 5, 1, 0, 8, 2, 9, 6, 3],
    "spectral": [7, 10, 1, 11, 2, 5, 6, 8, 4, 9, 0, 3],
    "brower-kile": [10, 7, 1, 11, 2, 5, 6, 9, 4, 8, 0, 3],
    "paper": [8, 6, 5, 11, 3, 0, 2, 9, 1, 10, 4, 7],
    "per taxon": [8, 10, 1, 11, 2, 5, 6, 9, 4, 7, 0, 3],
}


@pytest.fixture(scope="module")
def project():
    return load_project(Path(__file__).with_name("version1.seriation"))


@pytest.fixture(scope="module")
def runs(project):
    return {run.name: run.ordering for run in project.runs}


def test_the_sheet_and_settings(project):
    assert project.sheet.rows[::2] == (Row("A", "#ff0000", "Star"), Row("C", included=False))
    group, *_, taxon, _ = project.sheet.columns
    assert (group.name, group.role, group.cells()) == ("Lithology", "group", ["LS", "MS", "MS"])
    assert (taxon.past_type, taxon.cells()) == ("Binary", ["x", "", "3"])
    assert project.settings == Settings(seed=7, constraints=(("A", "B"),))


@pytest.mark.parametrize("name", LAST_RANKS)
def test_each_run_has_its_draws_and_gives_its_tables(runs, name):
    ordering = runs[name]
    assert ordering.draws.rank[-1, -1].tolist() == LAST_RANKS[name]
    built = [tables.build(ordering, entry.key) for entry in tables.available(ordering)]
    assert len(built) >= 3


@pytest.mark.parametrize("name", ["ranges", "uneven", "unimodal", "paper", "per taxon"])
def test_each_sampled_run_can_be_continued(runs, name):
    assert analysis.extend(runs[name]).continued == 1
