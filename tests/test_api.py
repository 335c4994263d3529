"""The public API. A name or parameter that is pinned here may never go."""

import doctest
import inspect
import json
import shutil
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import past_seriation as ps
from past_seriation.cli import main
from past_seriation.formats.options import ReadOptions
from past_seriation.resources import examples

MUNSINGEN = next(example.path for example in examples() if example.name == "munsingen")


def public(kind):
    return " ".join(name for name in dir(kind) if not name.startswith("_"))


@pytest.fixture(scope="module")
def result():
    settings = ps.Settings(samples=30, burn_in=30, chains=2, threads=1)
    return ps.seriate(ps.read(MUNSINGEN), settings, seed=3)


def test_the_names_are_pinned():
    assert " ".join(ps.__all__) == (
        "Data InputError Result SavedProject Settings __version__ from_array open_project "
        "range_ends read save_sections score_solution seriate"
    )
    assert public(ps.Data) == "add_rows edit join sites taxa warnings"
    assert public(ps.Result) == (
        "between caption converged export figures flipped import_notes order pair_order place "
        "ranks "
        "save_figure save_report settings shown_with summary table tables verdict warnings write"
    )
    assert public(ps.SavedProject) == "data runs settings"
    assert " ".join(field.name for field in fields(ps.Settings)) == (
        "model sampler chains burn_in samples budget seed threads min_occurrences min_taxa "
        "constraints hard_order_within_groups age_constraints age_scale exclusions "
        "false_one_bounds false_zero_bounds per_taxon_rates span_decay peak_power peak_prior "
        "use_counts keep_site_order options"
    )
    assert list(inspect.signature(ps.seriate).parameters) == ["data", "settings", "changes"]
    options = {field.name for field in fields(ReadOptions)} - {"edits"}
    assert set(inspect.signature(ps.read).parameters) == {"path", *options}
    assert not hasattr(ps, "Sheet")


def test_reading_takes_the_command_lines_options():
    data = ps.read(str(MUNSINGEN), ignore_columns=["1", "2"])
    assert (len(data.sites), len(data.taxa), data.taxa[0]) == (59, 68, "3")


def test_the_results_parts_agree(result):
    ranks, order = result.ranks, result.order
    assert (ranks.shape, ranks.min(), result.settings.seed) == ((2, 30, 59), 1, 3)
    assert (np.diff(ranks.mean(axis=(0, 1))) >= 0).all()
    assert result.pair_order[3, 4] == pytest.approx(np.mean(ranks[..., 3] < ranks[..., 4]))
    inside = (ranks[..., 2] < ranks[..., 3]) == (ranks[..., 3] < ranks[..., 4])
    assert result.between(*order[2:5]) == pytest.approx(inside.mean())
    assert tuple(result.table("sites")["site"]) == order
    assert result.flipped().order == order[::-1]
    assert result.converged is False
    assert all(warning in result.summary for warning in result.warnings)


def test_a_path_is_enough_and_the_result_can_be_written(tmp_path):
    result = ps.seriate(MUNSINGEN, model="ca")
    result.write(str(tmp_path / "out"))
    assert json.loads((tmp_path / "out" / "summary.json").read_bytes())["model"] == "ca"
    assert result.converged is None


def test_writing_never_replaces_the_file_that_was_read(tmp_path):
    (tmp_path / "sites.tsv").write_bytes(MUNSINGEN.read_bytes())
    with pytest.raises(ps.InputError, match="overwrite"):
        ps.seriate(tmp_path / "sites.tsv", model="ca").write(tmp_path)


def test_mistakes_raise_input_error(result):
    directed = ps.seriate(MUNSINGEN, model="ca", constraints=[("1", "59")])
    for mistake in (
        lambda: ps.read("no such file"),
        lambda: ps.seriate(MUNSINGEN, model="magic"),
        lambda: result.table("magic"),
        lambda: result.between("1", "2", "magic"),
        directed.flipped,
    ):
        with pytest.raises(ps.InputError):
            mistake()


VERSION_1 = Path(__file__).with_name("project") / "version1.seriation"
FINDS = np.array([[0, 2, 1, 0], [1, 1, 0, 0], [0, 0, 1, 3.5]])


def documented():
    members = [value for name, value in vars(ps.Result).items() if not name.startswith("_")]
    functions = [ps.read, ps.from_array, ps.open_project, ps.seriate, ps.Settings]
    functions += [ps.range_ends, ps.save_sections, ps.score_solution]
    return functions + [m for m in members if inspect.isfunction(m) and m.__code__.co_argcount > 1]


@pytest.mark.parametrize("function", documented(), ids=lambda function: function.__name__)
def test_a_docstring_gives_every_argument_and_an_example_that_runs(
    function, tmp_path, monkeypatch, qapp
):
    names = set(inspect.signature(function).parameters) - {"self"}
    if function is ps.Settings:
        names = {field.name for field in fields(function)}
    assert [name for name in names if f"{name}: " not in function.__doc__] == []
    monkeypatch.chdir(tmp_path)
    shutil.copy(examples()[0].path, "fossils.tsv")
    shutil.copy(next(one for one in examples() if one.name == "sections").path, "sections.tsv")
    shutil.copy(VERSION_1, "study.seriation")
    test = doctest.DocTestParser().get_doctest(function.__doc__, {}, function.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried and not failed


@pytest.mark.parametrize(
    "kind", [np.asarray, np.ndarray.tolist, sparse.csr_array, pd.DataFrame, lambda a: a > 0]
)
def test_any_kind_of_array_is_seriated(kind):
    data = ps.from_array(kind(FINDS), ["A", "B", "C"], ["w", "x", "y", "z"])
    assert ps.seriate(data, model="ca", constraints=[("B", "C")]).order == ("B", "A", "C")
    assert ps.seriate(kind(FINDS), model="ca").table("sites")["finds"] == [2, 2, 2]


def test_an_array_gives_what_its_file_gives():
    frame = pd.read_csv(examples()[0].path, sep="\t", encoding="utf-8-sig")
    for table in (frame, frame.set_index(frame.columns[0])):
        data = ps.from_array(table.drop(columns="True rank"))
        runs = (ps.seriate(one, model="ca") for one in (data, examples()[0].path))
        assert next(runs).table("sites").items() < next(runs).table("sites").items()


def test_missing_cells_and_text_columns():
    frame = pd.DataFrame(
        {"a": [1, None, 0], "note": ["wet", None, "dry"], "b": pd.array([0, 1, None], "Int64")},
        index=["007", "=1", "<b>"],
    )
    data = ps.from_array(frame)
    assert (data.sites, data.taxa) == (("007", "=1", "<b>"), ("a", "b"))
    assert "“note”" in data.warnings[0]
    masked = np.ma.masked_equal([[1, 0], [9, 1], [0, 9]], 9)
    for table in (data, masked):
        summary = ps.seriate(table, model="ca").table("summary")
        assert dict(zip(summary["quantity"], summary["value"], strict=True))["Missing cells"] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 0, 1],), r"shape is \(3,\)"),
        (([[1, 0], [1]],), "not all of one length"),
        ((FINDS, ["A"]), "3 sites, but 1 names"),
        ((-FINDS,), "“Site 1” .* “Taxon 2”: “-2” is negative"),
    ],
)
def test_a_bad_array_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ps.InputError, match=message):
        ps.seriate(ps.from_array(*arguments), model="ca")


def test_a_released_project_opens_with_its_runs():
    project = ps.open_project(VERSION_1)
    assert list(project.runs)[:3] == ["ranges", "uneven", "unimodal"]
    assert project.runs["paper"].settings.sampler == "paper"
    assert (project.settings.seed, project.data.sites) == (7, ("A", "B"))


def test_figures_have_the_names_of_the_command_lines_files(tmp_path, qapp):
    main(["run", str(MUNSINGEN), "--out", str(tmp_path), "--model", "ca", "--figures", "svg"])
    result = ps.seriate(MUNSINGEN, model="ca")
    assert set(result.figures) == {path.stem for path in tmp_path.glob("*.svg")}
    result.save_figure("ranks", tmp_path / "mine.svg")
    assert (tmp_path / "mine.svg").read_bytes() == (tmp_path / "ranks.svg").read_bytes()
    for name, path in (("magic", "a.svg"), ("ranks", "a.doc")):
        with pytest.raises(ps.InputError, match=r"“(magic|doc)”"):
            result.save_figure(name, tmp_path / path)


def test_a_notebook_shows_the_summary_and_the_main_figure_with_names_as_text(qapp):
    shown = ps.seriate(ps.from_array(FINDS, ["A", "<b>", "C"]), model="ca")._repr_html_()
    assert "3 sites in order" in shown and "“&lt;b&gt;”" in shown
    assert 'alt="Reordered data"' in shown and "data:image/png;base64,iVBOR" in shown
