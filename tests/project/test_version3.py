"""version3.seriation was saved by release 1.2.0. Never save it again: users' files will not be."""

from pathlib import Path

import pytest

from past_seriation import analysis
from past_seriation.project.file import load_project
from past_seriation.report import tables
from past_seriation.report.methods_text import paragraph


@pytest.fixture(scope="module")
def project():
    return load_project(Path(__file__).with_name("version3.seriation"))


def test_the_sheet_remembers_its_steps(project):
    assert [step.edits[0][0] for step in project.sheet.steps] == [
        "join",
        "merge-sites",
        "leave-out",
    ]
    assert "“Pit 2”" in paragraph(project.runs[0].ordering)


def test_a_run_that_the_dates_led_has_its_chronology_and_goes_on(project):
    run = project.runs[0].ordering
    assert run.draws.rank[-1, -1, :8].tolist() == [12, 13, 15, 11, 14, 2, 7, 1]
    assert run.data.age_unit == "CE" and run.data.coordinates[0].tolist() == [4, 50]
    assert len(run.data.radiocarbon.measurements(0)) == 2 and run.details["Trench"][0] == "north"
    built = {entry.key: entry.build(run) for entry in tables.available(run)}
    assert list(built["phases"].field("name").values) == ["Early", "Late"]
    assert built["placed"].field("site").values[-1] == "New"
    assert analysis.extend(run).new_sites is run.new_sites
