"""The manual's example of a new method, added with one module and one line."""

import json
import re
import sys
from pathlib import Path

import pytest

import past_seriation as ps
from past_seriation import methods, models
from past_seriation.cli import main
from past_seriation.project.file import load_project, save_project

PAGE = Path(__file__).resolve().parents[2] / "docs" / "architecture.md"
SENTENCE = "Sites were ordered by their number of taxa that occur at least 2 times."


@pytest.fixture(autouse=True)
def added(tmp_path, monkeypatch):
    page = PAGE.read_text(encoding="utf-8")
    module = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    line = re.search(r'The line is `"(.*?)",`', page)[1]
    (tmp_path / "richness.py").write_text(module, encoding="utf-8")
    monkeypatch.setattr(models, "__path__", [*models.__path__, str(tmp_path)])
    monkeypatch.setattr(methods, "RECORDS", [*methods.RECORDS, line])
    forget_the_list()
    yield
    forget_the_list()
    sys.modules.pop("past_seriation.models.richness", None)


def forget_the_list():
    methods.methods.cache_clear()
    methods.options.cache_clear()


def test_it_is_in_the_window_and_in_a_saved_project(opened, qtbot, tmp_path):
    form = opened.panel.form
    assert not form.fields["least_finds"].isVisible()
    form.fields["model"].box.setCurrentText("Richness")
    assert form._note.text() == "The poorest sites first."
    assert form.fields["least_finds"].isVisible()
    form.fields["least_finds"].box.setValue(2)
    opened.runner.run()
    qtbot.waitUntil(lambda: opened.presenter.is_ready)
    assert opened.session.shown.name == "Richness (1)"

    save_project(tmp_path / "saved.seriation", opened.session.document.project())
    project = load_project(tmp_path / "saved.seriation")
    wanted = ps.Settings(model="richness", least_finds=2)
    assert project.settings == project.runs[0].ordering.settings == wanted


def test_it_is_on_the_command_line_and_in_the_methods_text(table_file, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["run", "--help"])
    told = " ".join(capsys.readouterr().out.split())
    assert "richness: Richness. The poorest sites first." in told
    assert "--least-finds N richness: Rarer taxa do not count." in told

    flags = ["--model", "richness", "--least-finds", "2"]
    assert main(["run", str(table_file), "--out", str(tmp_path / "out"), *flags]) == 0
    assert "the order of richness puts" in capsys.readouterr().out
    text = (tmp_path / "out" / "methods.txt").read_text(encoding="utf-8")
    assert SENTENCE in text and "--least-finds 2" in text and "Brower" not in text
    facts = json.loads((tmp_path / "out" / "summary.json").read_bytes())
    assert facts["settings"]["least_finds"] == 2


def test_it_is_in_python(table_file):
    assert ps.seriate(table_file, model="richness", least_finds=2).settings.least_finds == 2
    with pytest.raises(ps.InputError, match="least_finds is 0; it must be a whole number"):
        ps.Settings(model="richness", least_finds=0)
