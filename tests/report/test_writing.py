import csv
import json
import threading

import numpy as np
import openpyxl
import pytest

from past_seriation.errors import Cancelled
from past_seriation.report import tables, writing
from tests.report.conftest import SITES


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter="\t"))


@pytest.fixture(scope="module")
def folder(sampled, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    writing.write_folder(folder, sampled)
    return folder


def test_summary_json_is_strict_and_holds_what_scripts_need(folder, sampled):
    facts = json.loads((folder / "summary.json").read_bytes(), parse_constant=pytest.fail)
    assert {"converged", "warnings", "sampling_seconds", "expected_loss", "version"} <= set(facts)
    assert (facts["model"], facts["seed"], facts["settings"]["samples"]) == ("ranges", 1, 100)
    for name in ("c", "d", "log_likelihood"):
        assert facts[name] == pytest.approx(sampled.draws.scalars[name].mean())
    assert sum(mode["mass"] for mode in facts["modes"]) == pytest.approx(1)
    assert facts["files"] == sorted(path.name for path in folder.iterdir())
    assert set(facts["files"]) <= set(writing.file_names())


def test_text_files_keep_names_as_typed_and_agree_with_the_draws(folder):
    header, *sites = rows_of(folder / "sites.tsv")
    assert " ".join(header[:8]) == "site rank mean_rank rank_low rank_high age age_low age_high"
    header, *pairs = rows_of(folder / "pair_order.tsv")
    assert header[1:] == [row[0] for row in pairs] == [row[0] for row in sites]
    with np.load(folder / "samples.npz", allow_pickle=False) as samples:
        assert samples["site"].tolist() == SITES
        rank = samples["rank"][..., [SITES.index(name) for name in header[1:]]]
    assert (rank.shape, rank.min(), rank.max()) == ((2, 100, 20), 1, 20)
    older = (rank[..., :, None] < rank[..., None, :]).mean(axis=(0, 1))
    assert np.array([row[1:] for row in pairs], float) == pytest.approx(older, abs=1e-4)


def test_the_workbook_has_every_table_with_names_as_text(folder, sampled):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert book.sheetnames == [*(entry.title for entry in tables.available(sampled)), "Notes"]
    cells = {row[0].value: row for row in book["Sites"].iter_rows(min_row=2)}
    assert [cell.data_type for cell in (*cells["=1+1"][:3], cells["007"][0])] == list("snns")


def test_a_later_run_removes_only_the_earlier_runs_leftovers(sampled, classic, tmp_path):
    writing.write_folder(tmp_path, sampled)
    (tmp_path / "pairs.tsv").write_text("the user's own")
    writing.write_folder(tmp_path, classic)
    names = {path.name for path in tmp_path.iterdir()}
    assert {"pairs.tsv", "pair_order.tsv", "alive.tsv", "false_ones.tsv"} <= names
    assert "modes.tsv" not in names
    assert json.loads((tmp_path / "summary.json").read_bytes())["converged"] is None


def test_a_matrix_too_large_for_a_workbook_is_replaced_by_a_note(classic, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "MOST_WORKBOOK_CELLS", 100)
    writing.write_results_workbook(tmp_path / "r.xlsx", classic)
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["Reordered data"]
    assert sheet["A1"].value.startswith("Left out: at 20 × 26")


def test_a_cancelled_workbook_leaves_no_file(classic, tmp_path):
    stop = threading.Event()
    with pytest.raises(Cancelled):
        writing.write_results_workbook(tmp_path / "r.xlsx", classic, lambda _: stop.set(), stop)
    assert not list(tmp_path.iterdir())
