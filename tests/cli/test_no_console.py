"""Under pythonw, or in a windowed build, Python has None for the standard streams."""

import sys

import pytest

from past_seriation.cli import main
from past_seriation.resources import examples


@pytest.mark.parametrize("missing", [["stdout", "stderr"], ["stderr"], ["stdout"]], ids=" ".join)
def test_a_run_needs_no_console(missing, tmp_path, capsys, monkeypatch):
    for name in missing:
        monkeypatch.setattr(sys, name, None)
    short = ["--samples", "20", "--burn-in", "20", "--chains", "2", "--threads", "1"]
    assert main(["run", str(examples()[0].path), "--out", str(tmp_path), *short]) == 0
    assert (tmp_path / "results.xlsx").is_file()
    assert main(["run", str(tmp_path / "absent.tsv"), "--out", str(tmp_path)]) == 2
    monkeypatch.undo()
    out, err = capsys.readouterr()
    assert ("The results are in" in out) == ("stdout" not in missing)
    assert ("Error:" in err) == ("stderr" not in missing)
    assert "Error:" not in out and "Warning:" not in out
