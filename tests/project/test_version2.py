"""version2.seriation was saved by release 1.1.0. Never save it again: users' files will not be."""

from pathlib import Path

import pytest

from past_seriation import analysis
from past_seriation.data.sheet.sheet import Row
from past_seriation.project.file import load_project
from past_seriation.report import tables
from past_seriation.settings import Settings

#: The first eight ranks in each run's last draw, as they were before it was saved.
SAMPLED = {
    "timeline": [9, 11, 1, 10, 7, 8, 4, 6],
    "ranges": [10, 8, 7, 2, 1, 11, 3, 6],
    "uneven": [3, 0, 7, 4, 1, 11, 9, 6],
    "unimodal": [0, 3, 8, 7, 2, 10, 11, 4],
    "dates and provinces": [11, 14, 9, 13, 1, 8, 12, 0],
    "several modes": [54, 32, 44, 26, 24, 29, 17, 34],
}
LAST_RANKS = SAMPLED | {
    "ca": [4, 11, 2, 10, 5, 7, 0, 8],
    "dca": [3, 11, 0, 10, 6, 7, 2, 8],
    "spectral": [3, 11, 2, 10, 6, 7, 0, 8],
    "brower-kile": [4, 8, 0, 9, 6, 7, 2, 11],
    "conop": [6, 15, 4, 17, 1, 3, 14, 16],
    "rasc": [8, 16, 4, 14, 1, 3, 15, 17],
    "ua": [7, 11, 1, 4, 14, 17, 3, 8],
}


@pytest.fixture(scope="module")
def project():
    return load_project(Path(__file__).with_name("version2.seriation"))


@pytest.fixture(scope="module")
def runs(project):
    return {run.name: run.ordering for run in project.runs}


def test_the_sheet_and_settings(project):
    assert project.sheet.rows[:2] == (Row("Pit 1", "#ff0000", "Star"), Row("Pit 2", included=False))
    date, _, taxon, *_ = project.sheet.columns
    assert (date.role, date.cells()[:2]) == ("14C age", ["4370", ""])
    assert (taxon.name, taxon.cells()[:3]) == ("Rusticated jar", ["2", "0", "13"])
    assert project.settings == Settings(
        model="timeline",
        seed=7,
        words="graves",
        intervals="plain",
        constraints=(("Pit 1", "Pit 3"),),
    )
    assert project.graph_settings == {"all": {"colours": "grey"}}


@pytest.mark.parametrize("name", LAST_RANKS)
def test_each_run_has_its_draws_and_gives_its_tables(runs, name):
    ordering = runs[name]
    assert ordering.draws.rank[-1, -1, :8].tolist() == LAST_RANKS[name]
    built = [tables.build(ordering, entry.key) for entry in tables.available(ordering)]
    assert len(built) >= 3


def test_dates_provinces_and_the_shares_of_modes_are_kept(runs):
    keys = {entry.key for entry in tables.available(runs["dates and provinces"])}
    assert keys >= {"dates", "provinces"}
    shares = [share for share, _, _ in runs["several modes"].record.shares]
    assert shares == pytest.approx([0.195, 0.135, 0.670], abs=0.001)


@pytest.mark.parametrize("name", SAMPLED)
def test_each_sampled_run_can_be_continued(runs, name):
    assert analysis.extend(runs[name]).continued == 1
